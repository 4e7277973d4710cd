package org.curvewise.mcmc;

/**
 * Where R's type 7 quantile lies in a sorted sample.
 *
 * @param below the index, from 0, of the value at or below it
 * @param weight the share of the next value
 */
record Quantile(int below, double weight) {
    static Quantile of(double probability, int size) {
        double position = 1 + (size - 1) * probability;
        return new Quantile((int) position - 1, position - (int) position);
    }

    /** The index of the value at or above it. */
    int above() {
        return weight > 0 ? below + 1 : below;
    }

    double between(double low, double high) {
        return low == high ? low : (1 - weight) * low + weight * high;
    }

    double in(double[] sorted) {
        return between(sorted[below], sorted[above()]);
    }
}
