package org.curvewise.linalg.cpu;

import java.util.Arrays;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Operations;
import org.curvewise.linalg.PointColumns;

/**
 * Builds, factors and solves the covariances of many lists of points, one in each vector lane, so that they never leave
 * the cache. A run holds one entry of each; a place is where a run starts.
 */
final class LocalRegressions {
    private final Kernels kernels;
    private final Correlation shape;
    private final PointColumns columns;
    private final int order;
    private final int run;

    /** The places from one point's columns to the next point's. */
    private final int pointStep;

    private final int zero;
    private final int one;

    /** The columns of each point of the lists. */
    private final int gathered;

    /** One column of a component's correlations, and at the end the weights. */
    private final int column;

    /** The reciprocals of the factor's diagonal. */
    private final int reciprocals;

    /** The upper triangle of the factor U, column by column. */
    private final int triangle;

    private final double[] values;

    /** Where each lane's row of the table of points starts. */
    private final int[] starts;

    LocalRegressions(Kernels kernels, Correlation shape, PointColumns columns, int order) {
        this.kernels = kernels;
        this.shape = shape;
        this.columns = columns;
        this.order = order;
        run = Kernels.RUN_VECTORS * kernels.lanes();
        pointStep = columns.count() * run;
        zero = HostRows.ORIGIN;
        one = zero + run;
        gathered = one + run;
        column = gathered + order * pointStep;
        reciprocals = column + order * run;
        triangle = reciprocals + order * run;
        starts = new int[run];
        values = new double[at(0, order)];
        Arrays.fill(values, one, one + run, 1);
    }

    private int at(int i, int j) {
        return triangle + (j * (j + 1) / 2 + i) * run;
    }

    private int of(int point, int pointColumn) {
        return gathered + point * pointStep + pointColumn * run;
    }

    /**
     * Writes some rows of {@link Operations#condition}.
     *
     * @return the number of covariances that were not positive definite
     */
    int regress(Operand points, int[] lists, int from, int to, Operand out) {
        int failures = 0;
        for (int first = from; first < to; first += run) {
            int count = Math.min(run, to - first);
            gather(points, lists, first, count);
            for (int j = 0; j < order; j++) {
                build(j);
                factor(j);
            }
            solve();
            failures += store(out, first, count);
        }
        return failures;
    }

    /** Padding becomes a point of noise alone, and so do the lanes past the last list. */
    private void gather(Operand points, int[] lists, int first, int count) {
        double[] table = points.values();
        for (int k = 0; k < order; k++) {
            for (int lane = 0; lane < run; lane++) {
                int point = lane < count ? lists[(first + lane) * order + k] : -1;
                starts[lane] = point < 0 ? -1 : points.index(point, 0);
            }
            // The lanes are innermost, so that their rows are fetched side by side.
            for (int c = 0; c < columns.count(); c++) {
                double padding = c == 0 ? 1 : 0;
                for (int lane = 0, to = of(k, c); lane < run; lane++) {
                    values[to + lane] = starts[lane] < 0 ? padding : table[starts[lane] + c];
                }
            }
        }
    }

    /** Works out column j of the covariances, down to the diagonal. */
    private void build(int j) {
        for (int i = 0; i <= j; i++) {
            kernels.sumRuns(
                    values,
                    at(i, j),
                    i == j ? of(j, 0) : zero,
                    1,
                    columns.features(),
                    of(i, 1),
                    run,
                    of(j, 1),
                    run,
                    one);
        }
        for (int component = 0; component < columns.components(); component++) {
            int size = columns.size(component);
            for (int i = 0; i < j; i++) {
                kernels.distanceRuns(values, column + i * run, columns.dimension(), of(i, size + 1), of(j, size + 1));
            }
            shape.fill(values, column, 1, 1, values, column, j * run);
            System.arraycopy(values, one, values, column + j * run, run);
            for (int i = 0, place = column; i <= j; i++, place += run) {
                kernels.sumRuns(values, place, zero, 1, 1, place, run, of(i, size), run, of(j, size));
            }
            kernels.combine((j + 1) * run, 1, values, column, 1, values, at(0, j), values, at(0, j));
        }
    }

    /** Turns that column into the factor's. The diagonal keeps its square. */
    private void factor(int j) {
        for (int i = 0; i <= j; i++) {
            int multiplier = i < j ? reciprocals + i * run : one;
            kernels.sumRuns(values, at(i, j), at(i, j), -1, i, at(0, i), run, at(0, j), run, multiplier);
        }
        kernels.inverseRoots(values, at(j, j), reciprocals + j * run);
    }

    /** Solves Uw = (0, …, 0, 1), from the last entry up. */
    private void solve() {
        int last = column + (order - 1) * run;
        Arrays.fill(values, column, last, 0);
        System.arraycopy(values, one, values, last, run);
        for (int j = order - 1; j >= 0; j--) {
            int weight = column + j * run;
            kernels.sumRuns(values, weight, weight, 1, 0, one, run, one, run, reciprocals + j * run);
            for (int i = 0, place = column; i < j; i++, place += run) {
                kernels.sumRuns(values, place, place, -1, 1, at(i, j), run, weight, run, one);
            }
        }
    }

    /** A bad pivot leaves NaN, which reaches every later one. */
    private int store(Operand out, int first, int count) {
        int failures = 0;
        for (int lane = 0; lane < count; lane++) {
            boolean factored = Cholesky.isPivot(values[at(order - 1, order - 1) + lane]);
            failures += factored ? 0 : 1;
            for (int k = 0, to = out.index(first + lane, 0); k < order; k++) {
                out.values()[to + k] = factored ? values[column + k * run + lane] : k == order - 1 ? 1 : 0;
            }
        }
        return failures;
    }
}
