package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * The evidence on a term's functions in rows that are ZF plus independent noise of one covariance N. The rows are the
 * curves of a common grid, or the levels of a random term.
 *
 * <p>The functions are first turned so that the columns of Z are orthogonal, which leaves their prior as it is. The
 * rows' projection on column j is then the free function j plus an independent N(0, N/λⱼ) error. So the marginal
 * likelihood takes one factorisation for each distinct λ, and just one in a balanced design.
 */
final class LeastSquares {
    private final int size;

    /** Finds the estimates from the rows. */
    private final Estimator estimator;

    /** √λ for each function, q x 1. */
    private final Batch roots;

    /** 1/√λ for each function, q x 1. */
    private final Batch inverseRoots;

    /** The functions in groups of equal λ, with the smaller groups first. */
    private final List<List<Integer>> groups = new ArrayList<>();

    private final double[] information;

    /** The functions in the order of their groups; and each one's place in that order. */
    private final Indices sorted;

    private final Indices places;

    /** Qᵀ, q x q, which makes the columns of ZQ orthogonal; or null if those of Z are. */
    private final @Nullable Batch rotation;

    private interface Estimator {
        void estimate(Workspace workspace, Batch rows, Batch out);
    }

    LeastSquares(Workspace workspace, TermWeights given) {
        size = given.size();
        TermWeights weights = given;
        if (given instanceof TermWeights.Columns plain && !plain.isOrthogonal()) {
            List<double[]> rows = plain.rotation();
            weights = plain.turned(rows);
            rotation = workspace.matrix(
                    size, size, rows.stream().flatMapToDouble(Arrays::stream).toArray());
        } else {
            rotation = null;
        }
        information = weights.information();
        if (weights instanceof TermWeights.ByLevel levels) {
            estimator = new LevelMeans(workspace, levels)::of;
        } else {
            double[] byRow = ((TermWeights.Columns) weights).byRow();
            Arrays.setAll(byRow, i -> byRow[i] / information[i % size]);
            Batch averaging = workspace.matrix(weights.rows(), size, byRow);
            estimator = (own, rows, out) -> own.product(averaging.t(), rows, out);
        }
        roots = workspace.matrix(
                size, 1, Arrays.stream(information).map(Math::sqrt).toArray());
        inverseRoots = workspace.matrix(
                size,
                1,
                Arrays.stream(information).map(value -> 1 / Math.sqrt(value)).toArray());
        double last = 0;
        for (int j : IntStream.range(0, size)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> information[j]))
                .toList()) {
            if (information[j] > last * (1 + 1e-9)) {
                groups.add(new ArrayList<>());
                last = information[j];
            }
            groups.get(groups.size() - 1).add(j);
        }
        groups.sort(Comparator.comparingInt(List::size));
        int[] order = groups.stream().flatMap(List::stream).mapToInt(j -> j).toArray();
        int[] inverse = new int[size];
        IntStream.range(0, size).forEach(place -> inverse[order[place]] = place);
        sorted = workspace.indices(1, order);
        places = workspace.indices(1, inverse);
    }

    /** The number of factorisations in one likelihood. */
    int groups() {
        return groups.size();
    }

    /**
     * The noise of the rows, and scratch that all the terms in those rows share.
     *
     * @param covariance N, p x p, upper triangle
     * @param factor its Cholesky factor, p x p
     * @param priorFactor the Cholesky factor of K, p x p
     * @param factors the Cholesky factor of S = K + N/λ, p x p for each group of the term with the most
     */
    record Noise(Batch covariance, Batch factor, Batch priorFactor, Batch factors) {
        static Noise allocate(Workspace workspace, int points, Stream<LeastSquares> terms) {
            return new Noise(
                    workspace.matrix(points, points),
                    workspace.matrix(points, points),
                    workspace.matrix(points, points),
                    workspace.allocate(
                            terms.mapToInt(LeastSquares::groups).max().orElse(1), points, points));
        }
    }

    /**
     * Consecutive groups of one size, which one call solves.
     *
     * @param rows their rows, as a matrix of p columns for each group
     * @param factors their factors of S, p x p each
     */
    private record Run(Batch rows, Batch factors) {}

    /** One chain's estimates, with their scratch. */
    final class Estimates implements Evidence {
        private final Workspace workspace;
        private final Normals normals;
        private final Noise noise;

        /** The least-squares estimates gⱼ of the free functions, q x p. */
        private final Batch estimates;

        /** gⱼ less a simulated copy of it, q x p. */
        private final Batch misfit;

        /** Rows in the order of their groups, q x p. It also holds standard normal draws. */
        private final Batch grouped;

        /** The Cholesky factor of S, p x p for each group. */
        private final Batch factors;

        private final List<Batch> eachFactor;
        private final List<Run> runs = new ArrayList<>();

        Estimates(Workspace workspace, Normals normals, Noise noise) {
            this.workspace = workspace;
            this.normals = normals;
            this.noise = noise;
            int points = noise.factor().rows();
            estimates = workspace.matrix(size, points);
            misfit = workspace.matrix(size, points);
            grouped = workspace.matrix(size, points);
            factors = noise.factors().slice(0, groups.size());
            eachFactor = IntStream.range(0, groups.size())
                    .mapToObj(group -> noise.factors().slice(group, 1))
                    .toList();
            for (int group = 0, row = 0; group < groups.size(); ) {
                int height = groups.get(group).size();
                int count = (int)
                        groups.stream().filter(each -> each.size() == height).count();
                runs.add(new Run(grouped.rowRange(row, count * height).regroup(height), factors.slice(group, count)));
                group += count;
                row += count * height;
            }
        }

        /** Estimates each free function from some rows. Equation 16 of docs/methods/anova.md. */
        Evidence gather(Batch rows) {
            estimator.estimate(workspace, rows, estimates);
            return this;
        }

        /** The estimates are independent, each with the covariance K + N/λ. Equation 17 of docs/methods/anova.md. */
        @Override
        public DoubleSupplier logLikelihood(Batch covariance, double shift) {
            for (int group = 0; group < groups.size(); group++) {
                double weight = 1 / information[groups.get(group).get(0)];
                workspace.combine(
                        1,
                        covariance,
                        weight,
                        noise.covariance(),
                        eachFactor.get(group).upper());
            }
            IntSupplier failures = workspace.choleskyLater(factors, shift, factors.upper());
            workspace.gather(estimates, sorted, null, grouped);
            runs.forEach(run -> workspace.solveRight(run.rows(), run.factors()));
            double[] logs = new double[groups.size()];
            workspace.logDeterminantsLater(factors, logs);
            DoubleSupplier norm = workspace.squaredNormLater(grouped);
            return () -> {
                double deviance = norm.getAsDouble();
                for (int group = 0; group < groups.size(); group++) {
                    deviance += groups.get(group).size() * logs[group];
                }
                return failures.getAsInt() > 0 ? Double.NEGATIVE_INFINITY : -deviance / 2;
            };
        }

        @Override
        public DoubleSupplier logLikelihoodOfZero() {
            workspace.multiplyEntries(1, estimates, roots, 0, misfit);
            workspace.solveRight(misfit, noise.factor());
            double logInformation =
                    misfit.columns() * Arrays.stream(information).map(Math::log).sum();
            DoubleSupplier norm = workspace.squaredNormLater(misfit);
            DoubleSupplier logDeterminant = workspace.logDeterminantLater(noise.factor());
            return () -> -(norm.getAsDouble() + size * logDeterminant.getAsDouble() - logInformation) / 2;
        }

        /**
         * Corrects a draw from the prior by what it fails to explain, which inverts no prior covariance.
         * Equation 18 of docs/methods/anova.md.
         */
        @Override
        public void drawFunctions(Batch covariance, double shift, Batch functions) {
            Batch priorFactor = noise.priorFactor();
            workspace.factor(covariance, shift, priorFactor);
            normals.fill(grouped);
            workspace.product(grouped, priorFactor.upper(), functions);
            normals.fill(grouped);
            workspace.multiplyEntries(1, grouped, inverseRoots, 0, grouped);
            workspace.combine(1, estimates, -1, functions, misfit);
            workspace.product(-1, grouped, noise.factor().upper(), 1, misfit);
            workspace.gather(misfit, sorted, null, grouped);
            runs.forEach(run -> workspace.solveFactored(run.rows(), run.factors()));
            workspace.gather(grouped, places, null, misfit);
            workspace.product(misfit, priorFactor.upper().t(), grouped);
            workspace.product(1, grouped, priorFactor.upper(), 1, functions);
            if (rotation != null) {
                workspace.copy(functions, misfit);
                workspace.product(rotation.t(), misfit, functions);
            }
        }
    }
}
