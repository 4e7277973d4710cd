package org.curvewise.smooth.internal.sampler;

import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/** Gathers the sums that {@link Shears} need from curves on a grid, and applies the shears to the curves. */
final class ShearStep {
    private final Workspace workspace;
    private final SplitPopulation population;
    private final GridConditional conditional;
    private final Shears shears;
    /** GΩ times the residuals, and later the change in u, k x columns. */
    private final Batch byCurve;
    /** S, (k + 1) x (k + 1). */
    private final Batch gram;
    /** C, and later the shears, k x (k + 1), a view of that. */
    private final Batch wide;
    /** H, and later Σ⁻¹, k x k. */
    private final Batch square;

    ShearStep(
            Workspace workspace,
            Randoms random,
            GridCurves data,
            SplitPopulation population,
            GridConditional conditional) {
        this.workspace = workspace;
        this.population = population;
        this.conditional = conditional;
        int leading = data.prior.leading();
        shears = new Shears(random, data.prior, population);
        byCurve = workspace.matrix(leading, data.columns());
        gram = workspace.matrix(leading + 1, leading + 1);
        wide = gram.rowRange(0, leading);
        square = workspace.matrix(leading, leading);
    }

    /**
     * Shears the curves.
     *
     * @param regressors (u, 1), (k + 1) x columns
     * @param coefficients its first k rows, which change
     * @param residuals z less its fit, r x columns, which change with them
     */
    void draw(Batch regressors, Batch coefficients, Batch residuals) {
        workspace.product(regressors, regressors.t(), gram);
        workspace.downloadLater(gram, shears.gram);
        workspace.product(conditional.weightedEffects, residuals, byCurve);
        workspace.product(byCurve, regressors.t(), wide);
        workspace.downloadLater(wide, shears.pulls);
        workspace.product(conditional.weightedEffects, conditional.effects.t(), square);
        workspace.downloadLater(square, shears.information);
        workspace.product(population.root, population.root.t(), square);
        workspace.downloadLater(square, shears.inverse);
        workspace.collect();
        shears.draw();
        workspace.upload(shears.changes, wide);
        workspace.product(wide, regressors, byCurve);
        workspace.add(1, byCurve, coefficients);
        conditional.explain(byCurve, residuals);
    }
}
