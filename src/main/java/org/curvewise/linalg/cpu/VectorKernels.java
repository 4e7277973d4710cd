package org.curvewise.linalg.cpu;

import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the incubating Vector API. This class is loaded by name. The loops are written out because a vector
 * that crosses a call which is not inlined gets boxed.
 */
final class VectorKernels implements Kernels {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final VectorShuffle<Double> SWAP_1 = VectorShuffle.fromOp(SPECIES, i -> (i ^ 1) % LANES);
    private static final VectorShuffle<Double> SWAP_2 = VectorShuffle.fromOp(SPECIES, i -> (i ^ 2) % LANES);
    private static final VectorShuffle<Double> SWAP_4 = VectorShuffle.fromOp(SPECIES, i -> (i ^ 4) % LANES);
    private static final double[] POSITIONS = {0, 1, 2, 3, 4, 5, 6, 7};

    /** Shallower tiles do without {@link VectorLeanTiles}, so that a small fit need not wait for those to compile. */
    private static final int LEAN_DEPTH = LANES == 8 ? 48 : 16;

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
        boolean lean = LANES > 2 && depth >= LEAN_DEPTH && rows == TILE_ROWS && vectors == tileVectors();
        if (lean && aStep == 1 && LANES == 8) {
            VectorLeanTiles.fourAlongRows(depth, alpha, a, aAt, aRow, b, bAt, bRow, beta, c, cAt, cRow);
        } else if (lean && aRow == 1 && LANES == 8) {
            VectorLeanTiles.fourDownColumns(depth, alpha, a, aAt, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        } else if (lean && aStep == 1) {
            VectorLeanTiles.twoAlongRows(depth, bits(alpha), a, aAt, aRow, b, bAt, bRow, bits(beta), c, cAt, cRow);
        } else if (lean && aRow == 1) {
            VectorLeanTiles.twoDownColumns(depth, bits(alpha), a, aAt, aStep, b, bAt, bRow, bits(beta), c, cAt, cRow);
        } else if (vectors == 4) {
            VectorTiles.fourVectors(rows, depth, alpha, a, aAt, aRow, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        } else if (vectors == 3) {
            VectorTiles.threeVectors(rows, depth, alpha, a, aAt, aRow, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        } else if (vectors == 2) {
            VectorTiles.twoVectors(rows, depth, alpha, a, aAt, aRow, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        } else {
            VectorTiles.oneVector(rows, depth, alpha, a, aAt, aRow, aStep, b, bAt, bRow, beta, c, cAt, cRow);
        }
    }

    private static long bits(double value) {
        return Double.doubleToRawLongBits(value);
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
    public int tileVectors() {
        // Three vectors would fill all 16 registers of AVX2, and in many JVM runs the compiler then spills the sums.
        return LANES == 8 ? 4 : LANES == 4 ? 2 : 3;
    }

    @Override
    public void startRow(int first, int length, double[] source, int from, double[] out, int at) {
        int i = 0;
        for (; i + LANES <= first; i += LANES) {
            DoubleVector.zero(SPECIES).intoArray(out, at + i);
        }
        for (; i < length; i += LANES) {
            fromArray(SPECIES, source, from + i).intoArray(out, at + i);
        }
    }

    @Override
    public void finishStrip(int first, int length, double[] corner, double[] u, int at, int pitch) {
        DoubleVector d0 = DoubleVector.broadcast(SPECIES, corner[0]);
        DoubleVector d1 = DoubleVector.broadcast(SPECIES, corner[5]);
        DoubleVector d2 = DoubleVector.broadcast(SPECIES, corner[10]);
        DoubleVector d3 = DoubleVector.broadcast(SPECIES, corner[15]);
        DoubleVector l10 = DoubleVector.broadcast(SPECIES, corner[1]);
        DoubleVector l20 = DoubleVector.broadcast(SPECIES, corner[2]);
        DoubleVector l30 = DoubleVector.broadcast(SPECIES, corner[3]);
        DoubleVector l21 = DoubleVector.broadcast(SPECIES, corner[6]);
        DoubleVector l31 = DoubleVector.broadcast(SPECIES, corner[7]);
        DoubleVector l32 = DoubleVector.broadcast(SPECIES, corner[11]);
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (int j = first & -LANES; j < length; j += LANES) {
            DoubleVector x0 = fromArray(SPECIES, u, at + j);
            DoubleVector x1 = x0.fma(l10, fromArray(SPECIES, u, at + pitch + j));
            DoubleVector x2 = x1.fma(l21, x0.fma(l20, fromArray(SPECIES, u, at + 2 * pitch + j)));
            DoubleVector x3 = x2.fma(l32, x1.fma(l31, x0.fma(l30, fromArray(SPECIES, u, at + 3 * pitch + j))));
            x0 = x0.mul(d0);
            x1 = x1.mul(d1);
            x2 = x2.mul(d2);
            x3 = x3.mul(d3);
            if (LANES > 2) {
                DoubleVector past =
                        fromArray(SPECIES, POSITIONS, 0).add(DoubleVector.broadcast(SPECIES, (double) (j - first)));
                x0 = x0.blend(zero, past.lt(zero));
                x1 = x1.blend(zero, past.lt(DoubleVector.broadcast(SPECIES, 1.0)));
                x2 = x2.blend(zero, past.lt(DoubleVector.broadcast(SPECIES, 2.0)));
                x3 = x3.blend(zero, past.lt(DoubleVector.broadcast(SPECIES, 3.0)));
            }
            x0.intoArray(u, at + j);
            x1.intoArray(u, at + pitch + j);
            x2.intoArray(u, at + 2 * pitch + j);
            x3.intoArray(u, at + 3 * pitch + j);
        }
        // Java 17 boxes a mask of two lanes, so those vectors are cleared entry by entry.
        for (int i = 1; LANES == 2 && i < TILE_ROWS; i++) {
            Arrays.fill(u, at + i * pitch + first, at + i * pitch + first + i, 0);
        }
    }

    @Override
    public double addProduct(double sum, double first, double second) {
        return Math.fma(first, second, sum);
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
    public void multiplyByConstant(int length, double alpha, double[] a, int aAt, double[] out, int at) {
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
        if (LANES == 2) {
            // Java 17 boxes a vector of two lanes to rearrange it.
            return sum.lane(0) + sum.lane(1) + tail;
        }
        if (LANES > 4) {
            sum = sum.add(sum.rearrange(SWAP_4));
        }
        sum = sum.add(sum.rearrange(SWAP_2));
        return sum.add(sum.rearrange(SWAP_1)).lane(0) + tail;
    }

    @Override
    public void multiply(
            int length, double alpha, double[] a, int aAt, double[] b, int bAt, double beta, double[] out, int at) {
        DoubleVector multiplier = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        double[] old = beta == 0 ? VectorTiles.ZEROS : out;
        int used = beta == 0 ? 0 : 1;
        for (int i = 0; i < length; i += LANES) {
            DoubleVector kept = fromArray(SPECIES, old, used * (at + i)).mul(keep);
            fromArray(SPECIES, a, aAt + i)
                    .mul(multiplier)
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
            int multiplier) {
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
        s0.mul(fromArray(SPECIES, values, multiplier)).intoArray(values, out);
        s1.mul(fromArray(SPECIES, values, multiplier + LANES)).intoArray(values, out + LANES);
        s2.mul(fromArray(SPECIES, values, multiplier + 2 * LANES)).intoArray(values, out + 2 * LANES);
        s3.mul(fromArray(SPECIES, values, multiplier + 3 * LANES)).intoArray(values, out + 3 * LANES);
    }

    @Override
    public void inverseRoots(double[] values, int in, int out) {
        for (int i = 0; i < RUN_VECTORS * LANES; i += LANES) {
            DoubleVector.broadcast(SPECIES, 1.0)
                    .div(fromArray(SPECIES, values, in + i).sqrt())
                    .intoArray(values, out + i);
        }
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
        int j = 0;
        for (; j + VectorSparseKernels.FOUR - LANES < columns; j += VectorSparseKernels.FOUR) {
            VectorSparseKernels.sumFour(
                    terms, alpha, weights, weightsAt, rows, rowsAt, table, tableAt + j, pitch, beta, out, at + j);
        }
        for (; j < columns; j += LANES) {
            VectorSparseKernels.sumOne(
                    terms, alpha, weights, weightsAt, rows, rowsAt, table, tableAt + j, pitch, beta, out, at + j);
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
        int j = 0;
        for (; j + VectorSparseKernels.FOUR - LANES < columns; j += VectorSparseKernels.FOUR) {
            VectorSparseKernels.spreadFour(
                    terms, alpha, weights, weightsAt, rows, rowsAt, table, tableAt + j, pitch, source, from + j);
        }
        for (; j < columns; j += LANES) {
            VectorSparseKernels.spreadOne(
                    terms, alpha, weights, weightsAt, rows, rowsAt, table, tableAt + j, pitch, source, from + j);
        }
    }

    @Override
    public void distanceRuns(double[] values, int out, int dimension, int first, int second) {
        VectorSparseKernels.distanceRuns(values, out, dimension, first, second);
    }
}
