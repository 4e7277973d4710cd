package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.curves.RowEvidence;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Sums;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * The evidence on a random term in curves with points of their own. Its levels share no curve, so each is a small
 * regression of its own, and levels with about as many values are taken as one batch.
 */
final class LevelRegressions {
    private static final int FEWEST_ROWS = 4;

    private final int size;

    /** For each batch, the whitened rows of each of its levels. */
    private final List<Indices> batches = new ArrayList<>();

    /** For each batch of slopes, the covariate in each of those rows, as a column for each level. */
    private final Map<Indices, Batch> covariates = new IdentityHashMap<>();

    /** Each level's place when they are listed batch after batch. */
    private final int[] order;

    private final Indices places;

    /**
     * Sorts the levels into batches.
     *
     * @param rowsOf for each curve, where its values are among the whitened rows
     */
    LevelRegressions(Workspace workspace, TermWeights.ByLevel term, int[][] rowsOf) {
        TermWeights.Levels levels = term.levels();
        size = levels.size();
        int[][] curvesOf = levels.members();
        int[][] rows = rowsOfLevels(levels, rowsOf);
        Map<Integer, List<Integer>> classes = new TreeMap<>();
        for (int level = 0; level < size; level++) {
            int lengthClass = Integer.highestOneBit(Math.max(FEWEST_ROWS, rows[level].length) - 1);
            classes.computeIfAbsent(lengthClass, key -> new ArrayList<>()).add(level);
        }
        order = new int[size];
        int next = 0;
        for (List<Integer> members : classes.values()) {
            int length = members.stream()
                    .mapToInt(level -> Math.max(1, rows[level].length))
                    .max()
                    .orElse(1);
            batches.add(workspace.indices(
                    members.size(),
                    members.stream()
                            .flatMapToInt(level ->
                                    IntStream.range(0, length).map(j -> j < rows[level].length ? rows[level][j] : -1))
                            .toArray()));
            if (term instanceof TermWeights.Slopes) {
                double[] values = members.stream()
                        .map(level -> Arrays.stream(curvesOf[level])
                                .boxed()
                                .flatMapToDouble(i -> Arrays.stream(rowsOf[i]).mapToDouble(row -> term.weight(i)))
                                .toArray())
                        .flatMapToDouble(own -> Arrays.stream(Arrays.copyOf(own, length)))
                        .toArray();
                covariates.put(
                        batches.get(batches.size() - 1),
                        workspace.matrix(values.length, 1, values).regroup(length));
            }
            for (int level : members) {
                order[level] = next++;
            }
        }
        places = workspace.indices(1, order);
    }

    /** The rows of each level, from those of each curve. */
    static int[][] rowsOfLevels(TermWeights.Levels levels, int[][] rowsOf) {
        return Arrays.stream(levels.members())
                .map(curves -> Arrays.stream(curves)
                        .flatMap(i -> Arrays.stream(rowsOf[i]))
                        .toArray())
                .toArray(int[][]::new);
    }

    /**
     * One chain's scratch for a batch of levels with m rows each. Where m is less than p, the matrices of order m
     * serve.
     *
     * @param regressors X, m x p for each level
     * @param scaled Y = XLᵀ, m x p for each
     * @param values r, the whitened residuals, m x 1 for each
     * @param factors the Cholesky factor of I + YᵀY, or of I + YYᵀ
     * @param solved Yᵀr or r, whitened by that factor, as a column for each
     * @param noise standard normal draws of that shape
     * @param draws v, 1 x p for each
     */
    private record Part(
            Indices rows,
            Batch regressors,
            Batch scaled,
            Batch values,
            Batch factors,
            Batch solved,
            Batch noise,
            Batch draws) {
        boolean isShort() {
            return regressors.rows() < regressors.columns();
        }
    }

    /** One chain's regressions. */
    final class Regressions implements Evidence {
        private final Workspace workspace;
        private final Normals normals;
        private final List<Part> parts = new ArrayList<>();

        /** L, the Cholesky factor of K, p x p. */
        private final Batch root;

        /** v for every level, batch after batch, q x p. */
        private final Batch draws;

        /** The same in the order of the levels, q x p. */
        private final Batch ordered;

        /** The 1 x 1 identity, a product with which transposes a column. */
        private final Batch unit;

        /** The evidence along some directions, once that is asked for, and each part's regressors on those. */
        private @Nullable RowEvidence changes;

        private final List<Batch> projected = new ArrayList<>();

