package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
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
import org.jspecify.annotations.Nullable;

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
    /** The curves, from the fewest gaps to the most. The latent value behind a working one is filled in as a gap is. */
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

    /** What is known of the gaps that stand for working values, or null if there are none. */
    final @Nullable Working working;

    /** Each site's precision, and its working value times that, n x p each, with zeros where there is no site. */
    record Working(Batch precisions, Batch weighted) {
        static Working of(Workspace workspace, ObservedCurves data, List<ObservedCurve> rows) {
            ObservedCurves.EachValue precision = (curve, j) ->
                    curve.sites().variance(j) > 0 ? 1 / curve.sites().variance(j) : 0;
            return new Working(
                    table(workspace, data.mapEach(precision), rows),
                    table(workspace, data.mapEach((curve, j) -> precision.at(curve, j) * curve.values()[j]), rows));
        }

        private static Batch table(Workspace workspace, ObservedCurves entries, List<ObservedCurve> rows) {
            Map<Integer, ObservedCurve> bySource =
                    entries.curves().stream().collect(Collectors.toMap(ObservedCurve::source, curve -> curve));
            List<ObservedCurve> ordered = rows.stream()
                    .map(row -> Objects.requireNonNull(bySource.get(row.source())))
                    .toList();
            return workspace.matrix(
                    rows.size(), entries.times().length, GridGaps.table(ordered, entries.times().length));
        }
    }

    /** Whether some curves can be taken as one table, and should be. */
    static boolean suit(ObservedCurves data, VaryingProcess process) {
        double cells = (double) data.times().length * data.curves().size();
        return (process.noiseRange() == 0 || NoiseWhitening.isShared(data, process))
                && data.curves().stream().noneMatch(ObservedCurve::repeatsTimes)
                && data.measured().observations()
                        >= (data.times().length > MOST_TIMES_WITH_GAPS ? 1 : LEAST_OBSERVED) * cells;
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
        curves = GridGaps.sorted(data.measured().curves());
        gaps = GridGaps.of(workspace, curves, times);
        values = workspace.matrix(curves.size(), times, GridGaps.table(curves, times));
        working = data.hasSites() ? Working.of(workspace, data, curves) : null;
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
