package org.curvewise.linalg.cpu;

import java.util.Arrays;

/** The twin of the vector kernels, for a JVM that cannot run them well. */
final class ScalarKernels implements Kernels {
    private static final int LANES = 2;

    @Override
    public int lanes() {
        return LANES;
    }

    @Override
    public void tile(
            int rows,
            int vectors,
            int depth,
            double alpha,
            double[] a,
            int aAt,
            int aRow,
            int aStep,
            double[] b,
            int bAt,
            int bRow,
            double beta,
            double[] c,
            int cAt,
            int cRow) {
        int a1 = Math.min(1, rows - 1) * aRow;
        int a2 = Math.min(2, rows - 1) * aRow;
        int a3 = (rows - 1) * aRow;
        for (int j = 0; j < vectors * LANES; j += LANES) {
            double c00 = 0;
            double c01 = 0;
            double c10 = 0;
            double c11 = 0;
            double c20 = 0;
            double c21 = 0;
            double c30 = 0;
            double c31 = 0;
            for (int k = 0, p = aAt, q = bAt + j; k < depth; k++, p += aStep, q += bRow) {
                c00 += a[p] * b[q];
                c01 += a[p] * b[q + 1];
                c10 += a[p + a1] * b[q];
                c11 += a[p + a1] * b[q + 1];
                c20 += a[p + a2] * b[q];
                c21 += a[p + a2] * b[q + 1];
                c30 += a[p + a3] * b[q];
                c31 += a[p + a3] * b[q + 1];
            }
            store(alpha * c00, alpha * c01, beta, c, cAt + j);
            if (rows > 1) {
                store(alpha * c10, alpha * c11, beta, c, cAt + j + cRow);
            }
            if (rows > 2) {
                store(alpha * c20, alpha * c21, beta, c, cAt + j + 2 * cRow);
            }
            if (rows > 3) {
                store(alpha * c30, alpha * c31, beta, c, cAt + j + 3 * cRow);
            }
        }
    }

    private static void store(double first, double second, double beta, double[] c, int at) {
        c[at] = beta == 0 ? first : first + beta * c[at];
        c[at + 1] = beta == 0 ? second : second + beta * c[at + 1];
    }

    @Override
    public void substitute(
            int rows, int length, double[] l, int lAt, int lRow, int lStep, double[] x, int xAt, int xRow) {
        for (int i = 0; i < rows; i++) {
            int row = xAt + i * xRow;
            for (int k = 0; k < i; k++) {
                combine(length, -l[lAt + i * lRow + k * lStep], x, xAt + k * xRow, 1, x, row, x, row);
            }
            double inverse = 1 / l[lAt + i * (lRow + lStep)];
            for (int j = row; j < row + length; j++) {
                x[j] *= inverse;
            }
        }
    }

    @Override
    public void combine(
            int length, double alpha, double[] a, int aAt, double beta, double[] b, int bAt, double[] out, int at) {
        for (int i = 0; i < length; i++) {
            out[at + i] = alpha * a[aAt + i] + beta * b[bAt + i];
        }
    }

    @Override
    public void multiplyByConstant(int length, double alpha, double[] a, int aAt, double[] out, int at) {
        for (int i = 0; i < length; i++) {
            out[at + i] = alpha * a[aAt + i];
        }
    }

    @Override
    public double dot(int length, double[] a, int aAt, double[] b, int bAt) {
        double sum = 0;
        for (int i = 0; i < length; i++) {
            sum += a[aAt + i] * b[bAt + i];
        }
        return sum;
    }

    @Override
    public void multiply(
            int length, double alpha, double[] a, int aAt, double[] b, int bAt, double beta, double[] out, int at) {
        for (int i = 0; i < length; i++) {
            double value = alpha * a[aAt + i] * b[bAt + i];
            out[at + i] = beta == 0 ? value : value + beta * out[at + i];
        }
    }

