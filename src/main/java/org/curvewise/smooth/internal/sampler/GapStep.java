package org.curvewise.smooth.internal.sampler;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;
import org.curvewise.smooth.internal.data.GridGaps;

/**
 * Draws the values in every curve's gaps, with all its coefficients integrated out. A complete curve has the precision
 * (I − MᵀM)/σ² over the grid, so each curve factors only the block of that at its gaps. A site adds its own precision
 * there.
 *
 * <p>Equation 13 of docs/methods/smooth.md.
 */
final class GapStep {
    private final Workspace workspace;
    private final Normals normals;
    private final GridCurves data;
    private final SplitPopulation population;
    private final double[] shares;
    /** Y, with its gaps filled, n x p. */
    private final Batch values;
    /** M, r x p. */
    private final Batch roots;
    /** Its first k rows, which come from the leading coefficients. */
    private final Batch leadingRoots;
    /** √(1 − σ²ω) for each coefficient, r x 1. */
    private final Batch shareColumn;
    /** −MᵀM, p x p, upper triangle. */
    private final Batch reduction;
    /** The mean curve, 1 x p. */
    private final Batch mean;
    /** Y less the mean, and then that times I − MᵀM, n x p. */
    private final Batch pulls;
    /** Y less the mean, times Mᵀ, n x r. */
    private final Batch projections;

    private final List<Part> parts = new ArrayList<>();
    private final Map<Integer, Batch> identities = new HashMap<>();

    /** The scratch of curves with q gaps: their blocks and factors, q x q; changes and noise, 1 x q; views, 1 x p. */
    private record Part(
            GridGaps gaps, Batch blocks, Batch factors, Batch changes, Batch noise, Batch pulls, Batch values) {}

    GapStep(Workspace workspace, Normals normals, GridCurves data, SplitPopulation population, Batch values) {
        this.workspace = workspace;
        this.normals = normals;
        this.data = data;
        this.population = population;
        this.values = values;
        int times = values.columns();
        int rank = data.prior.rank();
        shares = new double[rank];
        roots = workspace.matrix(rank, times);
        leadingRoots = roots.rowRange(0, data.prior.leading());
        shareColumn = workspace.matrix(rank, 1);
        reduction = workspace.matrix(times, times);
        mean = workspace.matrix(1, times);
        pulls = workspace.matrix(values.rows(), times);
        projections = workspace.matrix(values.rows(), rank);
        Map<Integer, List<Batch>> scratch = new HashMap<>();
        for (GridGaps gaps : data.gaps) {
            int length = gaps.times().length();
            int count = gaps.count();
            List<Batch> squares = scratch.computeIfAbsent(
                    length,
                    key -> List.of(
                            workspace.allocate(count, length, length), workspace.allocate(count, length, length)));
            parts.add(new Part(
                    gaps,
                    squares.get(0).slice(0, count),
                    squares.get(1).slice(0, count),
                    workspace.allocate(count, 1, length),
                    workspace.allocate(count, 1, length),
                    gaps.rowsOf(pulls),
                    gaps.rowsOf(values)));
        }
    }

    private Batch identity(int order) {
        return identities.computeIfAbsent(order, workspace::identity);
    }

    /** Draws the gaps, given a conditional that is up to date. */
    void draw(GridConditional conditional) {
        double noise = population.noiseVariance();
        for (int j = 0; j < shares.length; j++) {
            shares[j] = Math.sqrt(population.detailVariance() * conditional.weights[j]) * data.gains[j];
        }
        workspace.upload(shares, shareColumn);
        workspace.multiplyEntries(1, data.directions, shareColumn, 0, roots);
        workspace.product(Math.sqrt(noise), conditional.weightedEffects, data.directions, 0, leadingRoots);
        workspace.solveLeft(conditional.factor.t(), leadingRoots);
        workspace.product(-1, roots.t(), roots, 0, reduction.upper());

        workspace.product(conditional.mean, data.directions, mean);
        workspace.combine(1, values, -1, mean, pulls);
        workspace.product(pulls, roots.t(), projections);
        workspace.product(-1, projections, roots, 1, pulls);
        GridCurves.Working working = data.working;
        if (working != null) {
            workspace.multiplyEntries(noise, working.precisions(), values, 1, pulls);
            workspace.add(-noise, working.weighted(), pulls);
        }
        for (Part part : parts) {
            Indices times = part.gaps().times();
            workspace.gather(reduction, times, times, part.blocks().upper());
            if (working != null) {
                workspace.gather(part.gaps().rowsOf(working.precisions()), null, times, part.changes());
                workspace.multiplyEntries(
                        noise,
                        identity(times.length()),
                        part.changes(),
                        1,
                        part.blocks().upper());
            }
            workspace.factor(part.blocks(), 1, part.factors());
            workspace.gather(part.pulls(), null, times, part.changes());
            workspace.solveRight(part.changes(), part.factors());
            normals.fill(part.noise());
            workspace.combine(-1, part.changes(), Math.sqrt(noise), part.noise(), part.changes());
            workspace.solveRight(part.changes(), part.factors().t());
            workspace.gather(part.changes(), null, part.gaps().places(), part.pulls());
            workspace.add(1, part.pulls(), part.values());
        }
    }
}
