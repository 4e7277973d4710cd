package org.curvewise.linalg.check;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.PointColumns;
import org.curvewise.linalg.Workspace;

/** Checks of the operations of Vecchia's approximation, with padding and with points that have no list. */
final class SparseChecks {
    static final List<Check> ALL = List.of(
            new Check("conditioning on neighbours", SparseChecks::conditioning),
            new Check("sparse products", SparseChecks::products),
            new Check("sparse Gram products", SparseChecks::grams),
            new Check("sparse solves", SparseChecks::solves),
            new Check("sparse solves with wide levels", SparseChecks::wideSolves),
            new Check("mixtures of matrices", SparseChecks::mixtures));

    private static final int LONGEST_LIST = 101;
    private static final int MOST_COLUMNS = 49;
    private static final int MOST_POINTS = 64;
    private static final int MOST_WIDE_POINTS = 800;

    private SparseChecks() {}

    /** W as lists of columns and their weights. */
    private record Sparse(int points, int length, int[] lists, Matrices weights) {
        static Sparse random(CheckRun run, int points, int length) {
            int[] order = IntStream.range(0, points).toArray();
            for (int i = 1; i < points; i++) {
                int other = run.below(i + 1);
                order[i] = order[other];
                order[other] = i;
            }
            int given = run.coin() ? 0 : run.below(points);
            int[] lists = new int[(points - given) * length];
            Arrays.setAll(lists, at -> {
                int place = given + at / length;
                boolean own = at % length == length - 1;
                return own ? order[place] : place == 0 || run.below(5) == 0 ? -1 : order[run.below(place)];
            });
            Matrices uniform = run.uniform(1, points - given, length);
            return new Sparse(
                    points,
                    length,
                    lists,
                    uniform.with(
                            (m, i, j) -> j == length - 1 ? 2 + uniform.at(0, i, j) : uniform.at(0, i, j) / length));
        }

        Neighbourhoods store(CheckRun run) {
            return run.workspace().neighbourhoods(points, length, lists);
        }

        /** The whole matrix, with a given value on the diagonal where a point has no list. */
        Matrices dense(double elsewhere) {
            double[] values = new double[points * points];
            IntStream.range(0, points).forEach(i -> values[i * points + i] = elsewhere);
            for (int at = 0; at < lists.length; at++) {
                int own = lists[at / length * length + length - 1];
                if (lists[at] >= 0) {
                    values[own * points + lists[at]] += weights.values()[at] - (lists[at] == own ? elsewhere : 0);
                }
            }
            return new Matrices(1, points, points, values);
        }
    }

    private static void conditioning(CheckRun run, int size) {
        int length = Math.min(size, LONGEST_LIST);
        PointColumns columns = new PointColumns(run.below(3), run.below(3), 1 + run.below(3));
        Correlation shape = Correlation.matern(run.coin() ? 0.5 : 2.5);
        Matrices uniform = run.uniform(1, Math.min(run.anySize(), MOST_POINTS), columns.count());
        Matrices points = uniform.with((m, i, j) -> uniform.at(0, i, j) + (j == 0 ? 2 : 0));
        int[] lists = Sparse.random(run, points.rows(), length).lists();
        int count = lists.length / length;
        Matrices covariances = Matrices.of(count, length, length, (m, i, j) -> {
            int first = lists[m * length + i];
            int second = lists[m * length + j];
            double noise = i != j ? 0 : first < 0 ? 1 : points.at(0, first, 0);
            return noise + (first < 0 || second < 0 ? 0 : covariance(shape, columns, points, first, second));
        });
        Batch out = run.blank(1, count, length);
        int failures = run.workspace()
                .condition(shape, columns, run.place(points), run.workspace().indices(count, lists), out);
        run.require(failures == 0, "conditioning failed on covariances that are positive definite");
        run.expect("conditioning", out, lastRowsOfInverseFactors(covariances), 1e-10);

        Batch failed = run.blank(1, 1, 2);
        Batch negative = run.place(Matrices.of(1, 2, 1, (m, i, j) -> -1));
        failures = run.workspace()
                .condition(
                        shape,
                        new PointColumns(0, 0, 1),
                        negative,
                        run.workspace().indices(1, new int[] {0, 1}),
                        failed);
        run.require(failures == 1, "conditioning did not count a covariance that is not positive definite");
        run.expect("failed conditioning", failed, Matrices.of(1, 1, 2, (m, i, j) -> j));
    }

    private static double covariance(Correlation shape, PointColumns columns, Matrices points, int first, int second) {
        double sum = IntStream.rangeClosed(1, columns.features())
                .mapToDouble(k -> points.at(0, first, k) * points.at(0, second, k))
                .sum();
        for (int component = 0; component < columns.components(); component++) {
            int size = columns.size(component);
            double squares = IntStream.rangeClosed(size + 1, size + columns.dimension())
                    .mapToDouble(k -> Math.pow(points.at(0, first, k) - points.at(0, second, k), 2))
                    .sum();
            sum += points.at(0, first, size) * points.at(0, second, size) * shape.at(Math.sqrt(squares));
        }
        return sum;
    }

