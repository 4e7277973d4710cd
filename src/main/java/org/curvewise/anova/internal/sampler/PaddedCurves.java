package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Distances;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * Curves with points of their own, padded to one length so that the backend can treat them together. A padded point is
 * infinitely far from every other.
 *
 * <p>Shapes are given for n curves of length m, with at most g gaps each, and p knots.
 */
final class PaddedCurves {
    private final List<StandardisedCurves.Curve> curves;
    private final int size;
    private final int length;
    private final int knots;
    private final int mostGaps;
    private final int[] firstGaps;

    /** W, the weights of each pooled point on the knots, with a row of p for each. */
    private final Batch interpolation;

    private final Indices points;
    private final Indices gaps;
    private final Indices targetPoints;
    private final int[] knotPoints;

    /** y, the standardised values, n x m. */
    private final Batch values;

    /** The distances d among a curve's warped points, m x m for each curve. */
    private final Batch distances;

    /** h(x)·h(x′) among a curve's points, m x m for each curve, or null if the size is the same everywhere. */
    private final @Nullable Batch sizeProducts;

    /** The same between its points and its targets, m x (p + g) for each curve. */
    private final @Nullable Batch targetSizeProducts;

    /** h and g at each curve's targets. */
    private final double[] targetSizes;

    private final double[] targetNoiseSizes;

    /** g² on the diagonal at observed points, where the nugget is added, m x m for each curve. */
    private final Batch noiseDiagonal;

    /** 1 on the diagonal at padded points, which then add nothing to the likelihood, m x m for each curve. */
    private final Batch paddedDiagonal;

    /** A row of ones that sums over a curve's points, 1 x m. */
    private final Batch ones;

    /** The 1 x 1 identity, a product with which transposes a row. */
    private final Batch unit;

    /**
     * The distances d from a curve's points to its targets, the knots and then its gaps, m x (p + g) for each curve.
     */
    private final Batch toTargets;

    /** g² where a knot is an observed point, so that the two share their nugget, m x (p + g) for each curve. */
    private final Batch coincide;

    /** Z, for each term: the curves' weights on its free functions, n x q. */
    private final List<WeightMatrix> weights = new ArrayList<>();

    /** A fixed term's weights, each repeated for every knot, 1 x qp for each curve. */
    private final Map<Integer, Batch> tiledWeights = new TreeMap<>();

    PaddedCurves(
            Workspace workspace,
            StandardisedCurves data,
            List<TermWeights> columns,
            List<Integer> members,
            int[] knotPoints,
            Batch interpolation,
            SourceCovariance error) {
        this.interpolation = interpolation;
        curves = members.stream().map(data.curves()::get).toList();
        size = curves.size();
        this.knotPoints = knotPoints;
        knots = knotPoints.length;
        length = longest(StandardisedCurves.Curve::points);
        mostGaps = longest(StandardisedCurves.Curve::gaps);
        int[] ends =
                data.curves().stream().mapToInt(curve -> curve.gaps().length).toArray();
        Arrays.parallelPrefix(ends, Integer::sum);
        firstGaps = members.stream().mapToInt(i -> i == 0 ? 0 : ends[i - 1]).toArray();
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
                curves.stream()
                        .flatMapToDouble(curve -> Arrays.stream(Arrays.copyOf(curve.values(), length)))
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
        paddedDiagonal = byPoint(workspace, length, (at, j) -> at % length == j && own[at] < 0 ? 1 : 0);
        coincide = byPoint(
                workspace,
                width,
                (at, j) -> j < knots && own[at] == knotPoints[j] && (at % length == 0 || own[at - 1] != own[at])
                        ? squared.applyAsDouble(at)
                        : 0);
        ones = workspace.constant(1, length, 1);
        unit = workspace.identity(1);
        columns.forEach(each -> addWeights(
                workspace, each.select(members.stream().mapToInt(i -> i).toArray())));
    }

    private void addWeights(Workspace workspace, TermWeights own) {
        if (own instanceof TermWeights.Columns dense) {
            double[] plain = dense.byRow();
            double[] tiled = IntStream.range(0, plain.length * knots)
                    .mapToDouble(i -> plain[i / knots])
                    .toArray();
            tiledWeights.put(
                    weights.size(),
                    workspace.matrix(size, own.size() * knots, tiled).regroup(1));
        }
        weights.add(WeightMatrix.of(workspace, own));
    }

