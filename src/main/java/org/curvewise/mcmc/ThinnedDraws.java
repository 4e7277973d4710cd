package org.curvewise.mcmc;

import java.util.ArrayList;
import java.util.List;

/** One chain's draws at every multiple of a stride, which doubles as often as is needed to stay within a capacity. */
final class ThinnedDraws {
    private final int size;
    private final int capacity;
    private List<double[]> rows = new ArrayList<>();
    private long stride = 1;

    ThinnedDraws(int size, int capacity) {
        this.size = size;
        this.capacity = capacity;
    }

    /** Thins ahead of a run to {@code draws} in all, so that nothing is recorded only to be dropped on the way. */
    void makeRoomFor(int draws) {
        while (draws / stride > capacity) {
            List<double[]> kept = new ArrayList<>();
            for (int row = 1; row < rows.size(); row += 2) {
                kept.add(rows.get(row));
            }
            rows = kept;
            stride *= 2;
        }
    }

    /** Whether a draw, counted from 1, is kept. */
    boolean keeps(long draw) {
        return (draw & (stride - 1)) == 0;
    }

    /** Adds a row for the caller to fill. */
    double[] newRow() {
        double[] row = new double[size];
        rows.add(row);
        return row;
    }

    List<double[]> rows() {
        return rows;
    }
}
