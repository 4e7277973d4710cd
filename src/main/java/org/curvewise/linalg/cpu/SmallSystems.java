package org.curvewise.linalg.cpu;

import java.util.Arrays;
import org.curvewise.linalg.LogProduct;

/**
 * Many small systems at once, one in each vector lane. A run holds one entry of each; a place is where a run starts.
 */
final class SmallSystems {
    private final Kernels kernels;
    private final int order;
    private final int mostFactors;
    private final int run;

    /** The places from one row of the matrix, or one factor, to the next. Each has one run more than the order. */
    private final int row;

    private final int zero;
    private final int one;
    private final int squares;
    private final int pull;
    private final int matrix;
    private final int inverse;
    private final int vector;
    private final int white;
    private final int parameters;
    private final int slopes;
    private final double[] values;
    private final double[] logDeterminants;

    SmallSystems(Kernels kernels, int order, int mostFactors) {
        this.kernels = kernels;
        this.order = order;
        this.mostFactors = mostFactors;
        run = Kernels.RUN_VECTORS * kernels.lanes();
        row = (order + 1) * run;
        zero = HostRows.ORIGIN;
        one = zero + run;
        squares = one + run;
        pull = squares + run;
        matrix = pull + run;
        inverse = matrix + order * row;
        vector = inverse + order * row;
        white = vector + row;
        slopes = white + row;
        parameters = slopes + row;
        values = new double[parameters + mostFactors * row];
        Arrays.fill(values, one, one + run, 1);
        logDeterminants = new double[run];
    }

    boolean fits(int wantedOrder, int factors) {
        return wantedOrder == order && factors <= mostFactors;
    }

    /** See {@link Operations#solveColumns}. */
    void solve(Operand systems, Operand noise, Operand out, int columns) {
        for (int left = 0; left < columns; left += run) {
            int width = Math.min(run, columns - left);
            loadSystem(systems, left, width);
            whiten();
            for (int i = 0; i < order; i++) {
                load(noise, i, left, width, pull);
                kernels.sumRuns(values, white + i * run, white + i * run, 1, 1, pull, run, one, run, one);
            }
            finish();
            for (int i = 0; i < order; i++) {
                for (int j = 0; j < order; j++) {
                    store(at(matrix, i, j), out, i * order + j, left, width);
                }
                store(vector + i * run, out, order * order + i, left, width);
            }
            for (int lane = 0; lane < width; lane++) {
                out.values()[out.index(order * (order + 1), left + lane)] =
                        (values[squares + lane] - logDeterminants[lane]) / 2;
            }
        }
    }

    /** See {@link Operations#scoreColumns}. */
    void score(int factors, Operand given, Operand evidence, Operand out, int columns) {
        int end = factors * (order + 1);
        for (int left = 0; left < columns; left += run) {
            int width = Math.min(run, columns - left);
            loadSystem(evidence, left, width);
            for (int i = 0; i < end; i++) {
                load(given, i, left, width, parameters + i * run);
            }
            for (int i = 0; i < order; i++) {
                for (int j = i; j <= order; j++) {
                    int place = j < order ? at(matrix, i, j) : vector + i * run;
                    kernels.sumRuns(
                            values,
                            place,
                            place,
                            j < order ? 1 : -1,
                            factors,
                            parameters + i * run,
                            row,
                            parameters + j * run,
                            row,
                            one);
                }
            }
            whiten();
            finish();
            storeSlopes(factors, out, left, width);
            for (int lane = 0; lane < width; lane++) {
                out.values()[out.index(end, left + lane)] = evidence.values()[
                                evidence.index(order * (order + 1), left + lane)]
                        - (values[squares + lane] + logDeterminants[lane]) / 2;
            }
        }
    }

