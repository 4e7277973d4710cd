package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.observation.NoiseWhitening;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Normals;
import org.curvewise.smooth.internal.data.GridGaps;

/**
 * Curves on one grid, perhaps with gaps. The basis is orthogonal over the grid, so a complete curve measures each of
 * its coefficients separately: z = √γ·x plus noise.
 *
 * <p>Equation 12 of docs/methods/smooth.md.
 */
final class GridCurves implements CurveSteps.Data {
    /** Gaps are filled with the help of a square matrix over the grid, which bounds the grid. */
    private static final int MOST_TIMES_WITH_GAPS = 2500;
    /** With more gaps than values, the filled-in values would hold the population in place. */
    private static final double LEAST_OBSERVED = 0.5;

    final SplitPrior prior;
    /** The curves, from the fewest gaps to the most. */
    final List<ObservedCurve> curves;
    /** Y, each curve's values over the SD of the noise, with zeros in the gaps, n x p. */
    final Batch values;
    /** Eᵀ, the basis functions over the SD of the noise, each scaled to length one, r x p. */
    final Batch directions;
    /** √γ, the lengths that they had. */
    final double[] gains;
    /** The curves with gaps. */
    final List<GridGaps> gaps;
    /** The positions of the monitored curves. */
    final int[] monitored;

    /** Whether some curves can be taken as one table, and should be. */
    static boolean suit(ObservedCurves data, VaryingProcess process) {
        double cells = (double) data.times().length * data.curves().size();
        return (!NoiseWhitening.isNeeded(data, process) || NoiseWhitening.isShared(data, process))
                && data.curves().stream().noneMatch(ObservedCurve::repeatsTimes)
                && data.observations() >= (data.times().length > MOST_TIMES_WITH_GAPS ? 1 : LEAST_OBSERVED) * cells;
    }

    /**
     * Lays the curves out.
     *
     * @param data residuals over the SD of the noise
     * @param basis the basis over the SD of the noise, p x r, whose columns are orthogonal
     */
    GridCurves(Workspace workspace, SplitPrior prior, ObservedCurves data, Batch basis) {
        this.prior = prior;
        int times = data.times().length;
        curves = GridGaps.sorted(data.curves());
        gaps = GridGaps.of(workspace, curves, times);
        values = workspace.matrix(curves.size(), times, GridGaps.table(curves, times));
        monitored = MonitoredQuantities.spread(curves.size());

        // A factorisation removes what rounding left of the products between functions of very different lengths.
        directions = workspace.transpose(basis);
        try (Batch gram = workspace.matrix(prior.rank(), prior.rank());
                Batch factor = workspace.matrix(prior.rank(), prior.rank())) {
            workspace.product(directions, basis, gram.upper());
            workspace.factor(gram, 0, factor);
            workspace.solveLeft(factor.t(), directions);
            double[] triangle = workspace.download(factor);
            gains = IntStream.range(0, prior.rank())
                    .mapToDouble(j -> triangle[j * (prior.rank() + 1)])
                    .toArray();
        }
    }

    /** Whether there are so many curves that their scatter matrix is cheaper to work with than they are. */
    boolean compressed() {
        return curves.size() > 2 * (prior.rank() + 1 + prior.leading());
    }

    /** The number of columns that stand for the curves. */
    int columns() {
        return compressed() ? prior.rank() + 1 + prior.leading() : curves.size();
    }

    /** About how many multiply-adds it takes to fill the gaps. */
    double fillingWork() {
        double times = values.columns();
        double work = times * prior.rank() * (times / 2 + 4 * curves.size());
        for (GridGaps some : gaps) {
            double length = some.times().length();
            work += some.count() * (length * length * (length / 6 + 40) + 200 * times);
        }
        return gaps.isEmpty() ? 0 : work;
    }

    /** About how many it takes to draw the curves and the population once. */
    double sweepWork() {
        double leading = prior.leading();
        return 5e5 + leading * (prior.rank() * (12.0 * columns() + 1500) + 300 * leading * leading);
    }

    @Override
    public CurveSteps bind(Workspace workspace, Normals normals, SplitPopulation population) {
        return new GridSteps(workspace, normals, this, population);
    }

    @Override
    public int[] monitoredSources() {
        return Arrays.stream(monitored).map(i -> curves.get(i).source()).toArray();
    }

    @Override
    public double work() {
        return 2 * fillingWork() + sweepWork();
    }
}
