package org.curvewise.linalg.cpu;

import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The only class that touches the incubating Vector API. It is loaded by name.
 *
 * <p>A tile of 4 rows by 3 vectors needs 16 registers, so it suits AVX2 as well as AVX-512 and NEON. A tile with fewer
 * rows repeats its last row, which removes that edge case: all loads come before any store. The loops are written out
 * because a vector that crosses a call which is not inlined gets boxed. They have no constant stride,
 * since the compiler would then unroll them and run out of registers.
 */
final class VectorKernels implements Kernels {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final VectorShuffle<Double> SWAP_1 = VectorShuffle.fromOp(SPECIES, i -> (i ^ 1) % LANES);
    private static final VectorShuffle<Double> SWAP_2 = VectorShuffle.fromOp(SPECIES, i -> (i ^ 2) % LANES);
    private static final VectorShuffle<Double> SWAP_4 = VectorShuffle.fromOp(SPECIES, i -> (i ^ 4) % LANES);
    /** Read in place of an output that is to be overwritten, and so may hold anything. */
    private static final double[] ZEROS = new double[TILE_VECTORS * LANES];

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
        if (vectors == 3) {
            threeVectors(rows, depth, alpha, a, aAt, aRow, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        } else if (vectors == 2) {
            twoVectors(rows, depth, alpha, a, aAt, aRow, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        } else {
            oneVector(rows, depth, alpha, a, aAt, aRow, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        }
    }

    private static void threeVectors(
            int rows,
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
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c01 = DoubleVector.zero(SPECIES);
        DoubleVector c02 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = DoubleVector.zero(SPECIES);
        DoubleVector c11 = DoubleVector.zero(SPECIES);
        DoubleVector c12 = DoubleVector.zero(SPECIES);
        DoubleVector c20 = DoubleVector.zero(SPECIES);
        DoubleVector c21 = DoubleVector.zero(SPECIES);
        DoubleVector c22 = DoubleVector.zero(SPECIES);
        DoubleVector c30 = DoubleVector.zero(SPECIES);
        DoubleVector c31 = DoubleVector.zero(SPECIES);
        DoubleVector c32 = DoubleVector.zero(SPECIES);
        for (int p = aAt, q = bAt, end = bAt + depth * bRow; q < end; p += aStep, q += bRow) {
            DoubleVector b0 = fromArray(SPECIES, b, q);
            DoubleVector b1 = fromArray(SPECIES, b, q + LANES);
            DoubleVector b2 = fromArray(SPECIES, b, q + 2 * LANES);
            DoubleVector x = DoubleVector.broadcast(SPECIES, a[p]);
            c00 = x.fma(b0, c00);
            c01 = x.fma(b1, c01);
            c02 = x.fma(b2, c02);
            x = DoubleVector.broadcast(SPECIES, a[p + a1]);
            c10 = x.fma(b0, c10);
            c11 = x.fma(b1, c11);
            c12 = x.fma(b2, c12);
            x = DoubleVector.broadcast(SPECIES, a[p + a2]);
            c20 = x.fma(b0, c20);
            c21 = x.fma(b1, c21);
            c22 = x.fma(b2, c22);
            x = DoubleVector.broadcast(SPECIES, a[p + a3]);
            c30 = x.fma(b0, c30);
            c31 = x.fma(b1, c31);
            c32 = x.fma(b2, c32);
        }
        DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        int c1 = cAt + Math.min(1, rows - 1) * cRow;
        int c2 = cAt + Math.min(2, rows - 1) * cRow;
        int c3 = cAt + (rows - 1) * cRow;
        double[] old = beta == 0 ? ZEROS : c;
        int used = beta == 0 ? 0 : 1;
        c00 = c00.fma(scale, fromArray(SPECIES, old, used * cAt).mul(keep));
        c01 = c01.fma(scale, fromArray(SPECIES, old, used * cAt + LANES).mul(keep));
        c02 = c02.fma(scale, fromArray(SPECIES, old, used * cAt + 2 * LANES).mul(keep));
        c10 = c10.fma(scale, fromArray(SPECIES, old, used * c1).mul(keep));
        c11 = c11.fma(scale, fromArray(SPECIES, old, used * c1 + LANES).mul(keep));
        c12 = c12.fma(scale, fromArray(SPECIES, old, used * c1 + 2 * LANES).mul(keep));
        c20 = c20.fma(scale, fromArray(SPECIES, old, used * c2).mul(keep));
        c21 = c21.fma(scale, fromArray(SPECIES, old, used * c2 + LANES).mul(keep));
        c22 = c22.fma(scale, fromArray(SPECIES, old, used * c2 + 2 * LANES).mul(keep));
        c30 = c30.fma(scale, fromArray(SPECIES, old, used * c3).mul(keep));
        c31 = c31.fma(scale, fromArray(SPECIES, old, used * c3 + LANES).mul(keep));
        c32 = c32.fma(scale, fromArray(SPECIES, old, used * c3 + 2 * LANES).mul(keep));
        c00.intoArray(c, cAt);
        c01.intoArray(c, cAt + LANES);
        c02.intoArray(c, cAt + 2 * LANES);
        c10.intoArray(c, c1);
        c11.intoArray(c, c1 + LANES);
        c12.intoArray(c, c1 + 2 * LANES);
        c20.intoArray(c, c2);
        c21.intoArray(c, c2 + LANES);
        c22.intoArray(c, c2 + 2 * LANES);
        c30.intoArray(c, c3);
        c31.intoArray(c, c3 + LANES);
        c32.intoArray(c, c3 + 2 * LANES);
    }

    private static void twoVectors(
            int rows,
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
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c01 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = DoubleVector.zero(SPECIES);
        DoubleVector c11 = DoubleVector.zero(SPECIES);
        DoubleVector c20 = DoubleVector.zero(SPECIES);
        DoubleVector c21 = DoubleVector.zero(SPECIES);
        DoubleVector c30 = DoubleVector.zero(SPECIES);
        DoubleVector c31 = DoubleVector.zero(SPECIES);
        for (int p = aAt, q = bAt, end = bAt + depth * bRow; q < end; p += aStep, q += bRow) {
            DoubleVector b0 = fromArray(SPECIES, b, q);
            DoubleVector b1 = fromArray(SPECIES, b, q + LANES);
            DoubleVector x = DoubleVector.broadcast(SPECIES, a[p]);
            c00 = x.fma(b0, c00);
            c01 = x.fma(b1, c01);
            x = DoubleVector.broadcast(SPECIES, a[p + a1]);
            c10 = x.fma(b0, c10);
            c11 = x.fma(b1, c11);
            x = DoubleVector.broadcast(SPECIES, a[p + a2]);
            c20 = x.fma(b0, c20);
            c21 = x.fma(b1, c21);
            x = DoubleVector.broadcast(SPECIES, a[p + a3]);
            c30 = x.fma(b0, c30);
            c31 = x.fma(b1, c31);
        }
        DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        int c1 = cAt + Math.min(1, rows - 1) * cRow;
        int c2 = cAt + Math.min(2, rows - 1) * cRow;
        int c3 = cAt + (rows - 1) * cRow;
        double[] old = beta == 0 ? ZEROS : c;
        int used = beta == 0 ? 0 : 1;
        c00 = c00.fma(scale, fromArray(SPECIES, old, used * cAt).mul(keep));
        c01 = c01.fma(scale, fromArray(SPECIES, old, used * cAt + LANES).mul(keep));
        c10 = c10.fma(scale, fromArray(SPECIES, old, used * c1).mul(keep));
        c11 = c11.fma(scale, fromArray(SPECIES, old, used * c1 + LANES).mul(keep));
        c20 = c20.fma(scale, fromArray(SPECIES, old, used * c2).mul(keep));
        c21 = c21.fma(scale, fromArray(SPECIES, old, used * c2 + LANES).mul(keep));
        c30 = c30.fma(scale, fromArray(SPECIES, old, used * c3).mul(keep));
        c31 = c31.fma(scale, fromArray(SPECIES, old, used * c3 + LANES).mul(keep));
        c00.intoArray(c, cAt);
        c01.intoArray(c, cAt + LANES);
        c10.intoArray(c, c1);
        c11.intoArray(c, c1 + LANES);
        c20.intoArray(c, c2);
        c21.intoArray(c, c2 + LANES);
        c30.intoArray(c, c3);
        c31.intoArray(c, c3 + LANES);
    }

    private static void oneVector(
            int rows,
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
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = DoubleVector.zero(SPECIES);
        DoubleVector c20 = DoubleVector.zero(SPECIES);
        DoubleVector c30 = DoubleVector.zero(SPECIES);
        for (int p = aAt, q = bAt, end = bAt + depth * bRow; q < end; p += aStep, q += bRow) {
            DoubleVector b0 = fromArray(SPECIES, b, q);
            DoubleVector x = DoubleVector.broadcast(SPECIES, a[p]);
            c00 = x.fma(b0, c00);
            x = DoubleVector.broadcast(SPECIES, a[p + a1]);
            c10 = x.fma(b0, c10);
            x = DoubleVector.broadcast(SPECIES, a[p + a2]);
            c20 = x.fma(b0, c20);
            x = DoubleVector.broadcast(SPECIES, a[p + a3]);
            c30 = x.fma(b0, c30);
        }
        DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        int c1 = cAt + Math.min(1, rows - 1) * cRow;
        int c2 = cAt + Math.min(2, rows - 1) * cRow;
        int c3 = cAt + (rows - 1) * cRow;
        double[] old = beta == 0 ? ZEROS : c;
        int used = beta == 0 ? 0 : 1;
        c00 = c00.fma(scale, fromArray(SPECIES, old, used * cAt).mul(keep));
        c10 = c10.fma(scale, fromArray(SPECIES, old, used * c1).mul(keep));
        c20 = c20.fma(scale, fromArray(SPECIES, old, used * c2).mul(keep));
        c30 = c30.fma(scale, fromArray(SPECIES, old, used * c3).mul(keep));
        c00.intoArray(c, cAt);
        c10.intoArray(c, c1);
        c20.intoArray(c, c2);
        c30.intoArray(c, c3);
    }

    @Override
    public void substitute(
            int rows, int length, double[] l, int lAt, int lRow, int lStep, double[] x, int xAt, int xRow) {
        int i1 = Math.min(1, rows - 1);
        int i2 = Math.min(2, rows - 1);
        int i3 = rows - 1;
        int diagonal = lRow + lStep;
        DoubleVector d0 = DoubleVector.broadcast(SPECIES, 1 / l[lAt]);
        DoubleVector d1 = DoubleVector.broadcast(SPECIES, 1 / l[lAt + i1 * diagonal]);
        DoubleVector d2 = DoubleVector.broadcast(SPECIES, 1 / l[lAt + i2 * diagonal]);
        DoubleVector d3 = DoubleVector.broadcast(SPECIES, 1 / l[lAt + i3 * diagonal]);
        DoubleVector l10 = DoubleVector.broadcast(SPECIES, -l[lAt + i1 * lRow]);
        DoubleVector l20 = DoubleVector.broadcast(SPECIES, -l[lAt + i2 * lRow]);
        DoubleVector l21 = DoubleVector.broadcast(SPECIES, -l[lAt + i2 * lRow + i1 * lStep]);
        DoubleVector l30 = DoubleVector.broadcast(SPECIES, -l[lAt + i3 * lRow]);
        DoubleVector l31 = DoubleVector.broadcast(SPECIES, -l[lAt + i3 * lRow + i1 * lStep]);
        DoubleVector l32 = DoubleVector.broadcast(SPECIES, -l[lAt + i3 * lRow + i2 * lStep]);
        for (int n = (length + LANES - 1) / LANES, at = xAt; n > 0; n--, at += LANES) {
            DoubleVector x0 = fromArray(SPECIES, x, at).mul(d0);
            DoubleVector x1 = x0.fma(l10, fromArray(SPECIES, x, at + i1 * xRow)).mul(d1);
            DoubleVector x2 = x0.fma(l20, fromArray(SPECIES, x, at + i2 * xRow));
            DoubleVector x3 = x0.fma(l30, fromArray(SPECIES, x, at + i3 * xRow));
            x2 = x1.fma(l21, x2).mul(d2);
            x3 = x2.fma(l32, x1.fma(l31, x3)).mul(d3);
            // Last row first, so that a real row overwrites any repeat of it.
            x3.intoArray(x, at + i3 * xRow);
            x2.intoArray(x, at + i2 * xRow);
            x1.intoArray(x, at + i1 * xRow);
            x0.intoArray(x, at);
        }
    }

    @Override
    public void combine(
            int length, double alpha, double[] a, int aAt, double beta, double[] b, int bAt, double[] out, int at) {
        DoubleVector first = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector second = DoubleVector.broadcast(SPECIES, beta);
        int i = 0;
        for (; i + LANES <= length; i += LANES) {
            fromArray(SPECIES, a, aAt + i)
                    .fma(first, fromArray(SPECIES, b, bAt + i).mul(second))
                    .intoArray(out, at + i);
        }
        for (; i < length; i++) {
            out[at + i] = alpha * a[aAt + i] + beta * b[bAt + i];
        }
    }

    @Override
    public void scale(int length, double alpha, double[] a, int aAt, double[] out, int at) {
        DoubleVector factor = DoubleVector.broadcast(SPECIES, alpha);
        for (int i = 0; i < length; i += LANES) {
            fromArray(SPECIES, a, aAt + i).mul(factor).intoArray(out, at + i);
        }
    }

    @Override
    public double dot(int length, double[] a, int aAt, double[] b, int bAt) {
        DoubleVector sum = DoubleVector.zero(SPECIES);
        int i = 0;
        for (; i + LANES <= length; i += LANES) {
            sum = fromArray(SPECIES, a, aAt + i).fma(fromArray(SPECIES, b, bAt + i), sum);
        }
        double tail = 0;
        for (; i < length; i++) {
            tail += a[aAt + i] * b[bAt + i];
        }
        // Not reduceLanes, whose order of addition may change when the method is compiled.
        if (LANES > 4) {
            sum = sum.add(sum.rearrange(SWAP_4));
        }
        if (LANES > 2) {
            sum = sum.add(sum.rearrange(SWAP_2));
        }
        return sum.add(sum.rearrange(SWAP_1)).lane(0) + tail;
    }

    @Override
    public void multiply(
            int length, double alpha, double[] a, int aAt, double[] b, int bAt, double beta, double[] out, int at) {
        DoubleVector scale = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        double[] old = beta == 0 ? ZEROS : out;
        int used = beta == 0 ? 0 : 1;
        for (int i = 0; i < length; i += LANES) {
            DoubleVector kept = fromArray(SPECIES, old, used * (at + i)).mul(keep);
            fromArray(SPECIES, a, aAt + i)
                    .mul(scale)
                    .fma(fromArray(SPECIES, b, bAt + i), kept)
                    .intoArray(out, at + i);
        }
    }

    @Override
    public void subtractRows(int length, double[] x, int weights, double[] u, int uAt, int pitch, int at) {
        DoubleVector w0 = DoubleVector.broadcast(SPECIES, -x[weights]);
        DoubleVector w1 = DoubleVector.broadcast(SPECIES, -x[weights + 1]);
        DoubleVector w2 = DoubleVector.broadcast(SPECIES, -x[weights + 2]);
        DoubleVector w3 = DoubleVector.broadcast(SPECIES, -x[weights + 3]);
        DoubleVector w4 = DoubleVector.broadcast(SPECIES, -x[weights + 4]);
        DoubleVector w5 = DoubleVector.broadcast(SPECIES, -x[weights + 5]);
        DoubleVector w6 = DoubleVector.broadcast(SPECIES, -x[weights + 6]);
        DoubleVector w7 = DoubleVector.broadcast(SPECIES, -x[weights + 7]);
        for (int i = 0; i < length; i += LANES) {
            int p = uAt + i;
            DoubleVector even = fromArray(SPECIES, u, p).fma(w0, fromArray(SPECIES, x, at + i));
            DoubleVector odd = fromArray(SPECIES, u, p + pitch).mul(w1);
            even = fromArray(SPECIES, u, p + 2 * pitch).fma(w2, even);
            odd = fromArray(SPECIES, u, p + 3 * pitch).fma(w3, odd);
            even = fromArray(SPECIES, u, p + 4 * pitch).fma(w4, even);
            odd = fromArray(SPECIES, u, p + 5 * pitch).fma(w5, odd);
            even = fromArray(SPECIES, u, p + 6 * pitch).fma(w6, even);
            odd = fromArray(SPECIES, u, p + 7 * pitch).fma(w7, odd);
            even.add(odd).intoArray(x, at + i);
        }
    }

    @Override
    public void rotate(int length, double cos, double sin, double[] values, int p, int q) {
        DoubleVector c = DoubleVector.broadcast(SPECIES, cos);
        DoubleVector s = DoubleVector.broadcast(SPECIES, sin);
        DoubleVector minus = DoubleVector.broadcast(SPECIES, -sin);
        for (int i = 0; i < length; i += LANES) {
            DoubleVector first = fromArray(SPECIES, values, p + i);
            DoubleVector second = fromArray(SPECIES, values, q + i);
            first.fma(c, second.mul(s)).intoArray(values, p + i);
            second.fma(c, first.mul(minus)).intoArray(values, q + i);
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
            int scale) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = DoubleVector.zero(SPECIES);
        DoubleVector s2 = DoubleVector.zero(SPECIES);
        DoubleVector s3 = DoubleVector.zero(SPECIES);
        for (int p = a, q = b, end = a + depth * aStep; p < end; p += aStep, q += bStep) {
            s0 = fromArray(SPECIES, values, p).fma(fromArray(SPECIES, values, q), s0);
            s1 = fromArray(SPECIES, values, p + LANES).fma(fromArray(SPECIES, values, q + LANES), s1);
            s2 = fromArray(SPECIES, values, p + 2 * LANES).fma(fromArray(SPECIES, values, q + 2 * LANES), s2);
            s3 = fromArray(SPECIES, values, p + 3 * LANES).fma(fromArray(SPECIES, values, q + 3 * LANES), s3);
        }
        DoubleVector factor = DoubleVector.broadcast(SPECIES, sign);
        s0 = s0.fma(factor, fromArray(SPECIES, values, start));
        s1 = s1.fma(factor, fromArray(SPECIES, values, start + LANES));
        s2 = s2.fma(factor, fromArray(SPECIES, values, start + 2 * LANES));
        s3 = s3.fma(factor, fromArray(SPECIES, values, start + 3 * LANES));
        s0.mul(fromArray(SPECIES, values, scale)).intoArray(values, out);
        s1.mul(fromArray(SPECIES, values, scale + LANES)).intoArray(values, out + LANES);
        s2.mul(fromArray(SPECIES, values, scale + 2 * LANES)).intoArray(values, out + 2 * LANES);
        s3.mul(fromArray(SPECIES, values, scale + 3 * LANES)).intoArray(values, out + 3 * LANES);
    }

    @Override
    public void inverseRoots(double[] values, int in, int out) {
        for (int i = 0; i < RUN_VECTORS * LANES; i += LANES) {
            DoubleVector.broadcast(SPECIES, 1.0)
                    .div(fromArray(SPECIES, values, in + i).sqrt())
                    .intoArray(values, out + i);
        }
    }
}
