package org.curvewise.io.internal.cells;

import java.util.Arrays;

/** The line that each row came from, kept as runs of consecutive lines. */
public final class SourceLines {
    private int[] starts = new int[4];
    private long[] offsets = new long[4];
    private int runs;
    private int rows;

    public void add(long line) {
        if (runs == 0 || line - rows != offsets[runs - 1]) {
            if (runs == starts.length) {
                starts = Arrays.copyOf(starts, runs + runs / 2);
                offsets = Arrays.copyOf(offsets, starts.length);
            }
            starts[runs] = rows;
            offsets[runs++] = line - rows;
        }
        rows++;
    }

    public long get(int row) {
        int found = Arrays.binarySearch(starts, 0, runs, row);
        return row + offsets[found >= 0 ? found : -found - 2];
    }

    public int size() {
        return rows;
    }
}
