package org.curvewise.mcmc;

/**
 * Values in rising order, each with the index that it came from.
 *
 * @param sources the original index of each sorted value
 */
record Ordering(double[] sorted, int[] sources) {
    private static final int DIGIT_BITS = 11;
    private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;

    /** Sorts by radix, since the JDK has no primitive sort that carries indices along. */
    static Ordering of(double[] values) {
        long[] keys = new long[values.length];
        int[] sources = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            long bits = Double.doubleToRawLongBits(values[i]);
            keys[i] = bits ^ ((bits >> 63) | Long.MIN_VALUE);
            sources[i] = i;
        }
        int[] spare = new int[values.length];
        for (int shift = 0; shift < Long.SIZE; shift += 2 * DIGIT_BITS) {
            sortByDigit(keys, shift, sources, spare);
            sortByDigit(keys, shift + DIGIT_BITS, spare, sources);
        }
        double[] sorted = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            sorted[i] = values[sources[i]];
        }
        return new Ordering(sorted, sources);
    }

    private static void sortByDigit(long[] keys, int shift, int[] from, int[] to) {
        int[] starts = new int[DIGIT_MASK + 2];
        for (long key : keys) {
            starts[((int) (key >>> shift) & DIGIT_MASK) + 1]++;
        }
        for (int digit = 0; digit < DIGIT_MASK; digit++) {
            starts[digit + 1] += starts[digit];
        }
        for (int source : from) {
            to[starts[(int) (keys[source] >>> shift) & DIGIT_MASK]++] = source;
        }
    }

    /** The ordering of the distances from the median, by merging inwards from both ends. */
    Ordering folded() {
        int size = sorted.length;
        double median = Quantile.of(0.5, size).in(sorted);
        double[] distances = new double[size];
        int[] merged = new int[size];
        int low = 0;
        int high = size - 1;
        for (int i = size - 1; i >= 0; i--) {
            int next = median - sorted[low] > sorted[high] - median ? low++ : high--;
            distances[i] = Math.abs(sorted[next] - median);
            merged[i] = sources[next];
        }
        return new Ordering(distances, merged);
    }

    /** The ordering of only the first {@code count} original values. */
    Ordering restrictedTo(int count) {
        if (count == sorted.length) {
            return this;
        }
        Ordering kept = new Ordering(new double[count], new int[count]);
        int next = 0;
        for (int i = 0; i < sorted.length; i++) {
            if (sources[i] < count) {
                kept.sorted[next] = sorted[i];
                kept.sources[next++] = sources[i];
            }
        }
        return kept;
    }
}
