package org.curvewise.numeric;

import java.util.Arrays;

/** Sets of times, and evenly spread choices from lists. */
public final class Grids {
    private Grids() {}

    /** Evenly spaced values, with both ends exact. */
    public static double[] even(double first, double last, int size) {
        double[] values = new double[size];
        Arrays.setAll(values, i -> i == size - 1 ? last : first + (last - first) * i / (size - 1));
        return values;
    }

    /** The distinct values of some arrays, in order. */
    public static double[] union(double[]... arrays) {
        int length = 0;
        for (double[] array : arrays) {
            length += array.length;
        }
        double[] all = new double[length];
        for (double[] array : arrays) {
            length -= array.length;
            System.arraycopy(array, 0, all, length, array.length);
        }
        Arrays.sort(all);
        for (double value : all) {
            if (length == 0 || value != all[length - 1]) {
                all[length++] = value;
            }
        }
        return Arrays.copyOf(all, length);
    }

    /** At most {@code most} positions out of {@code size}, evenly spread from the first to the last. */
    public static int[] spread(int size, int most) {
        int[] positions = new int[Math.min(size, most)];
        Arrays.setAll(positions, i -> (int) ((long) i * (size - 1) / Math.max(1, positions.length - 1)));
        return positions;
    }

    /** At most {@code most} of some sorted values: half spread evenly by rank, and half by value. */
    public static double[] thin(double[] sorted, int most) {
        if (sorted.length <= most) {
            return sorted;
        }
        double[] byValue = even(sorted[0], sorted[sorted.length - 1], most / 2);
        double margin = (byValue[1] - byValue[0]) * 1e-6;
        Arrays.setAll(byValue, i -> sorted[floor(sorted, byValue[i] + margin)]);
        return union(
                byValue,
                Arrays.stream(spread(sorted.length, most / 2))
                        .mapToDouble(i -> sorted[i])
                        .toArray());
    }

    /** The position of the last sorted value that is not above the given one, or 0 if all are. */
    public static int floor(double[] sorted, double value) {
        int found = Arrays.binarySearch(sorted, value);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }
}