        Regressions(Workspace workspace, Normals normals, Batch root) {
            this.workspace = workspace;
            this.normals = normals;
            this.root = root;
            int knots = root.rows();
            draws = workspace.matrix(size, knots);
            ordered = workspace.matrix(size, knots);
            unit = workspace.identity(1);
            int first = 0;
            for (Indices rows : batches) {
                int count = rows.count();
                int order = Math.min(rows.length(), knots);
                parts.add(new Part(
                        rows,
                        workspace.allocate(count, rows.length(), knots),
                        workspace.allocate(count, rows.length(), knots),
                        workspace.allocate(count, rows.length(), 1),
                        workspace.allocate(count, order, order),
                        workspace.allocate(count, order, 1),
                        workspace.allocate(count, order, 1),
                        draws.rowRange(first, count).regroup(1)));
                first += count;
            }
        }

        /** Takes each level's rows from those of all the curves. */
        Regressions gather(Batch whiteKnots, Batch whiteValues) {
            for (Part part : parts) {
                workspace.gather(whiteKnots, part.rows(), null, part.regressors());
                Batch covariate = covariates.get(part.rows());
                if (covariate != null) {
                    workspace.multiplyEntries(1, part.regressors(), covariate, 0, part.regressors());
                }
                workspace.gather(whiteValues, part.rows(), null, part.values());
            }
            return this;
        }

        /** The evidence on changes along some directions, which are as many each time. */
        RowEvidence along(Batch directions) {
            if (changes == null) {
                changes = new RowEvidence(workspace, order, directions.rows());
                batches.forEach(
                        rows -> projected.add(workspace.allocate(rows.count(), rows.length(), directions.rows())));
            }
            for (int i = 0, first = 0;
                    i < parts.size();
                    first += batches.get(i++).count()) {
                workspace.product(
                        parts.get(i).regressors().stacked(),
                        directions.t(),
                        projected.get(i).stacked());
                changes.set(first, projected.get(i), parts.get(i).values().t());
            }
            return changes;
        }

        /** Equation 30 of docs/methods/anova.md, less what does not depend on K. */
        @Override
        public DoubleSupplier logLikelihood(Batch covariance, double shift) {
            IntSupplier priorFailures = workspace.choleskyLater(covariance, shift, root);
            List<DoubleSupplier> ofParts = new ArrayList<>();
            for (Part part : parts) {
                Batch scaled = part.scaled();
                workspace.product(part.regressors().stacked(), root.upper().t(), scaled.stacked());
                if (part.isShort()) {
                    workspace.product(scaled, scaled.t(), part.factors().upper());
                    workspace.copy(part.values(), part.solved());
                } else {
                    workspace.product(scaled.t(), scaled, part.factors().upper());
                    workspace.product(scaled.t(), part.values(), part.solved());
                }
                IntSupplier failures = workspace.choleskyLater(part.factors(), 1, part.factors());
                workspace.solveLeft(part.factors().t(), part.solved());
                DoubleSupplier norm = workspace.squaredNormLater(part.solved().stacked());
                DoubleSupplier logDeterminant = workspace.logDeterminantLater(part.factors());
                ofParts.add(() -> priorFailures.getAsInt() + failures.getAsInt() > 0
                        ? Double.NEGATIVE_INFINITY
                        : ((part.isShort() ? -1 : 1) * norm.getAsDouble() - logDeterminant.getAsDouble()) / 2);
            }
            return Sums.later(ofParts);
        }

        @Override
        public DoubleSupplier logLikelihoodOfZero() {
            DoubleSupplier norm = Sums.later(parts.stream()
                    .filter(Part::isShort)
                    .map(part -> workspace.squaredNormLater(part.values().stacked()))
                    .toList());
            return () -> -norm.getAsDouble() / 2;
        }

        /** A short level corrects a draw from the prior, and a long one draws from its precision. */
        @Override
        public void drawFunctions(Batch covariance, double shift, Batch functions) {
            for (Part part : parts) {
                Batch noise = part.noise();
                normals.fill(noise);
                if (part.isShort()) {
                    normals.fill(part.draws());
                    workspace.product(-1, part.scaled(), part.draws().t(), 1, noise);
                    workspace.solveLeft(part.factors().t(), noise);
                }
                workspace.add(1, part.solved(), noise);
                workspace.solveLeft(part.factors(), noise);
                if (part.isShort()) {
                    workspace.product(1, noise.t(), part.scaled(), 1, part.draws());
                } else {
                    workspace.product(unit, noise.t(), part.draws());
                }
            }
            workspace.gather(draws, places, null, ordered);
            workspace.product(ordered, root.upper(), functions);
        }
    }
}
