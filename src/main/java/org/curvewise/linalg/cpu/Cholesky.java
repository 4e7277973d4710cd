package org.curvewise.linalg.cpu;

import static org.curvewise.linalg.cpu.Kernels.TILE_ROWS;

import java.util.Arrays;

/** The left-looking Cholesky factorisation of one row-major matrix into its upper factor. */
final class Cholesky {
    private static final int BLOCK = 48;
    private static final int LARGEST_UNBLOCKED = 128;
    private static final int LARGEST_SCALAR = 6;

    private final Kernels kernels;
    private final Products products;

    Cholesky(Kernels kernels, Products products) {
        this.kernels = kernels;
        this.products = products;
    }

    /**
     * Factors the source, with each diagonal entry d replaced by inflation·d + shift.
     *
     * @param corner scratch for one tile's triangle
     * @return 0, or the order of a leading minor that is not positive; the output is then the identity
     */
    int factor(int order, Operand source, double inflation, double shift, Operand out, double[] corner) {
        double[] u = out.values();
        int block = order <= LARGEST_UNBLOCKED ? order : BLOCK;
        int failure = 0;
        for (int top = 0; top < order && failure == 0; top += block) {
            int bottom = Math.min(order, top + block);
            for (int i = top; i < bottom; i++) {
                System.arraycopy(source.values(), source.index(i, i), u, out.index(i, i), order - i);
                u[out.index(i, i)] = inflation * u[out.index(i, i)] + shift;
            }
            if (top > 0) {
                Operand above = out.from(0, top, 0);
                products.multiply(
                        bottom - top, order - top, top, -1, above.transposed(), above, 1, out.from(top, top, 1));
            }
            failure = order <= LARGEST_SCALAR
                    ? scalar(order, u, out.at(), out.row())
                    : strips(top, bottom, order, u, out.at(), out.row(), corner);
        }
        for (int i = 0; i < order; i++) {
            Arrays.fill(u, out.index(i, 0), out.index(i, failure == 0 ? i : order), 0);
            if (failure != 0) {
                u[out.index(i, i)] = 1;
            }
        }
        return failure;
    }

    /** Finishes the rows from {@code top} to {@code bottom}, from which all earlier blocks have been subtracted. */
    private int strips(int top, int bottom, int order, double[] u, int at, int pitch, double[] corner) {
        int above = at + top * pitch;
        for (int i = top; i < bottom; i += TILE_ROWS) {
            int rows = Math.min(TILE_ROWS, bottom - i);
            int left = i & -kernels.lanes();
            int strip = at + i * pitch;
            products.subtractFromStrip(rows, left, order, i - top, u, above + i, 1, pitch, u, above, strip, pitch);
            for (int r = 0; r < rows; r++) {
                for (int c = r; c < rows; c++) {
                    corner[r * TILE_ROWS + c] = u[strip + r * pitch + i + c];
                }
            }
            int failure = scalar(rows, corner, 0, TILE_ROWS);
            if (failure != 0) {
                return i + failure;
            }
            kernels.substitute(rows, order - left, corner, 0, 1, TILE_ROWS, u, strip + left, pitch);
            for (int r = 0; r < rows; r++) {
                u[strip + r * pitch + i + r] = corner[r * TILE_ROWS + r];
            }
        }
        return 0;
    }

    private static int scalar(int order, double[] u, int at, int pitch) {
        for (int i = 0; i < order; i++) {
            int row = at + i * pitch;
            double pivot = u[row + i];
            if (!(pivot > 0 && pivot < Double.POSITIVE_INFINITY)) {
                return i + 1;
            }
            // The next pivot waits for the division alone, not for the square root as well.
            double inverse = 1 / pivot;
            double root = Math.sqrt(pivot);
            for (int r = i + 1; r < order; r++) {
                double ratio = u[row + r] * inverse;
                for (int c = r; c < order; c++) {
                    u[at + r * pitch + c] -= ratio * u[row + c];
                }
                u[row + r] = ratio * root;
            }
            u[row + i] = root;
        }
        return 0;
    }
}
