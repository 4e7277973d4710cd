package org.curvewise.linalg.cpu;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * For each stretch of some lists, the rows that it will probably not find in the cache. A sum that meets such a row
 * waits for it alone, since a processor does not look as far ahead as the next list. Read all together beforehand, they
 * are fetched side by side, which nearly halves the time of a sparse product or solve on a large map.
 */
final class ColdRows {
    /** The lists in a stretch. */
    static final int STRETCH = 64;

    /** A row is taken to stay in the cache until so many others have been fetched. At 32 columns that is 512 KB. */
    private static final int CACHED_ROWS = 2048;

    private final int[] starts;
    private final int[] rows;

    /** It means nothing. Without it, the compiler would leave the reading out. */
    @SuppressWarnings("unused")
    private long lure;

    /** Follows lists of a given length through a cache, from the first to the last or backward. */
    ColdRows(int points, int length, int[] lists, boolean backward) {
        int count = lists.length / length;
        starts = new int[(count + STRETCH - 1) / STRETCH + 1];
        int[] fetchedAt = new int[points];
        Arrays.fill(fetchedAt, -CACHED_ROWS);
        IntStream.Builder cold = IntStream.builder();
        for (int done = 0, fetched = 0; done < count; done++) {
            int first = (backward ? count - 1 - done : done) * length;
            for (int at = first; at < first + length; at++) {
                if (lists[at] >= 0 && fetched - CACHED_ROWS >= fetchedAt[lists[at]]) {
                    fetchedAt[lists[at]] = fetched++;
                    cold.add(lists[at]);
                }
            }
            starts[done / STRETCH + 1] = fetched;
        }
        rows = cold.build().toArray();
    }

    /** Fetches a matrix's cold rows for the stretch that starts after so many lists. */
    void fetch(int done, Operand matrix, int columns) {
        fetch(rows, starts[done / STRETCH], starts[done / STRETCH + 1], 1, matrix, columns);
    }

    /** Fetches the rows that an array names, at every so many places. Java has no instruction for it but to read. */
    void fetch(int[] named, int from, int to, int step, Operand matrix, int columns) {
        double[] values = matrix.values();
        long bits = 0;
        for (int at = from; at < to; at += step) {
            int start = matrix.at() + named[at] * matrix.row();
            for (int j = 0; j < columns; j += HostRows.CACHE_LINE) {
                bits += Double.doubleToRawLongBits(values[start + j]);
            }
        }
        keep(bits);
    }

    /** Fetches the weights and the lists of a stretch, which a processor does not foresee in a backward pass. */
    void fetchRun(double[] weights, int weightsAt, int weightCount, int[] lists, int listsAt, int entries) {
        long bits = 0;
        for (int at = weightsAt; at < weightsAt + weightCount; at += HostRows.CACHE_LINE) {
            bits += Double.doubleToRawLongBits(weights[at]);
        }
        for (int at = listsAt; at < listsAt + entries; at += 2 * HostRows.CACHE_LINE) {
            bits += lists[at];
        }
        keep(bits);
    }

    private void keep(long bits) {
        if (bits == 1) {
            lure = bits;
        }
    }
}
