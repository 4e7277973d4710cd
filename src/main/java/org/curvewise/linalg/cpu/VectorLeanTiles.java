package org.curvewise.linalg.cpu;

import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The tiles in which large matrices spend their time: all four rows, and as wide as the registers allow. They give the
 * same bits as {@link VectorTiles}, whose loops spend half their instructions on finding and checking the entries of A.
 * Here one of A's strides is known to be 1, so the compiler drops much of that.
 *
 * <p>The tiles of two vectors take the bits of alpha and beta. As doubles, those would hold the last two of AVX2's 16
 * vector registers through the loop, and the compiler would then often spill a sum.
 */
final class VectorLeanTiles {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    private VectorLeanTiles() {}

    /** Two vectors, for an A with contiguous rows. */
    static void twoAlongRows(
            int depth,
            long alphaBits,
            double[] a,
            int aAt,
            int aRow,
            double[] b,
            int bAt,
            int bRow,
            long betaBits,
            double[] c,
            int cAt,
            int cRow) {
        int a1 = aAt + aRow;
        int a2 = a1 + aRow;
        int a3 = a2 + aRow;
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c01 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = DoubleVector.zero(SPECIES);
        DoubleVector c11 = DoubleVector.zero(SPECIES);
        DoubleVector c20 = DoubleVector.zero(SPECIES);
        DoubleVector c21 = DoubleVector.zero(SPECIES);
        DoubleVector c30 = DoubleVector.zero(SPECIES);
        DoubleVector c31 = DoubleVector.zero(SPECIES);
        for (int k = 0, q = bAt; k < depth; k++, q += bRow) {
            DoubleVector b0 = fromArray(SPECIES, b, q);
            DoubleVector b1 = fromArray(SPECIES, b, q + LANES);
            DoubleVector x = DoubleVector.broadcast(SPECIES, a[aAt + k]);
            c00 = x.fma(b0, c00);
            c01 = x.fma(b1, c01);
            x = DoubleVector.broadcast(SPECIES, a[a1 + k]);
            c10 = x.fma(b0, c10);
            c11 = x.fma(b1, c11);
            x = DoubleVector.broadcast(SPECIES, a[a2 + k]);
            c20 = x.fma(b0, c20);
            c21 = x.fma(b1, c21);
            x = DoubleVector.broadcast(SPECIES, a[a3 + k]);
            c30 = x.fma(b0, c30);
            c31 = x.fma(b1, c31);
        }
        double beta = Double.longBitsToDouble(betaBits);
        DoubleVector alphas = DoubleVector.broadcast(SPECIES, Double.longBitsToDouble(alphaBits));
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        double[] old = beta == 0 ? VectorTiles.ZEROS : c;
        int used = beta == 0 ? 0 : 1;
        int at = cAt;
        c00.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c01.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        at += cRow;
        c10.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c11.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        at += cRow;
        c20.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c21.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        at += cRow;
        c30.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c31.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
    }

    /** Two vectors, for an A with contiguous columns. */
    static void twoDownColumns(
            int depth,
            long alphaBits,
            double[] a,
            int aAt,
            int aStep,
            double[] b,
            int bAt,
            int bRow,
            long betaBits,
            double[] c,
            int cAt,
            int cRow) {
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c01 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = DoubleVector.zero(SPECIES);
        DoubleVector c11 = DoubleVector.zero(SPECIES);
        DoubleVector c20 = DoubleVector.zero(SPECIES);
        DoubleVector c21 = DoubleVector.zero(SPECIES);
        DoubleVector c30 = DoubleVector.zero(SPECIES);
        DoubleVector c31 = DoubleVector.zero(SPECIES);
        for (int k = 0, p = aAt, q = bAt; k < depth; k++, p += aStep, q += bRow) {
            // Both checks of the bounds come before any sum changes. One between two sums can make the compiler spill.
            double first = a[p];
            double last = a[p + 3];
            DoubleVector b0 = fromArray(SPECIES, b, q);
            DoubleVector b1 = fromArray(SPECIES, b, q + LANES);
            DoubleVector x = DoubleVector.broadcast(SPECIES, first);
            c00 = x.fma(b0, c00);
            c01 = x.fma(b1, c01);
            x = DoubleVector.broadcast(SPECIES, a[p + 1]);
            c10 = x.fma(b0, c10);
            c11 = x.fma(b1, c11);
            x = DoubleVector.broadcast(SPECIES, a[p + 2]);
            c20 = x.fma(b0, c20);
            c21 = x.fma(b1, c21);
            x = DoubleVector.broadcast(SPECIES, last);
            c30 = x.fma(b0, c30);
            c31 = x.fma(b1, c31);
        }
        double beta = Double.longBitsToDouble(betaBits);
        DoubleVector alphas = DoubleVector.broadcast(SPECIES, Double.longBitsToDouble(alphaBits));
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        double[] old = beta == 0 ? VectorTiles.ZEROS : c;
        int used = beta == 0 ? 0 : 1;
        int at = cAt;
        c00.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c01.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        at += cRow;
        c10.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c11.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        at += cRow;
        c20.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c21.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        at += cRow;
        c30.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c31.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
    }