    /** With α = A⁻¹r, the slope of a factor's loadings λ is α(λ·α + ψ) − A⁻¹λ: one sum, with −α as a further column. */
    private void storeSlopes(int factors, Operand out, int left, int width) {
        for (int i = 0; i < order; i++) {
            kernels.sumRuns(values, at(matrix, i, order), zero, -1, 1, vector + i * run, run, one, run, one);
        }
        for (int factor = 0; factor < factors; factor++) {
            int loadings = parameters + factor * row;
            int mean = loadings + order * run;
            kernels.sumRuns(values, slopes + order * run, zero, 1, order, loadings, run, vector, run, one);
            kernels.sumRuns(values, mean, mean, 1, 1, slopes + order * run, run, one, run, one);
            for (int i = 0; i < order; i++) {
                kernels.sumRuns(
                        values, slopes + i * run, zero, -1, order + 1, at(matrix, i, 0), run, loadings, run, one);
            }
            for (int i = 0; i <= order; i++) {
                store(slopes + i * run, out, factor * (order + 1) + i, left, width);
            }
        }
    }

    /** Factors the matrix, inverts the factor, and whitens the vector. */
    private void whiten() {
        factor();
        for (int i = order - 2; i >= 0; i--) {
            for (int j = i + 1; j < order; j++) {
                kernels.sumRuns(
                        values,
                        at(inverse, i, j),
                        zero,
                        -1,
                        j - i,
                        at(matrix, i, i + 1),
                        run,
                        at(inverse, i + 1, j),
                        row,
                        at(inverse, i, i));
            }
        }
        for (int j = 0; j < order; j++) {
            kernels.sumRuns(values, white + j * run, zero, 1, j + 1, vector, run, at(inverse, 0, j), row, one);
        }
        kernels.sumRuns(values, squares, zero, 1, order, white, run, white, run, one);
        for (int lane = 0; lane < run; lane++) {
            LogProduct diagonal = new LogProduct();
            for (int i = 0; i < order; i++) {
                diagonal.times(values[at(inverse, i, i) + lane]);
            }
            logDeterminants[lane] = -2 * diagonal.log();
        }
    }

    /** Leaves the factor above the diagonal, the squared pivots on it, and the inverse's diagonal. */
    private void factor() {
        for (int i = 0; i < order; i++) {
            int pivot = at(matrix, i, i);
            int reciprocal = at(inverse, i, i);
            int above = at(matrix, 0, i);
            kernels.sumRuns(values, pivot, pivot, -1, i, above, row, above, row, one);
            kernels.inverseRoots(values, pivot, reciprocal);
            for (int j = 1; j < order - i; j++) {
                kernels.sumRuns(
                        values, pivot + j * run, pivot + j * run, -1, i, above, row, above + j * run, row, reciprocal);
            }
        }
    }

    /** Replaces the matrix by its whole inverse, and the vector by the solution. */
    private void finish() {
        for (int i = 0; i < order; i++) {
            kernels.sumRuns(
                    values, vector + i * run, zero, 1, order - i, at(inverse, i, i), run, white + i * run, run, one);
            for (int j = i; j < order; j++) {
                kernels.sumRuns(
                        values,
                        at(matrix, i, j),
                        zero,
                        1,
                        order - j,
                        at(inverse, i, j),
                        run,
                        at(inverse, j, j),
                        run,
                        one);
                System.arraycopy(values, at(matrix, i, j), values, at(matrix, j, i), run);
            }
        }
    }

    private int at(int square, int i, int j) {
        return square + i * row + j * run;
    }

    private void loadSystem(Operand source, int left, int width) {
        for (int i = 0; i < order; i++) {
            for (int j = i; j < order; j++) {
                load(source, i * order + j, left, width, at(matrix, i, j));
            }
            load(source, order * order + i, left, width, vector + i * run);
        }
    }

    /** Lanes past the last column repeat it, so that they hold nothing slow to compute with. */
    private void load(Operand source, int sourceRow, int left, int width, int place) {
        System.arraycopy(source.values(), source.index(sourceRow, left), values, place, width);
        if (width < run) {
            Arrays.fill(values, place + width, place + run, values[place]);
        }
    }

    private void store(int place, Operand target, int targetRow, int left, int width) {
        System.arraycopy(values, place, target.values(), target.index(targetRow, left), width);
    }
}
