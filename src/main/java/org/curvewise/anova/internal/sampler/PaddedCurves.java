package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * Curves with points of their own, padded to one length so that the backend can treat them together. A padded point is
 * infinitely far from every other.
 *
 * <p>Shapes are given for n curves of length m, with at most g gaps each, and p knots.
 */
final class PaddedCurves {
    final List<StandardisedCurves.Curve> members;

    /** The spread of each one's error. */
    final double[] spreads;

    final int size;
    final int length;
    final int knots;
    final int mostGaps;
    final int[] firstGaps;

    /** W, the weights of each pooled point on the knots, with a row of p for each. */
    final Batch interpolation;

    final Indices points;
    final Indices gaps;
    final Indices targetPoints;
    final int[] knotPoints;

    /** y, the standardised values over their curves' spreads, n x m. */
    final Batch values;

    /** The distances d among a curve's warped points, m x m for each curve. */
    final Batch distances;

    /** h(x)·h(x′) among a curve's points, m x m for each curve, or null if the size is the same everywhere. */
    final @Nullable Batch sizeProducts;

    /** The same between its points and its targets, m x (p + g) for each curve. */
    final @Nullable Batch targetSizeProducts;

    /** h and g at each curve's targets. */
    final double[] targetSizes;

    final double[] targetNoiseSizes;

    /** g² on the diagonal at observed points, where the nugget is added, m x m for each curve. */
    final Batch noiseDiagonal;

    /**
     * 1 on the diagonal at padded points, which then add nothing to the likelihood, and each site's variance; m x m for
     * each curve.
     */
    final Batch knownDiagonal;

    /** A row of ones that sums over a curve's points, 1 x m. */
    final Batch ones;

    /** The 1 x 1 identity, a product with which transposes a row. */
    final Batch unit;

    /**
     * The distances d from a curve's points to its targets, the knots and then its gaps, m x (p + g) for each curve.
     */
    final Batch toTargets;

    /** g² where a knot is an observed point, so that the two share their nugget, m x (p + g) for each curve. */
    final Batch coincide;

    /** The curves' weights on each term and remainder. */
    final List<PaddedWeights> weights;

    PaddedCurves(
            Workspace workspace,
            StandardisedCurves data,
            double[] allSpreads,
            List<Weights> columns,
            int[] chosen,
            int[] knotPoints,
            Batch interpolation,
            SourceCovariance error) {
        this.interpolation = interpolation;
        members = Arrays.stream(chosen).mapToObj(data.curves()::get).toList();
        spreads = Arrays.stream(chosen).mapToDouble(i -> allSpreads[i]).toArray();
        size = members.size();
        this.knotPoints = knotPoints;
        knots = knotPoints.length;
        length = longest(StandardisedCurves.Curve::points);
        mostGaps = longest(StandardisedCurves.Curve::gaps);
        int[] ends =
                data.curves().stream().mapToInt(curve -> curve.gaps().length).toArray();
        Arrays.parallelPrefix(ends, Integer::sum);
        firstGaps = Arrays.stream(chosen).map(i -> i == 0 ? 0 : ends[i - 1]).toArray();
        int[] own = padded(StandardisedCurves.Curve::points, length);
        int[] missing = padded(StandardisedCurves.Curve::gaps, mostGaps);
        int width = knots + mostGaps;
        int[] targets = IntStream.range(0, size * width)
                .map(i -> i % width < knots ? knotPoints[i % width] : missing[i / width * mostGaps + i % width - knots])
                .toArray();
        points = workspace.indices(size, own);
        gaps = workspace.indices(size, missing);
        targetPoints = workspace.indices(size, targets);
        values = workspace.matrix(
                size,
                length,
                IntStream.range(0, size)
                        .boxed()
                        .flatMapToDouble(
                                i -> Arrays.stream(Arrays.copyOf(members.get(i).values(), length))
                                        .map(value -> value / spreads[i]))
                        .toArray());
        Variation variation = error.source().variation();
        Points all = variation.warped(data.locations());
        double[] sizes = variation.sizesAt(data.locations());
        double[] noise = variation.noiseSizesAt(data.locations());
        Entry apart = (a, b) -> a < 0 || b < 0 ? Double.POSITIVE_INFINITY : all.distance(a, all, b);
        Entry product = (a, b) -> a < 0 || b < 0 ? 0 : sizes[a] * sizes[b];
        distances = between(workspace, own, own, apart);
        toTargets = between(workspace, own, targets, apart);
        sizeProducts = variation.sizeVaries() ? between(workspace, own, own, product) : null;
        targetSizeProducts = variation.sizeVaries() ? between(workspace, own, targets, product) : null;
        targetSizes = Arrays.stream(targets)
                .mapToDouble(point -> sizes[Math.max(0, point)])
                .toArray();
        targetNoiseSizes = Arrays.stream(targets)
                .mapToDouble(point -> noise[Math.max(0, point)])
                .toArray();
        IntToDoubleFunction squared = at -> own[at] < 0 ? 0 : noise[own[at]] * noise[own[at]];
        noiseDiagonal = byPoint(workspace, length, (at, j) -> at % length == j ? squared.applyAsDouble(at) : 0);
        IntToDoubleFunction known = at -> own[at] < 0
                ? 1
                : members.get(at / length).sites().variance(at % length) / Math.pow(spreads[at / length], 2);
        knownDiagonal = byPoint(workspace, length, (at, j) -> at % length == j ? known.applyAsDouble(at) : 0);
        coincide = byPoint(
                workspace,
                width,
                (at, j) -> j < knots && own[at] == knotPoints[j] && (at % length == 0 || own[at - 1] != own[at])
                        ? squared.applyAsDouble(at)
                        : 0);
        ones = workspace.constant(1, length, 1);
        unit = workspace.identity(1);
        PaddedWeights.Layout layout = new PaddedWeights.Layout(
                chosen, interpolation, new PaddedWeights.Places(own, points), new PaddedWeights.Places(missing, gaps));
        weights = columns.stream()
                .map(each -> PaddedWeights.of(workspace, each, layout))
                .toList();
    }

    /** The number of points of all the curves, with the padding. */
    int rows() {
        return size * length;
    }

    private int longest(Function<StandardisedCurves.Curve, int[]> list) {
        return members.stream()
                .map(list)
                .mapToInt(each -> Math.max(1, each.length))
                .max()
                .orElse(1);
    }

    /** A matrix for each curve, of a function of each of its points and each point of another list of its own. */
    private Batch between(Workspace workspace, int[] own, int[] others, Entry entry) {
        int width = others.length / size;
        return byPoint(workspace, width, (at, j) -> entry.at(own[at], others[at / length * width + j]));
    }

    private int[] padded(Function<StandardisedCurves.Curve, int[]> list, int width) {
        return members.stream()
                .map(list)
                .flatMapToInt(each -> IntStream.range(0, width).map(j -> j < each.length ? each[j] : -1))
                .toArray();
    }

    /** A matrix for each curve, with a row for each of its points. */
    private Batch byPoint(Workspace workspace, int columns, Entry entry) {
        double[] entries = new double[Math.multiplyExact(size * length, columns)];
        Arrays.setAll(entries, i -> entry.at(i / columns, i % columns));
        return workspace.matrix(size * length, columns, entries).regroup(length);
    }

    private interface Entry {
        double at(int point, int column);
    }
}
