package org.curvewise.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;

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

    void save(FitState state, String name) {
        state.put(name, new int[] {rows.size(), (int) stride});
        IntStream.range(0, rows.size()).forEach(row -> state.put(name + "." + row, rows.get(row)));
    }

    void restore(FitState state, String name) {
        stride = state.ints(name)[1];
        rows = IntStream.range(0, state.ints(name)[0])
                .mapToObj(row -> state.doubles(name + "." + row))
                .collect(Collectors.toCollection(ArrayList::new));
        InputException.require(
                rows.stream().allMatch(row -> row.length == size),
                "the saved draws of a chain do not belong to this fit");
    }
}
