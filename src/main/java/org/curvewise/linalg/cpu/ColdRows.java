package org.curvewise.linalg.cpu;

import static java.lang.Double.doubleToRawLongBits;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * For each stretch of some lists, the rows that it will probably not find in the cache. A sum that meets such a row
 * waits for it alone, since a processor does not look as far ahead as the next list. Read all together beforehand, they
 * are fetched side by side, which saves a third of the time of a sparse product or solve on a large map.
 */
final class ColdRows {
    /** The lists in a stretch. */
    static final int STRETCH = 64;

    /** A row is taken to stay in the cache until so many others have been fetched. At 32 columns that is 512 KB. */
    private static final int CACHED_ROWS = 2048;

    private static final int LINE = HostRows.CACHE_LINE;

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
        int pitch = matrix.row();
        long bits = 0;
        int j = 0;
        // The fewer instructions lie between two reads, the more of them are in flight.
        for (; j + 3 * LINE < columns; j += 4 * LINE) {
            for (int at = from, first = matrix.at() + j; at < to; at += step) {
                int start = first + named[at] * pitch;
                bits += doubleToRawLongBits(values[start])
                        + doubleToRawLongBits(values[start + LINE])
                        + doubleToRawLongBits(values[start + 2 * LINE])
                        + doubleToRawLongBits(values[start + 3 * LINE]);
            }
        }
        for (; j < columns; j += LINE) {
            for (int at = from, first = matrix.at() + j; at < to; at += step) {
                bits += doubleToRawLongBits(values[first + named[at] * pitch]);
            }
        }
        if (bits == 1) {
            lure = bits;
        }
    }
}