    /** Four vectors, for an A with contiguous rows. */
    static void fourAlongRows(
            int depth,
            double alpha,
            double[] a,
            int aAt,
            int aRow,
            double[] b,
            int bAt,
            int bRow,
            double beta,
            double[] c,
            int cAt,
            int cRow) {
        int a1 = aAt + aRow;
        int a2 = a1 + aRow;
        int a3 = a2 + aRow;
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c01 = DoubleVector.zero(SPECIES);
        DoubleVector c02 = DoubleVector.zero(SPECIES);
        DoubleVector c03 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = DoubleVector.zero(SPECIES);
        DoubleVector c11 = DoubleVector.zero(SPECIES);
        DoubleVector c12 = DoubleVector.zero(SPECIES);
        DoubleVector c13 = DoubleVector.zero(SPECIES);
        DoubleVector c20 = DoubleVector.zero(SPECIES);
        DoubleVector c21 = DoubleVector.zero(SPECIES);
        DoubleVector c22 = DoubleVector.zero(SPECIES);
        DoubleVector c23 = DoubleVector.zero(SPECIES);
        DoubleVector c30 = DoubleVector.zero(SPECIES);
        DoubleVector c31 = DoubleVector.zero(SPECIES);
        DoubleVector c32 = DoubleVector.zero(SPECIES);
        DoubleVector c33 = DoubleVector.zero(SPECIES);
        for (int k = 0, q = bAt; k < depth; k++, q += bRow) {
            DoubleVector b0 = fromArray(SPECIES, b, q);
            DoubleVector b1 = fromArray(SPECIES, b, q + LANES);
            DoubleVector b2 = fromArray(SPECIES, b, q + 2 * LANES);
            DoubleVector b3 = fromArray(SPECIES, b, q + 3 * LANES);
            DoubleVector x = DoubleVector.broadcast(SPECIES, a[aAt + k]);
            c00 = x.fma(b0, c00);
            c01 = x.fma(b1, c01);
            c02 = x.fma(b2, c02);
            c03 = x.fma(b3, c03);
            x = DoubleVector.broadcast(SPECIES, a[a1 + k]);
            c10 = x.fma(b0, c10);
            c11 = x.fma(b1, c11);
            c12 = x.fma(b2, c12);
            c13 = x.fma(b3, c13);
            x = DoubleVector.broadcast(SPECIES, a[a2 + k]);
            c20 = x.fma(b0, c20);
            c21 = x.fma(b1, c21);
            c22 = x.fma(b2, c22);
            c23 = x.fma(b3, c23);
            x = DoubleVector.broadcast(SPECIES, a[a3 + k]);
            c30 = x.fma(b0, c30);
            c31 = x.fma(b1, c31);
            c32 = x.fma(b2, c32);
            c33 = x.fma(b3, c33);
        }
        DoubleVector alphas = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        double[] old = beta == 0 ? VectorTiles.ZEROS : c;
        int used = beta == 0 ? 0 : 1;
        int at = cAt;
        c00.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c01.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c02.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c03.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
        at += cRow;
        c10.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c11.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c12.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c13.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
        at += cRow;
        c20.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c21.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c22.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c23.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
        at += cRow;
        c30.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c31.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c32.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c33.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
    }