    /** The number of points of all the curves, with the padding. */
    int rows() {
        return size * length;
    }

    private int longest(Function<StandardisedCurves.Curve, int[]> list) {
        return curves.stream()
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

    /** What a learnt covariance adds to the Matérn one. */
    interface Departure {
        /** Adds to the covariances among each curve's points. */
        void addAmong(Batch covariances);

        /** Adds to those between its points and its targets, and gives what the variance at each target gains. */
        double[] addBetween(Batch cross, Batch spare);
    }

    /** One chain's residuals of these curves. */
    final class Residuals {
        private final Workspace workspace;
        private final Randoms random;

        /** e, the values less the fit, n x m. While a term is updated, its part is added back. */
        private final Batch residuals;

        /** eᵢUᵢ⁻¹, n x m. Each step that reads it works it out afresh, so it also serves as scratch. */
        private final Batch whitened;

        /** The same rows, as one 1 x m matrix for each curve. */
        private final Batch eachWhitened;

        /** Uᵢ, the Cholesky factor of a curve's error covariance Σᵢ, m x m for each curve. */
        private final Batch factors;

        /** ZF, a term's part in the fit, at the knots, n x p. */
        private final Batch atKnots;

        /** Uᵢ⁻ᵀWᵢ, a curve's whitened weights on the knots, m x p for each curve. */
        private final Batch whiteKnots;

        /** The second Matérn component of Σᵢ, m x m for each curve. */
        private final Batch spareFactors;

        /** Xᵢ, for each fixed term: a curve's whitened regressors, m x qp for each curve. */
        private final Map<Integer, Batch> regressors = new HashMap<>();

        /** The whitened residuals as a column, m x 1 for each curve. */
        private final Batch column;

        private @Nullable Departure departure;

        /** Borrows rows for the whitened weights on the knots, and for the whitened residuals. */
        Residuals(Workspace workspace, Randoms random, Batch knotRows, Batch valueRows) {
            this.workspace = workspace;
            this.random = random;

            residuals = workspace.matrix(size, length);
            workspace.copy(values, residuals);
            whitened = workspace.matrix(size, length);
            eachWhitened = whitened.regroup(1);
            factors = workspace.allocate(size, length, length);
            atKnots = workspace.matrix(size, knots);
            whiteKnots = knotRows.regroup(length);
            spareFactors = workspace.allocate(size, length, length);
            tiledWeights.forEach(
                    (term, tiled) -> regressors.put(term, workspace.allocate(size, length, tiled.columns())));
            column = valueRows.regroup(length);
        }

        /** The parts that a learnt covariance works with. */
        LearntOwnErrors.Group group() {
            return new LearntOwnErrors.Group(residuals.regroup(1), factors, points, knotPoints, gaps, targetPoints);
        }

        void depart(Departure learnt) {
            departure = learnt;
        }

        void add(double multiple, int term, Batch functions) {
            weights.get(term).apply(workspace, functions, atKnots);
            workspace.dotSelected(atKnots, interpolation, points, whitened);
            workspace.add(multiple, whitened, residuals);
        }

        /**
         * Factors each curve's error covariance, and gives the log likelihood or −∞.
         * Equation 12 of docs/methods/anova.md.
         */
        DoubleSupplier logLikelihood(Covariance error) {
            error.fill(workspace, Distances.of(distances), factors.upper(), spareFactors.upper());
            if (sizeProducts != null) {
                workspace.multiplyEntries(1, factors, sizeProducts, 0, factors.upper());
            }
            if (departure != null) {
                departure.addAmong(factors.upper());
            }
            workspace.add(error.nuggetVariance(), noiseDiagonal, factors.upper());
            workspace.add(1 - floor(error), paddedDiagonal, factors.upper());
            IntSupplier failures = workspace.choleskyLater(factors, floor(error), factors);
            whiten();
            DoubleSupplier logDeterminant = workspace.logDeterminantLater(factors);
            DoubleSupplier norm = workspace.squaredNormLater(whitened);
            return () -> failures.getAsInt() > 0
                    ? Double.NEGATIVE_INFINITY
                    : -(logDeterminant.getAsDouble() + norm.getAsDouble()) / 2;
        }

        private double floor(Covariance error) {
            return SourceCovariance.FLOOR * error.variance();
        }

        void whitenToColumn() {
            whiten();
            workspace.product(eachWhitened.t(), unit, column);
        }

        private void whiten() {
            workspace.copy(residuals, whitened);
            workspace.solveRight(eachWhitened, factors);
        }

        void whitenKnots() {
            workspace.gather(interpolation, points, null, whiteKnots);
            workspace.solveLeft(factors.t(), whiteKnots);
        }

        /**
         * Adds G = XᵀX and the score h of a term's whitened regression to {@code keep} times what is there.
         * Equation 20 of docs/methods/anova.md.
         */
        void regress(int term, Indices tiles, double keep, Batch information, Batch score) {
            Batch rows = Objects.requireNonNull(regressors.get(term));
            Batch stacked = rows.stacked();
            workspace.gather(whiteKnots, null, tiles, rows);
            workspace.multiplyEntries(1, rows, Objects.requireNonNull(tiledWeights.get(term)), 0, rows);
            workspace.product(1, stacked.t(), stacked, keep, information);
            whitenToColumn();
            workspace.product(1, column.stacked().t(), stacked, keep, score);
        }

        /** The draw of these curves' errors at their targets, with its scratch. */
        final class UnobservedErrors {
            /** cᵢ, the covariances from a curve's points to its targets, then whitened, m x (p + g) for each. */
            private final Batch cross = workspace.allocate(size, length, knots + mostGaps);

            /** The second Matérn component of cᵢ, m x (p + g) for each curve. */
            private final Batch spareCross = workspace.allocate(size, length, knots + mostGaps);

            /** The conditional means, and then the explained variances, 1 x (p + g) for each curve. */
            private final Batch atTargets = workspace.allocate(size, 1, knots + mostGaps);

            /** The whole fit at the knots, n x p. */
            private final Batch fit = workspace.matrix(size, knots);

            /** The fit at the gaps, n x g. */
            private final Batch atGaps = workspace.matrix(size, mostGaps);

            private final double[] errors = new double[size * (knots + mostGaps)];
            private final double[] explained = new double[errors.length];

            /**
             * Draws the error at each target given the curve's residuals. One normal draw serves all of a curve's
             * targets: each has its exact distribution, at a small part of the cost of a joint draw.
             * Equation 23 of docs/methods/anova.md.
             */
            void draw(Covariance error) {
                double nugget = error.nuggetVariance();
                error.fill(workspace, Distances.of(toTargets), cross, spareCross);
                if (targetSizeProducts != null) {
                    workspace.multiplyEntries(1, cross, targetSizeProducts, 0, cross);
                }
                double[] gains =
                        departure == null ? new double[errors.length] : departure.addBetween(cross, spareCross);
                workspace.add(nugget, coincide, cross);
                workspace.solveLeft(factors.t(), cross);
                whiten();
                workspace.product(eachWhitened, cross, atTargets);
                workspace.download(atTargets, errors);
                workspace.multiplyEntries(1, cross, cross, 0, cross);
                workspace.product(ones, cross, atTargets);
                workspace.download(atTargets, explained);
                double signal = error.variance();
                for (int i = 0, at = 0; i < size; i++) {
                    double normal = random.normal();
                    for (int j = 0; j < knots + mostGaps; j++, at++) {
                        double variance = signal * targetSizes[at] * targetSizes[at]
                                + nugget * targetNoiseSizes[at] * targetNoiseSizes[at];
                        errors[at] += normal * Math.sqrt(Math.max(0, variance + gains[at] - explained[at]));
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
                weights.get(0).apply(workspace, functions.get(0), fit);
                for (int term = 1; term < functions.size(); term++) {
                    weights.get(term).add(workspace, 1, functions.get(term), fit, atKnots);
                }
                workspace.dotSelected(fit, interpolation, gaps, atGaps);
                workspace.download(atGaps, explained);
                for (int i = 0; i < size; i++) {
                    for (int j = 0; j < curves.get(i).gaps().length; j++) {
                        out[firstGaps[i] + j] =
                                explained[i * mostGaps + j] + errors[i * (knots + mostGaps) + knots + j];
                    }
                }
            }
        }

        void transfer(Snapshot snapshot) {
            snapshot.batch(workspace, residuals);
        }
    }
}