    @Override
    public void subtractRows(int length, double[] x, int weights, double[] u, int uAt, int pitch, int at) {
        for (int k = 0; k < ROW_BLOCK; k++) {
            combine(length, -x[weights + k], u, uAt + k * pitch, 1, x, at, x, at);
        }
    }

    @Override
    public void rotate(int length, double cos, double sin, double[] values, int p, int q) {
        for (int i = 0; i < length; i++) {
            double first = values[p + i];
            values[p + i] = cos * first + sin * values[q + i];
            values[q + i] = cos * values[q + i] - sin * first;
        }
    }

    @Override
    public void sumRuns(
            double[] values,
            int out,
            int start,
            double sign,
            int depth,
            int a,
            int aStep,
            int b,
            int bStep,
            int multiplier) {
        for (int lane = 0; lane < RUN_VECTORS * LANES; lane++) {
            double sum = 0;
            for (int k = 0; k < depth; k++) {
                sum += values[a + k * aStep + lane] * values[b + k * bStep + lane];
            }
            values[out + lane] = (values[start + lane] + sign * sum) * values[multiplier + lane];
        }
    }

    @Override
    public void inverseRoots(double[] values, int in, int out) {
        for (int i = 0; i < RUN_VECTORS * LANES; i++) {
            values[out + i] = 1 / Math.sqrt(values[in + i]);
        }
    }

    @Override
    public int tileVectors() {
        return 3;
    }

    @Override
    public void startRow(int first, int length, double[] source, int from, double[] out, int at) {
        Arrays.fill(out, at, at + first, 0);
        if (length > first) {
            System.arraycopy(source, from + first, out, at + first, length - first);
        }
    }

    @Override
    public void finishStrip(int first, int length, double[] corner, double[] u, int at, int pitch) {
        for (int k = 0; k < TILE_ROWS; k++) {
            int row = at + k * pitch;
            for (int i = k + 1; i < TILE_ROWS; i++) {
                for (int j = first; j < length; j++) {
                    u[at + i * pitch + j] += corner[k * TILE_ROWS + i] * u[row + j];
                }
            }
            for (int j = first & -lanes(); j < length; j++) {
                u[row + j] = j < first + k ? 0 : corner[k * (TILE_ROWS + 1)] * u[row + j];
            }
        }
    }

    @Override
    public double addProduct(double sum, double first, double second) {
        return sum + first * second;
    }

    @Override
    public void sumRows(
            int columns,
            int terms,
            double alpha,
            double[] weights,
            int weightsAt,
            int[] rows,
            int rowsAt,
            double[] table,
            int tableAt,
            int pitch,
            double beta,
            double[] out,
            int at) {
        for (int j = 0; j < columns; j++) {
            out[at + j] = beta == 0 ? 0 : beta * out[at + j];
        }
        for (int k = 0; k < terms; k++) {
            int row = rows[rowsAt + k];
            if (row >= 0) {
                combine(columns, alpha * weights[weightsAt + k], table, tableAt + row * pitch, 1, out, at, out, at);
            }
        }
    }

    @Override
    public void spreadRow(
            int columns,
            int terms,
            double alpha,
            double[] weights,
            int weightsAt,
            int[] rows,
            int rowsAt,
            double[] table,
            int tableAt,
            int pitch,
            double[] source,
            int from) {
        for (int k = 0; k < terms; k++) {
            if (rows[rowsAt + k] >= 0) {
                int at = tableAt + rows[rowsAt + k] * pitch;
                combine(columns, alpha * weights[weightsAt + k], source, from, 1, table, at, table, at);
            }
        }
    }

    @Override
    public void distanceRuns(double[] values, int out, int dimension, int first, int second) {
        int run = RUN_VECTORS * lanes();
        for (int lane = 0; lane < run; lane++) {
            double sum = 0;
            for (int at = lane; at < dimension * run; at += run) {
                double step = values[first + at] - values[second + at];
                sum += step * step;
            }
            values[out + lane] = Math.sqrt(sum);
        }
    }
}
