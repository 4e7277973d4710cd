package org.curvewise.linalg.cpu;

import static org.curvewise.linalg.cpu.Kernels.TILE_ROWS;

import org.curvewise.linalg.Workers;

/** The matrix product, blocked for the caches around the register tile. Solves and factorisations call it too. */
final class Products {
    /** The multiply-adds below which waking another thread costs more than it saves. */
    static final long PARALLEL_WORK = 3_000_000;

    /** Sums are rounded after so many terms, wherever they are computed. */
    static final int DEPTH_BLOCK = 128;

    private static final int ROW_BLOCK = 256;
    private static final int SHORT_BLOCK = 64;
    private static final int SMALL_FACTOR = 24_000;
    private static final int PANELS_PER_TASK = 2;

    private final Kernels kernels;
    private final Workers workers;
    private final int lanes;
    private final int panel;

    Products(Kernels kernels, Workers workers) {
        this.kernels = kernels;
        this.workers = workers;
        this.lanes = kernels.lanes();
        this.panel = kernels.tileVectors() * lanes;
    }

    /** C = alpha·A·B + beta·C, where A is {@code rows} by {@code depth}, and B and C have contiguous rows. */
    void multiply(int rows, int columns, int depth, double alpha, Operand a, Operand b, double beta, Operand c) {
        if ((long) rows * columns * depth < PARALLEL_WORK || !workers.hasIdle()) {
            part(0, rows, 0, columns, depth, alpha, a, b, beta, c);
            return;
        }
        int width = PANELS_PER_TASK * panel;
        int across = (columns + width - 1) / width;
        int down = (rows + ROW_BLOCK - 1) / ROW_BLOCK;
        workers.forEach(across * down, task -> {
            int top = task / across * ROW_BLOCK;
            int left = task % across * width;
            part(
                    top,
                    Math.min(rows, top + ROW_BLOCK),
                    left,
                    Math.min(columns, left + width),
                    depth,
                    alpha,
                    a,
                    b,
                    beta,
                    c);
        });
    }

    /** A block of A stays in the second-level cache while each panel of B stays in the first. */
    private void part(
            int top,
            int bottom,
            int left,
            int right,
            int depth,
            double alpha,
            Operand a,
            Operand b,
            double beta,
            Operand c) {
        // A small B stays in the second level anyway, and short blocks then pass through A and C nearly in order.
        int height = (long) Math.min(depth, DEPTH_BLOCK) * (right - left) <= SMALL_FACTOR ? SHORT_BLOCK : ROW_BLOCK;
        for (int k = 0; k < depth; k += DEPTH_BLOCK) {
            int kEnd = Math.min(depth, k + DEPTH_BLOCK);
            for (int i = top; i < bottom; i += height) {
                int iEnd = Math.min(bottom, i + height);
                for (int j = left; j < right; j += width(right - j)) {
                    panel(i, iEnd, j, j + width(right - j), k, kEnd, alpha, a, b, k == 0 ? beta : 1, c);
                }
            }
        }
    }

    private void panel(
            int top,
            int bottom,
            int left,
            int right,
            int front,
            int back,
            double alpha,
            Operand a,
            Operand b,
            double beta,
            Operand c) {
        int first = b.triangle() < 0 ? Math.max(front, left) : front;
        int last = b.triangle() > 0 ? Math.min(back, right) : back;
        int end = c.triangle() > 0 ? Math.min(bottom, right) : bottom;
        for (int i = top; i < end; i += TILE_ROWS) {
            int j = c.triangle() > 0 ? Math.max(left, i & -lanes) : left;
            int from = a.triangle() > 0 ? Math.max(first, i) : first;
            int to = a.triangle() < 0 ? Math.min(last, i + TILE_ROWS) : last;
            if (to > from || beta != 1) {
                kernels.tile(
                        Math.min(TILE_ROWS, end - i),
                        vectors(right - j),
                        to - from,
                        alpha,
                        a.values(),
                        a.index(i, from),
                        a.row(),
                        a.step(),
                        b.values(),
                        b.index(from, j),
                        b.row(),
                        beta,
                        c.values(),
                        c.index(i, j),
                        c.row());
            }
        }
    }

    /** Subtracts A·B from a strip of at most one tile's rows, across the columns from {@code left} to {@code right}. */
    void subtractFromStrip(
            int rows,
            int left,
            int right,
            int depth,
            double[] a,
            int aAt,
            int aRow,
            int aStep,
            double[] x,
            int bAt,
            int cAt,
            int pitch) {
        for (int j = left; j < right && depth > 0; j += width(right - j)) {
            int vectors = vectors(width(right - j));
            kernels.tile(rows, vectors, depth, -1, a, aAt, aRow, aStep, x, bAt + j, pitch, 1, x, cAt + j, pitch);
        }
    }

    /** The next panel of so many columns. The last is kept wide, since few sums would wait for each other. */
    private int width(int columns) {
        return columns <= panel ? columns : columns <= panel + lanes ? panel - lanes : panel;
    }

    private int vectors(int columns) {
        return columns > 3 * lanes ? 4 : columns > 2 * lanes ? 3 : columns > lanes ? 2 : 1;
    }

    /** As {@link #multiply}, for a C with very few rows or columns. The rows of A and columns of B are contiguous. */
    void multiplyByDots(int rows, int columns, int depth, double alpha, Operand a, Operand b, double beta, Operand c) {
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                double value = alpha * kernels.dot(depth, a.values(), a.index(i, 0), b.values(), b.index(0, j));
                c.values()[c.index(i, j)] = beta == 0 ? value : value + beta * c.values()[c.index(i, j)];
            }
        }
    }
}