    /** Sweeps out every point but the last, which leaves its regression on them and the variance about that. */
    private static Matrices lastRowsOfInverseFactors(Matrices covariances) {
        int order = covariances.rows();
        int last = order - 1;
        double[] rows = new double[covariances.count() * order];
        for (int m = 0; m < covariances.count(); m++) {
            double[] c = Arrays.copyOfRange(covariances.values(), m * order * order, (m + 1) * order * order);
            for (int pivot = 0; pivot < last; pivot++) {
                for (int i = 0; i < order; i++) {
                    double multiple = i == pivot ? 0 : c[i * order + pivot] / c[pivot * order + pivot];
                    for (int j = 0; j < order; j++) {
                        c[i * order + j] -= multiple * c[pivot * order + j];
                    }
                }
            }
            for (int i = 0; i < order; i++) {
                double weight = i == last ? 1 : -c[i * order + last] / c[i * order + i];
                rows[m * order + i] = weight / Math.sqrt(c[last * order + last]);
            }
        }
        return new Matrices(1, covariances.count(), order, rows);
    }

    private static void products(CheckRun run, int size) {
        for (boolean transposed : new boolean[] {false, true}) {
            Sparse sparse = Sparse.random(run, size, Math.min(run.anySize(), LONGEST_LIST));
            Matrices source = run.uniform(run.oneOr(3), size, Math.min(run.anySize(), MOST_COLUMNS));
            Batch weights = run.place(sparse.weights());
            Batch out = run.blank(source.count(), size, source.columns());
            run.workspace()
                    .sparseProduct(transposed ? weights.t() : weights, sparse.store(run), run.place(source), out);
            Matrices dense = sparse.dense(0);
            run.expect("a sparse product", out, (transposed ? dense.transposed() : dense).times(source));
        }
    }

    private static void grams(CheckRun run, int size) {
        Workspace workspace = run.workspace();
        Sparse sparse = Sparse.random(run, size, Math.min(run.anySize(), LONGEST_LIST));
        Matrices source = run.uniform(run.oneOr(3), size, Math.min(run.anySize(), MOST_COLUMNS));
        Batch scratch = workspace.allocate(source.count(), size, source.columns());
        Batch out = run.blank(source.count(), size, source.columns());
        double squares =
                workspace.sparseGram(run.place(sparse.weights()), sparse.store(run), run.place(source), scratch, out);
        Matrices white = sparse.dense(0).times(source);
        double due = Arrays.stream(white.values()).map(value -> value * value).sum();
        run.expectValues(
                "the squares of a sparse product", new double[] {squares}, Matrices.of(1, 1, 1, (m, i, j) -> due));
        run.expect("a sparse Gram product", out, sparse.dense(0).transposed().times(white));
    }

    private static void solves(CheckRun run, int size) {
        for (boolean transposed : new boolean[] {false, true}) {
            Sparse sparse = Sparse.random(run, size, Math.min(run.anySize(), LONGEST_LIST));
            solve(run, sparse, transposed, Math.min(run.anySize(), size < 64 ? MOST_COLUMNS : 3));
        }
    }

    /** Many points with short lists, so that some levels have more rows than a GPU's block has threads. */
    private static void wideSolves(CheckRun run, int size) {
        for (boolean transposed : new boolean[] {false, true}) {
            solve(run, Sparse.random(run, Math.min(24 * size, MOST_WIDE_POINTS), 2), transposed, run.oneOr(2));
        }
    }

    private static void solve(CheckRun run, Sparse sparse, boolean transposed, int columns) {
        Matrices solution = run.uniform(run.oneOr(2), sparse.points(), columns);
        Matrices dense = sparse.dense(1);
        Batch weights = run.place(sparse.weights());
        Batch values = run.place((transposed ? dense.transposed() : dense).times(solution));
        run.workspace().sparseSolve(transposed ? weights.t() : weights, sparse.store(run), values);
        run.expect("a sparse solve", values, solution);
    }

    private static void mixtures(CheckRun run, int size) {
        for (double beta : new double[] {0, -0.5}) {
            int columns = Math.min(run.anySize(), MOST_COLUMNS);
            Matrices source = run.uniform(1 + run.below(6), size, columns);
            Matrices before = run.uniform(1 + run.below(6), size, columns);
            Matrices weights = run.uniform(1, before.count(), source.count());
            Batch out = beta == 0 ? run.blank(before.count(), size, columns) : run.place(before);
            run.workspace().mix(run.place(weights), run.place(source), beta, out);
            run.expect(
                    "a mixture",
                    out,
                    before.with((m, i, j) -> beta * before.at(m, i, j)
                            + IntStream.range(0, source.count())
                                    .mapToDouble(k -> weights.at(0, m, k) * source.at(k, i, j))
                                    .sum()));
        }
    }
}
