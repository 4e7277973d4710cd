package org.curvewise.io.internal.layout;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.io.DataColumn;
import org.curvewise.io.Labels;
import org.jspecify.annotations.Nullable;

/** Tells a column that numbers the curves from one of values that are whole numbers too, by how it groups the rows. */
final class NumberedIds {
    private NumberedIds() {}

    /**
     * The first of some columns, unless only a later one groups the rows as curves do.
     *
     * @param first null if the first column of numbers cannot be an id
     */
    static @Nullable DataColumn choose(@Nullable DataColumn first, List<DataColumn> later, DataColumn time) {
        if (later.isEmpty()) {
            return first;
        }
        Labels times = labels(time);
        Labels usual = first == null ? null : labels(first);
        boolean firstMayBeId = usual != null && makesCurves(usual, times);
        if (usual != null && firstMayBeId && isInBlocks(usual)) {
            return first;
        }
        for (DataColumn column : later) {
            Labels ids = labels(column);
            long cells = (long) ids.levels().size() * times.levels().size();
            boolean fillsGrid = cells <= 2L * time.size();
            if ((isInBlocks(ids) || (fillsGrid && !firstMayBeId)) && makesCurves(ids, times)) {
                return column;
            }
        }
        return first;
    }

    private static Labels labels(DataColumn column) {
        return Labels.of(column.size(), column::text);
    }

    /** Whether each label's rows are together. Codes count up as labels first appear. */
    private static boolean isInBlocks(Labels labels) {
        boolean together = IntStream.range(1, labels.rows()).allMatch(row -> labels.code(row) >= labels.code(row - 1));
        return together && repeats(labels);
    }

    private static boolean repeats(Labels labels) {
        return 2L * labels.levels().size() <= labels.rows();
    }

    /** Whether there are several labels, with two rows each on average, and none has a time twice. */
    private static boolean makesCurves(Labels ids, Labels times) {
        if (ids.levels().size() < 2 || !repeats(ids)) {
            return false;
        }
        long[] pairs = new long[ids.rows()];
        Arrays.setAll(pairs, row -> (long) ids.code(row) * times.levels().size() + times.code(row));
        Arrays.sort(pairs);
        return IntStream.range(1, pairs.length).noneMatch(i -> pairs[i] == pairs[i - 1]);
    }
}
