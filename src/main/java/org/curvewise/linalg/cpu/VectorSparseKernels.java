package org.curvewise.linalg.cpu;

import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The loops of {@link VectorKernels} for sparse matrices. Four vectors at a time share each weight and index. */
final class VectorSparseKernels {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    /** The columns that {@link #sumFour} and {@link #spreadFour} handle. */
    static final int FOUR = 4 * LANES;

    private VectorSparseKernels() {}

    static void sumFour(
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
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = DoubleVector.zero(SPECIES);
        DoubleVector s2 = DoubleVector.zero(SPECIES);
        DoubleVector s3 = DoubleVector.zero(SPECIES);
        for (int k = 0; k < terms; k++) {
            // A branch around the sums would box them, so padding reads zeros.
            int row = rows[rowsAt + k];
            double[] source = row < 0 ? VectorTiles.ZEROS : table;
            int from = row < 0 ? 0 : tableAt + row * pitch;
            DoubleVector weight = DoubleVector.broadcast(SPECIES, weights[weightsAt + k]);
            s0 = fromArray(SPECIES, source, from).fma(weight, s0);
            s1 = fromArray(SPECIES, source, from + LANES).fma(weight, s1);
            s2 = fromArray(SPECIES, source, from + 2 * LANES).fma(weight, s2);
            s3 = fromArray(SPECIES, source, from + 3 * LANES).fma(weight, s3);
        }
        DoubleVector factor = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        double[] old = beta == 0 ? VectorTiles.ZEROS : out;
        int was = beta == 0 ? 0 : at;
        s0.fma(factor, fromArray(SPECIES, old, was).mul(keep)).intoArray(out, at);
        s1.fma(factor, fromArray(SPECIES, old, was + LANES).mul(keep)).intoArray(out, at + LANES);
        s2.fma(factor, fromArray(SPECIES, old, was + 2 * LANES).mul(keep)).intoArray(out, at + 2 * LANES);
        s3.fma(factor, fromArray(SPECIES, old, was + 3 * LANES).mul(keep)).intoArray(out, at + 3 * LANES);
    }

    static void sumOne(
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
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int k = 0; k < terms; k++) {
            int row = rows[rowsAt + k];
            double[] source = row < 0 ? VectorTiles.ZEROS : table;
            int from = row < 0 ? 0 : tableAt + row * pitch;
            DoubleVector weight = DoubleVector.broadcast(SPECIES, weights[weightsAt + k]);
            sum = fromArray(SPECIES, source, from).fma(weight, sum);
        }
        double[] old = beta == 0 ? VectorTiles.ZEROS : out;
        int was = beta == 0 ? 0 : at;
        DoubleVector kept = fromArray(SPECIES, old, was).mul(DoubleVector.broadcast(SPECIES, beta));
        sum.fma(DoubleVector.broadcast(SPECIES, alpha), kept).intoArray(out, at);
    }

    static void spreadFour(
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
        DoubleVector x0 = fromArray(SPECIES, source, from);
        DoubleVector x1 = fromArray(SPECIES, source, from + LANES);
        DoubleVector x2 = fromArray(SPECIES, source, from + 2 * LANES);
        DoubleVector x3 = fromArray(SPECIES, source, from + 3 * LANES);
        for (int k = 0; k < terms; k++) {
            int row = rows[rowsAt + k];
            if (row >= 0) {
                int at = tableAt + row * pitch;
                DoubleVector weight = DoubleVector.broadcast(SPECIES, alpha * weights[weightsAt + k]);
                x0.fma(weight, fromArray(SPECIES, table, at)).intoArray(table, at);
                x1.fma(weight, fromArray(SPECIES, table, at + LANES)).intoArray(table, at + LANES);
                x2.fma(weight, fromArray(SPECIES, table, at + 2 * LANES)).intoArray(table, at + 2 * LANES);
                x3.fma(weight, fromArray(SPECIES, table, at + 3 * LANES)).intoArray(table, at + 3 * LANES);
            }
        }
    }

    static void spreadOne(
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
        DoubleVector x = fromArray(SPECIES, source, from);
        for (int k = 0; k < terms; k++) {
            int row = rows[rowsAt + k];
            if (row >= 0) {
                int at = tableAt + row * pitch;
                x.fma(DoubleVector.broadcast(SPECIES, alpha * weights[weightsAt + k]), fromArray(SPECIES, table, at))
                        .intoArray(table, at);
            }
        }
    }

    static void distanceRuns(double[] values, int out, int dimension, int first, int second) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = DoubleVector.zero(SPECIES);
        DoubleVector s2 = DoubleVector.zero(SPECIES);
        DoubleVector s3 = DoubleVector.zero(SPECIES);
        for (int p = first, q = second, end = first + dimension * FOUR; p < end; p += FOUR, q += FOUR) {
            DoubleVector d0 = fromArray(SPECIES, values, p).sub(fromArray(SPECIES, values, q));
            DoubleVector d1 = fromArray(SPECIES, values, p + LANES).sub(fromArray(SPECIES, values, q + LANES));
            DoubleVector d2 = fromArray(SPECIES, values, p + 2 * LANES).sub(fromArray(SPECIES, values, q + 2 * LANES));
            DoubleVector d3 = fromArray(SPECIES, values, p + 3 * LANES).sub(fromArray(SPECIES, values, q + 3 * LANES));
            s0 = d0.fma(d0, s0);
            s1 = d1.fma(d1, s1);
            s2 = d2.fma(d2, s2);
            s3 = d3.fma(d3, s3);
        }
        s0.sqrt().intoArray(values, out);
        s1.sqrt().intoArray(values, out + LANES);
        s2.sqrt().intoArray(values, out + 2 * LANES);
        s3.sqrt().intoArray(values, out + 3 * LANES);
    }
}
