package org.curvewise.anova;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.curvewise.gp.Points;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;

/** Curves with points of their own, padded to one length. A padded point is infinitely far from every other. */
final class Cohort {
    private final List<Sample.Curve> curves;
    private final int size;
    private final int length;
    private final int knots;
    private final int mostGaps;
    private final int[] firstGaps;
    private final Batch interpolation;
    private final Indices points;
    private final Indices gaps;
    private final Batch values;
    private final Batch distances;
    private final Batch observedDiagonal;
    private final Batch paddedDiagonal;
    private final Batch ones;
    private final Batch unit;

    /** From each observed point to the targets, which are the knots and then the curve's gaps. */
    private final Batch toTargets;

    /** 1 where a knot is an observed point, so that the two share their nugget. */
    private final Batch coincide;

    /** For each term, the curves' weights on its free functions: plain, and repeated for every knot. */
    private final List<Batch> weights = new ArrayList<>();

    private final List<Batch> tiledWeights = new ArrayList<>();

    Cohort(
            Workspace workspace,
            Sample sample,
            Design design,
            List<Integer> members,
            int[] knotPoints,
            Batch interpolation) {
        this.interpolation = interpolation;
        curves = members.stream().map(sample.curves()::get).toList();
        size = curves.size();
        knots = knotPoints.length;
        length = Math.max(
                1,
                curves.stream().mapToInt(curve -> curve.points().length).max().orElse(0));
        mostGaps = Math.max(
                1, curves.stream().mapToInt(curve -> curve.gaps().length).max().orElse(0));
        int[] ends =
                sample.curves().stream().mapToInt(curve -> curve.gaps().length).toArray();
        Arrays.parallelPrefix(ends, Integer::sum);
        firstGaps = members.stream().mapToInt(i -> i == 0 ? 0 : ends[i - 1]).toArray();
        int[] own = padded(Sample.Curve::points, length);
        int[] missing = padded(Sample.Curve::gaps, mostGaps);
        points = workspace.indices(size, own);
        gaps = workspace.indices(size, missing);
        values = workspace.matrix(
                size,
                length,
                curves.stream()
                        .flatMapToDouble(curve -> Arrays.stream(Arrays.copyOf(curve.values(), length)))
                        .toArray());
        Points all = sample.sites().points();
        ToDoubleBiFunction<Integer, Integer> apart =
                (a, b) -> a < 0 || b < 0 ? Double.POSITIVE_INFINITY : all.distance(a, all, b);
        distances = byPoint(workspace, length, (at, j) -> apart.applyAsDouble(own[at], own[at - at % length + j]));
        observedDiagonal = byPoint(workspace, length, (at, j) -> at % length == j && own[at] >= 0 ? 1 : 0);
        paddedDiagonal = byPoint(workspace, length, (at, j) -> at % length == j && own[at] < 0 ? 1 : 0);
        toTargets = byPoint(
                workspace,
                knots + mostGaps,
                (at, j) -> apart.applyAsDouble(
                        own[at], j < knots ? knotPoints[j] : missing[at / length * mostGaps + j - knots]));
        coincide = byPoint(
                workspace,
                knots + mostGaps,
                (at, j) ->
                        j < knots && own[at] == knotPoints[j] && (at % length == 0 || own[at - 1] != own[at]) ? 1 : 0);
        ones = workspace.constant(1, length, 1);
        unit = workspace.identity(1);
        for (int term = 0; term < design.terms().size(); term++) {
            int free = design.terms().get(term).size();
            double[] rows = design.weights(term);
            double[] plain = members.stream()
                    .flatMapToDouble(i -> Arrays.stream(rows, i * free, (i + 1) * free))
                    .toArray();
            weights.add(workspace.matrix(size, free, plain));
            tiledWeights.add(workspace
                    .matrix(
                            size,
                            free * knots,
                            IntStream.range(0, plain.length * knots)
                                    .mapToDouble(i -> plain[i / knots])
                                    .toArray())
                    .regroup(1));
        }
    }