    /** Four vectors, for an A with contiguous columns. */
    static void fourDownColumns(
            int depth,
            double alpha,
            double[] a,
            int aAt,
            int aStep,
            double[] b,
            int bAt,
            int bRow,
            double beta,
            double[] c,
            int cAt,
            int cRow) {
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c01 = DoubleVector.zero(SPECIES);
        DoubleVector c02 = DoubleVector.zero(SPECIES);
        DoubleVector c03 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = DoubleVector.zero(SPECIES);
        DoubleVector c11 = DoubleVector.zero(SPECIES);
        DoubleVector c12 = DoubleVector.zero(SPECIES);
        DoubleVector c13 = DoubleVector.zero(SPECIES);
        DoubleVector c20 = DoubleVector.zero(SPECIES);
        DoubleVector c21 = DoubleVector.zero(SPECIES);
        DoubleVector c22 = DoubleVector.zero(SPECIES);
        DoubleVector c23 = DoubleVector.zero(SPECIES);
        DoubleVector c30 = DoubleVector.zero(SPECIES);
        DoubleVector c31 = DoubleVector.zero(SPECIES);
        DoubleVector c32 = DoubleVector.zero(SPECIES);
        DoubleVector c33 = DoubleVector.zero(SPECIES);
        for (int k = 0, p = aAt, q = bAt; k < depth; k++, p += aStep, q += bRow) {
            double first = a[p];
            double last = a[p + 3];
            DoubleVector b0 = fromArray(SPECIES, b, q);
            DoubleVector b1 = fromArray(SPECIES, b, q + LANES);
            DoubleVector b2 = fromArray(SPECIES, b, q + 2 * LANES);
            DoubleVector b3 = fromArray(SPECIES, b, q + 3 * LANES);
            DoubleVector x = DoubleVector.broadcast(SPECIES, first);
            c00 = x.fma(b0, c00);
            c01 = x.fma(b1, c01);
            c02 = x.fma(b2, c02);
            c03 = x.fma(b3, c03);
            x = DoubleVector.broadcast(SPECIES, a[p + 1]);
            c10 = x.fma(b0, c10);
            c11 = x.fma(b1, c11);
            c12 = x.fma(b2, c12);
            c13 = x.fma(b3, c13);
            x = DoubleVector.broadcast(SPECIES, a[p + 2]);
            c20 = x.fma(b0, c20);
            c21 = x.fma(b1, c21);
            c22 = x.fma(b2, c22);
            c23 = x.fma(b3, c23);
            x = DoubleVector.broadcast(SPECIES, last);
            c30 = x.fma(b0, c30);
            c31 = x.fma(b1, c31);
            c32 = x.fma(b2, c32);
            c33 = x.fma(b3, c33);
        }
        DoubleVector alphas = DoubleVector.broadcast(SPECIES, alpha);
        DoubleVector keep = DoubleVector.broadcast(SPECIES, beta);
        double[] old = beta == 0 ? VectorTiles.ZEROS : c;
        int used = beta == 0 ? 0 : 1;
        int at = cAt;
        c00.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c01.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c02.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c03.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
        at += cRow;
        c10.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c11.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c12.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c13.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
        at += cRow;
        c20.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c21.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c22.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c23.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
        at += cRow;
        c30.fma(alphas, fromArray(SPECIES, old, used * at).mul(keep)).intoArray(c, at);
        c31.fma(alphas, fromArray(SPECIES, old, used * at + LANES).mul(keep)).intoArray(c, at + LANES);
        c32.fma(alphas, fromArray(SPECIES, old, used * at + 2 * LANES).mul(keep))
                .intoArray(c, at + 2 * LANES);
        c33.fma(alphas, fromArray(SPECIES, old, used * at + 3 * LANES).mul(keep))
                .intoArray(c, at + 3 * LANES);
    }
}
