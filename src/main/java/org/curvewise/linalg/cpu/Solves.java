package org.curvewise.linalg.cpu;

import static org.curvewise.linalg.cpu.Kernels.TILE_ROWS;

/** Triangular solves on one matrix. */
final class Solves {
    private static final int BLOCK = 48;
    private static final int SHORT_ROW = 32;

    private final Kernels kernels;
    private final Products products;

    Solves(Kernels kernels, Products products) {
        this.kernels = kernels;
        this.products = products;
    }

    /** X = L⁻¹·X for a lower triangle L. */
    void forward(int order, int columns, Operand l, Operand x) {
        for (int top = 0; top < order; top += BLOCK) {
            int bottom = Math.min(order, top + BLOCK);
            products.multiply(bottom - top, columns, top, -1, l.from(top, 0, 0), x.from(0, 0, 0), 1, x.from(top, 0, 0));
            for (int i = top; i < bottom; i += TILE_ROWS) {
                int rows = Math.min(TILE_ROWS, bottom - i);
                products.subtractFromStrip(
                        rows,
                        0,
                        columns,
                        i - top,
                        l.values(),
                        l.index(i, top),
                        l.row(),
                        l.step(),
                        x.values(),
                        x.index(top, 0),
                        x.index(i, 0),
                        x.row());
                kernels.substitute(
                        rows,
                        columns,
                        l.values(),
                        l.index(i, i),
                        l.row(),
                        l.step(),
                        x.values(),
                        x.index(i, 0),
                        x.row());
            }
        }
    }

    /** X = U⁻¹·X for an upper triangle U. If X is upper triangular it stays so, and its zeros are skipped. */
    void backward(int order, int columns, Operand u, Operand x) {
        boolean upper = x.triangle() > 0;
        for (int top = (order - 1) / BLOCK * BLOCK; top >= 0; top -= BLOCK) {
            int bottom = Math.min(order, top + BLOCK);
            int skip = upper ? bottom : 0;
            if (skip < columns) {
                products.multiply(
                        bottom - top,
                        columns - skip,
                        order - bottom,
                        -1,
                        u.from(top, bottom, 0),
                        x.from(bottom, skip, x.triangle()),
                        1,
                        x.from(top, skip, 0));
            }
            for (int i = (bottom - 1) & -TILE_ROWS; i >= top; i -= TILE_ROWS) {
                int rows = Math.min(TILE_ROWS, bottom - i);
                int last = i + rows - 1;
                int left = upper ? i & -kernels.lanes() : 0;
                products.subtractFromStrip(
                        rows,
                        left,
                        columns,
                        bottom - last - 1,
                        u.values(),
                        u.index(i, last + 1),
                        u.row(),
                        u.step(),
                        x.values(),
                        x.index(last + 1, 0),
                        x.index(i, 0),
                        x.row());
                kernels.substitute(
                        rows,
                        columns - left,
                        u.values(),
                        u.index(last, last),
                        -u.row(),
                        -u.step(),
                        x.values(),
                        x.index(last, left),
                        -x.row());
            }
        }
    }

    /** x = x·U⁻¹ for one row x. */
    void rowForward(int order, double[] u, int uAt, int pitch, double[] x, int at) {
        for (int j = 0; j < order; j++) {
            int row = uAt + j * pitch;
            double value = x[at + j] * (1 / u[row + j]);
            x[at + j] = value;
            if (order - j > SHORT_ROW) {
                kernels.combine(order - j - 1, -value, u, row + j + 1, 1, x, at + j + 1, x, at + j + 1);
            } else {
                for (int k = j + 1; k < order; k++) {
                    x[at + k] -= value * u[row + k];
                }
            }
        }
    }

    /** x = x·U⁻ᵀ for one row x. */
    void rowBackward(int order, double[] u, int uAt, int pitch, double[] x, int at) {
        for (int j = order - 1; j >= 0; j--) {
            int row = uAt + j * pitch;
            double value = x[at + j];
            if (order - j > SHORT_ROW) {
                value -= kernels.dot(order - j - 1, u, row + j + 1, x, at + j + 1);
            } else {
                for (int k = order - 1; k > j; k--) {
                    value -= u[row + k] * x[at + k];
                }
            }
            x[at + j] = value * (1 / u[row + j]);
        }
    }
}