    private int[] padded(Function<Sample.Curve, int[]> list, int width) {
        return curves.stream()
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

    /** One chain's residuals of these curves. */
    final class Residuals {
        private final Workspace workspace;
        private final Randoms random;
        private final Covariances covariances;
        private final Batch residuals;
        private final Batch whitened;
        private final Batch eachWhitened;
        private final Batch factors;
        private final Batch atKnots;
        private final Batch whiteKnots;
        private final Batch cross;
        private final Batch spareFactors;
        private final Batch spareCross;
        private final Batch atTargets;
        private final Batch atGaps;
        private final List<Batch> regressors = new ArrayList<>();
        private final Batch column;
        private final double[] errors;
        private final double[] explained;

        Residuals(Workspace workspace, Randoms random, Covariances covariances) {
            this.workspace = workspace;
            this.random = random;
            this.covariances = covariances;
            residuals = workspace.matrix(size, length);
            workspace.copy(values, residuals);
            whitened = workspace.matrix(size, length);
            eachWhitened = whitened.regroup(1);
            factors = workspace.allocate(size, length, length);
            atKnots = workspace.matrix(size, knots);
            whiteKnots = workspace.allocate(size, length, knots);
            cross = workspace.allocate(size, length, knots + mostGaps);
            spareFactors = workspace.allocate(size, length, length);
            spareCross = workspace.allocate(size, length, knots + mostGaps);
            atTargets = workspace.allocate(size, 1, knots + mostGaps);
            atGaps = workspace.matrix(size, mostGaps);
            tiledWeights.forEach(tiled -> regressors.add(workspace.allocate(size, length, tiled.columns())));
            column = workspace.allocate(size, length, 1);
            errors = new double[size * (knots + mostGaps)];
            explained = new double[errors.length];
        }

        void add(double multiple, int term, Batch functions) {
            workspace.product(weights.get(term), functions, atKnots);
            workspace.dotSelected(atKnots, interpolation, points, whitened);
            workspace.add(multiple, whitened, residuals);
        }

        double logLikelihood(double[] error) {
            covariances.smooth(workspace, error, distances, factors.upper(), spareFactors.upper());
            workspace.add(covariances.white(error), observedDiagonal, factors.upper());
            workspace.add(1, paddedDiagonal, factors.upper());
            if (workspace.cholesky(factors, 0, factors, null) > 0) {
                return Double.NEGATIVE_INFINITY;
            }
            whiten();
            return -(workspace.logDeterminant(factors) + workspace.squaredNorm(whitened)) / 2;
        }

        private void whiten() {
            workspace.copy(residuals, whitened);
            workspace.solveRight(eachWhitened, factors);
        }

        void whitenKnots() {
            workspace.gather(interpolation, points, null, whiteKnots);
            workspace.solveLeft(factors.t(), whiteKnots);
        }

        /** Adds XᵀX and yᵀX of a term's whitened regression to {@code keep} times what is there. */
        void regress(int term, Indices tiles, double keep, Batch information, Batch pull) {
            Batch rows = regressors.get(term);
            Batch stacked = rows.stacked();
            workspace.gather(whiteKnots, null, tiles, rows);
            workspace.multiplyEntries(1, rows, tiledWeights.get(term), 0, rows);
            workspace.product(1, stacked.t(), stacked, keep, information);
            whiten();
            workspace.product(eachWhitened.t(), unit, column);
            workspace.product(1, column.stacked().t(), stacked, keep, pull);
        }

        /**
         * Draws the error at each target given the curve's residuals. One normal draw serves all of a curve's targets:
         * each has its exact distribution, at a small part of the cost of a joint draw.
         */
        void complete(double[] error) {
            double white = covariances.white(error);
            covariances.smooth(workspace, error, toTargets, cross, spareCross);
            workspace.add(white, coincide, cross);
            workspace.solveLeft(factors.t(), cross);
            whiten();
            workspace.product(eachWhitened, cross, atTargets);
            workspace.download(atTargets, errors);
            workspace.multiplyEntries(1, cross, cross, 0, cross);
            workspace.product(ones, cross, atTargets);
            workspace.download(atTargets, explained);
            double variance = covariances.prior().variance(error) + white;
            for (int i = 0, at = 0; i < size; i++) {
                double normal = random.normal();
                for (int j = 0; j < knots + mostGaps; j++, at++) {
                    errors[at] += normal * Math.sqrt(Math.max(0, variance - explained[at]));
                }
            }
        }

        void addSquares(double[] sums) {
            for (int i = 0; i < size; i++) {
                for (int j = 0, at = i * (knots + mostGaps); j < knots; j++, at++) {
                    sums[j] += errors[at] * errors[at];
                }
            }
        }

        void impute(List<Batch> functions, double[] out) {
            for (int term = 0; term < weights.size(); term++) {
                workspace.product(1, weights.get(term), functions.get(term), term == 0 ? 0 : 1, atKnots);
            }
            workspace.dotSelected(atKnots, interpolation, gaps, atGaps);
            workspace.download(atGaps, explained);
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < curves.get(i).gaps().length; j++) {
                    out[firstGaps[i] + j] = explained[i * mostGaps + j] + errors[i * (knots + mostGaps) + knots + j];
                }
            }
        }

        void transfer(Snapshot snapshot) {
            snapshot.batch(workspace, residuals);
        }
    }
}
