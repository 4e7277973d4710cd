package org.curvewise.smooth.internal.sampler;

import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The Gaussian distribution of a complete curve's leading deviation d given its measurements z, with the independent
 * part of its details integrated out. Measurement j then has the weight ωⱼ = 1/(σ² + v·γⱼ), or 1/σ² if it is leading,
 * and every curve has the same precision P = Σ⁻¹ + G·diag(ω)·Gᵀ, where G is the top of Λ times the gains.
 *
 * <p>Equation 15 of docs/methods/smooth.md.
 */
final class GridConditional {
    private final Workspace workspace;
    private final SplitPopulation population;
    private final double[] gains;
    private final int leading;
    /** √γ, 1 x r. */
    private final Batch gainRow;
    /** Λ times the gains, (k + 1) x r. */
    private final Batch measured;
    /** ω, 1 x r. */
    private final Batch weightRow;
    /** P, k x k. */
    private final Batch precision;

    /** ω. */
    final double[] weights;
    /** G, k x r, a view. */
    final Batch effects;
    /** The mean of z, 1 x r, a view. */
    final Batch mean;
    /** G·diag(ω), k x r. */
    final Batch weightedEffects;
    /** U, the Cholesky factor of P, k x k. */
    final Batch factor;

    GridConditional(Workspace workspace, GridCurves data, SplitPopulation population) {
        this.workspace = workspace;
        this.population = population;
        gains = data.gains;
        leading = data.prior.leading();
        gainRow = workspace.matrix(1, gains.length, gains);
        measured = workspace.matrix(leading + 1, gains.length);
        weightRow = workspace.matrix(1, gains.length);
        precision = workspace.matrix(leading, leading);
        weights = new double[gains.length];
        effects = measured.rowRange(0, leading);
        mean = measured.rowRange(leading, 1);
        weightedEffects = workspace.matrix(leading, gains.length);
        factor = workspace.matrix(leading, leading);
    }

    /** Takes up the population as it is now. */
    void refresh() {
        double noise = population.noiseVariance();
        double detail = population.detailVariance();
        for (int j = 0; j < gains.length; j++) {
            weights[j] = 1 / (noise + (j < leading ? 0 : detail * gains[j] * gains[j]));
        }
        workspace.upload(weights, weightRow);
        workspace.multiplyEntries(1, population.loadings, gainRow, 0, measured);
        workspace.multiplyEntries(1, effects, weightRow, 0, weightedEffects);
        workspace.product(population.root, population.root.t(), precision);
        workspace.product(1, weightedEffects, effects.t(), 1, precision);
        workspace.factor(precision, 0, factor);
    }

    /**
     * Finds d for each column of measurements.
     *
     * @param ones how much of the mean each column holds, 1 x columns
     * @param noise standard normals for a draw, k x columns, or null for the mean
     * @param deviations gets d, k x columns
     * @param residuals gets z less its mean, r x columns
     */
    void solve(Batch measurements, Batch ones, @Nullable Batch noise, Batch deviations, Batch residuals) {
        workspace.copy(measurements, residuals);
        workspace.product(-1, mean.t(), ones, 1, residuals);
        workspace.product(weightedEffects, residuals, deviations);
        workspace.solveLeft(factor.t(), deviations);
        if (noise != null) {
            workspace.add(1, noise, deviations);
        }
        workspace.solveLeft(factor, deviations);
    }

    /** Takes the effect of d from the residuals of {@link #solve}. */
    void explain(Batch deviations, Batch residuals) {
        workspace.product(-1, effects.t(), deviations, 1, residuals);
    }
}
