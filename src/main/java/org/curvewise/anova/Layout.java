package org.curvewise.anova;

import java.util.List;

/**
 * Where things are in a kept draw. Each term has the variances and ranges of two scales as logarithms, and then its
 * free functions at some points. The error's sums of squares come last, if they are known.
 */
record Layout(List<Term> terms, int points) {
    /** The values that come before a term's functions. */
    static final int SCALES = 4;

    /** Where a term's part starts, or after the last term the error's. */
    int start(int term) {
        int start = 0;
        for (int before = 0; before < term; before++) {
            start += SCALES + terms.get(before).size() * points;
        }
        return start;
    }

    int functions(int term) {
        return start(term) + SCALES;
    }

    int error() {
        return start(terms.size());
    }

    int size() {
        return error() + points;
    }

    /** A combination of the free functions that start at a place in a draw, at one point. */
    double combination(double[] draw, int from, double[] weights, int point) {
        double sum = 0;
        for (int j = 0; j < weights.length; j++) {
            sum += weights[j] * draw[from + j * points + point];
        }
        return sum;
    }

    /**
     * Their finite-population SD at one point. The basis is orthonormal, so the levels have the same sum of squares.
     */
    double spread(double[] draw, int from, int size, int point) {
        double sum = 0;
        for (int j = 0; j < size; j++) {
            sum += draw[from + j * points + point] * draw[from + j * points + point];
        }
        return Math.sqrt(sum / size);
    }
}
