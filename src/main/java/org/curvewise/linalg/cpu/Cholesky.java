package org.curvewise.linalg.cpu;

import static org.curvewise.linalg.cpu.Kernels.TILE_ROWS;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;

/** The left-looking Cholesky factorisation of one row-major matrix into its upper factor. */
final class Cholesky {
    /** The largest order at which two matrices fit in the first-level cache, and gain from being factored in step. */
    static final int LARGEST_PAIRED = 40;

    private static final int BLOCK = 48;
    private static final int LARGEST_UNBLOCKED = 128;
    private static final int LARGEST_SERIAL = 640;
    private static final long WAIT_NANOS = 10_000;

    private final Kernels kernels;
    private final Products products;

    private final Workers workers;

    Cholesky(Kernels kernels, Products products, Workers workers) {
        this.workers = workers;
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
        int failure = 0;
        if (order > LARGEST_SERIAL && workers.hasIdle()) {
            failure = pipeline(order, source, inflation, shift, out);
        } else {
            for (int top = 0, block = order <= LARGEST_UNBLOCKED ? order : BLOCK;
                    top < order && failure == 0;
                    top += block) {
                int bottom = Math.min(order, top + block);
                start(top, bottom, order, source, inflation, shift, out);
                subtract(top, bottom, order, 0, top, out);
                failure = strips(top, bottom, order, out.values(), out.at(), out.row(), corner);
            }
        }
        if (failure != 0) {
            setIdentity(order, out);
        }
        return failure;
    }

    static void setIdentity(int order, Operand out) {
        for (int i = 0; i < order; i++) {
            Arrays.fill(out.values(), out.index(i, 0), out.index(i, order), 0);
            out.values()[out.index(i, i)] = 1;
        }
    }

    /**
     * Threads take blocks of rows in turn. Each subtracts the earlier rows as they are finished, so it seldom waits.
     */
    private int pipeline(int order, Operand source, double inflation, double shift, Operand out) {
        AtomicInteger finished = new AtomicInteger();
        AtomicInteger failure = new AtomicInteger();
        workers.forEach((order + BLOCK - 1) / BLOCK, block -> {
            int top = block * BLOCK;
            int bottom = Math.min(order, top + BLOCK);
            try {
                start(top, bottom, order, source, inflation, shift, out);
                for (int from = 0; from < top; from += Products.DEPTH_BLOCK) {
                    int to = Math.min(top, from + Products.DEPTH_BLOCK);
                    while (finished.get() < to) {
                        Workers.checkInterrupt();
                        LockSupport.parkNanos(WAIT_NANOS);
                    }
                    subtract(top, bottom, order, from, to, out);
                }
                failure.compareAndSet(
                        0,
                        strips(
                                top,
                                bottom,
                                order,
                                out.values(),
                                out.at(),
                                out.row(),
                                new double[TILE_ROWS * TILE_ROWS]));
            } finally {
                finished.accumulateAndGet(bottom, Math::max);
            }
        });
        return failure.get();
    }

    /** Copies some rows in. It clears below their diagonal, unless nothing is needed there. */
    private void start(int top, int bottom, int order, Operand source, double inflation, double shift, Operand out) {
        boolean clears = out.triangle() == 0;
        boolean inPlace = source.values() == out.values() && source.at() == out.at();
        for (int i = top; i < bottom && (clears || !inPlace); i++) {
            int j = clears ? 0 : i & -kernels.lanes();
            kernels.startRow(i - j, order - j, source.values(), source.index(i, j), out.values(), out.index(i, j));
        }
        for (int i = top; i < bottom && (inflation != 1 || shift != 0); i++) {
            out.values()[out.index(i, i)] = inflation * out.values()[out.index(i, i)] + shift;
        }
    }

    /** Subtracts the finished rows from {@code from} to {@code to} from a block. */
    private void subtract(int top, int bottom, int order, int from, int to, Operand out) {
        if (to > from) {
            Operand above = out.from(from, top, 0);
            products.multiply(
                    bottom - top, order - top, to - from, -1, above.transposed(), above, 1, out.from(top, top, 1));
        }
    }

    /** Finishes the rows from {@code top} to {@code bottom}, from which all earlier blocks have been subtracted. */
    private int strips(int top, int bottom, int order, double[] u, int at, int pitch, double[] corner) {
        for (int i = top; i < bottom; i += TILE_ROWS) {
            int rows = Math.min(TILE_ROWS, bottom - i);
            subtractAbove(top, i, rows, order, u, at, pitch);
            int failure = pivots(i, rows, u, at, pitch, corner);
            if (failure != 0) {
                return failure;
            }
            finish(i, rows, order, u, at, pitch, corner);
        }
        return 0;
    }

