package org.curvewise.mcmc;

import org.apache.commons.math3.special.Erf;
import org.curvewise.numeric.Ordering;

/** The normal quantiles of (rank - 3/8) / (size + 1/4), for samples of one size. Ties share their mean rank. */
final class NormalScores {
    private final int size;

    /** By the sum of the first and last index of a run of ties. */
    private final double[] scores;

    NormalScores(int size) {
        this.size = size;
        this.scores = new double[Math.max(0, 2 * size - 1)];
        for (int i = 0; i < size - 1; i++) {
            scores[i] = Math.sqrt(2) * Erf.erfInv((i + 1 - size) / (size + 0.25));
            scores[scores.length - 1 - i] = -scores[i];
        }
    }

    /** The scores of the first {@code size} original values, ranked among themselves, in their original order. */
    double[] of(Ordering ordering) {
        Ordering kept = ordering.restrictedTo(size);
        double[] sorted = kept.sorted();
        int[] sources = kept.sources();
        double[] result = new double[size];
        int first = 0;
        for (int last = 0; last < size; last++) {
            if (last == size - 1 || sorted[last + 1] != sorted[last]) {
                double score = scores[first + last];
                while (first <= last) {
                    result[sources[first++]] = score;
                }
            }
        }
        return result;
    }
}
