package org.curvewise.numeric;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Values in rising order, each with the index that it came from.
 *
 * @param sources the original index of each sorted value
 */
public record Ordering(double[] sorted, int[] sources) {
    private static final int DIGIT_BITS = 11;
    private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;

    /** Below this, sorting by radix costs more than it saves. */
    private static final int FEWEST_FOR_RADIX = 512;

    /** The indices of some rows in the order of their first key, with ties in that of the next. */
    public static int[] byKeys(double[]... keys) {
        Comparator<Integer> comparator = (a, b) -> compare(keys, a, b);
        int[] order = IntStream.range(0, keys[0].length).toArray();
        if (IntStream.range(1, order.length).allMatch(i -> compare(keys, i - 1, i) <= 0)) {
            return order;
        } else if (order.length < FEWEST_FOR_RADIX) {
            return IntStream.of(order)
                    .boxed()
                    .sorted(comparator)
                    .mapToInt(i -> i)
                    .toArray();
        }
        for (int k = keys.length - 1; k >= 0; k--) {
            double[] key = keys[k];
            int[] before = order;
            order = of(IntStream.of(before).mapToDouble(i -> key[i]).toArray()).sources;
            int[] step = order;
            Arrays.setAll(order, i -> before[step[i]]);
        }
        return order;
    }

    private static int compare(double[][] keys, int a, int b) {
        int sign = 0;
        for (int k = 0; k < keys.length && sign == 0; k++) {
            sign = Double.compare(keys[k][a], keys[k][b]);
        }
        return sign;
    }

    /** Sorts by radix, since the JDK has no primitive sort that carries indices along. */
    public static Ordering of(double[] values) {
        long[] keys = new long[values.length];
        int[] sources = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            long bits = Double.doubleToLongBits(values[i]);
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

    /** The ordering of the distances from a centre, by merging inwards from both ends. */
    public Ordering folded(double centre) {
        int size = sorted.length;
        double[] distances = new double[size];
        int[] merged = new int[size];
        int low = 0;
        int high = size - 1;
        for (int i = size - 1; i >= 0; i--) {
            int next = centre - sorted[low] > sorted[high] - centre ? low++ : high--;
            distances[i] = Math.abs(sorted[next] - centre);
            merged[i] = sources[next];
        }
        return new Ordering(distances, merged);
    }

    /** The ordering of only the first {@code count} original values. */
    public Ordering restrictedTo(int count) {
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