    /**
     * Factors the matrix {@code first} of a batch and the next in step, with the arithmetic of {@link #factor}. One
     * alone leaves the processor waiting for its pivots. The last of an odd number has no partner.
     */
    void factorPair(Batch source, double inflation, double shift, Batch out, int first, Scratch scratch, int[] status) {
        int order = out.rows();
        int end = Math.min(out.count(), first + 2);
        double[] u = HostRows.values(out);
        int pitch = HostRows.pitch(out);
        int start = HostRows.start(out, first);
        int apart = HostRows.start(out, first + 1) - start;
        for (int m = first; m < end; m++) {
            start(0, order, order, Operand.of(source, m), inflation, shift, Operand.of(out, m));
            status[m] = 0;
        }
        for (int i = 0; i < order; i += TILE_ROWS) {
            int rows = Math.min(TILE_ROWS, order - i);
            for (int m = first, at = start; m < end; m++, at += apart) {
                subtractAbove(0, i, rows, order, u, at, pitch);
            }
            for (int m = first, at = start; m < end; m++, at += apart) {
                status[m] = status[m] != 0 ? status[m] : pivots(i, rows, u, at, pitch, scratch.corner(m - first));
            }
            for (int m = first, at = start; m < end; m++, at += apart) {
                finish(i, rows, order, u, at, pitch, scratch.corner(m - first));
            }
        }
        for (int m = first; m < end; m++) {
            if (status[m] != 0) {
                setIdentity(order, Operand.of(out, m));
            }
        }
    }

    /** Subtracts the finished rows from {@code top} on from the strip that starts at row i. */
    private void subtractAbove(int top, int i, int rows, int order, double[] u, int at, int pitch) {
        int above = at + top * pitch;
        int left = i & -kernels.lanes();
        products.subtractFromStrip(rows, left, order, i - top, u, above + i, 1, pitch, u, above, at + i * pitch, pitch);
    }

    /** Works through the strip's triangle, and returns 0 or the order of a leading minor that is not positive. */
    private int pivots(int i, int rows, double[] u, int at, int pitch, double[] corner) {
        int diagonal = at + i * pitch + i;
        int failure = rows == TILE_ROWS ? corner(u, diagonal, pitch, corner) : scalar(rows, u, diagonal, pitch);
        return failure == 0 ? 0 : i + failure;
    }

    private void finish(int i, int rows, int order, double[] u, int at, int pitch, double[] corner) {
        int strip = at + i * pitch;
        if (rows == TILE_ROWS) {
            kernels.finishStrip(i, order, corner, u, strip, pitch);
            return;
        }
        for (int r = 0; r < rows; r++) {
            Arrays.fill(u, strip + r * pitch + (i & -kernels.lanes()), strip + r * pitch + i + r, 0);
        }
    }

    /**
     * Works out the multiples that {@link Kernels#finishStrip} needs, with the same roundings, so that a pivot which is
     * positive here is so there. Each pivot waits for one division, and for no square root.
     */
    private int corner(double[] u, int at, int pitch, double[] corner) {
        double p0 = u[at];
        double a01 = u[at + 1];
        double a02 = u[at + 2];
        double a03 = u[at + 3];
        double inverse = -1 / p0;
        double m01 = a01 * inverse;
        double m02 = a02 * inverse;
        double m03 = a03 * inverse;
        double p1 = kernels.addProduct(u[at + pitch + 1], m01, a01);
        double a12 = kernels.addProduct(u[at + pitch + 2], m01, a02);
        double a13 = kernels.addProduct(u[at + pitch + 3], m01, a03);
        inverse = -1 / p1;
        double m12 = a12 * inverse;
        double m13 = a13 * inverse;
        double p2 = kernels.addProduct(kernels.addProduct(u[at + 2 * pitch + 2], m02, a02), m12, a12);
        double a23 = kernels.addProduct(kernels.addProduct(u[at + 2 * pitch + 3], m02, a03), m12, a13);
        double m23 = -a23 / p2;
        double p3 = kernels.addProduct(
                kernels.addProduct(kernels.addProduct(u[at + 3 * pitch + 3], m03, a03), m13, a13), m23, a23);
        corner[0] = 1 / Math.sqrt(p0);
        corner[1] = m01;
        corner[2] = m02;
        corner[3] = m03;
        corner[5] = 1 / Math.sqrt(p1);
        corner[6] = m12;
        corner[7] = m13;
        corner[10] = 1 / Math.sqrt(p2);
        corner[11] = m23;
        corner[15] = 1 / Math.sqrt(p3);
        return !isPivot(p0) ? 1 : !isPivot(p1) ? 2 : !isPivot(p2) ? 3 : !isPivot(p3) ? 4 : 0;
    }

    static boolean isPivot(double value) {
        return value > 0 && value < Double.POSITIVE_INFINITY;
    }

    private static int scalar(int order, double[] u, int at, int pitch) {
        for (int i = 0; i < order; i++) {
            int row = at + i * pitch;
            double pivot = u[row + i];
            if (!isPivot(pivot)) {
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
