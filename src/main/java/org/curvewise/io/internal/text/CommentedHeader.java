package org.curvewise.io.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a header among the comments that open a file, where NumPy, gnuplot and many archives put it. */
final class CommentedHeader {
    private CommentedHeader() {}

    /**
     * The last comment that has a name for each cell of the data right below the comments, or null. One that repeats a
     * name, or has one like m/s, is more likely the units of the one above.
     */
    static @Nullable HeaderRow find(List<SourceRow> rows) {
        int data = 0;
        while (data < rows.size() && rows.get(data).startsWithHash()) {
            data++;
        }
        if (data == 0 || data + 1 >= rows.size() || !isData(rows.get(data), rows.get(data + 1))) {
            return null;
        }
        HeaderRow found = null;
        for (int index = data - 1; index >= 0; index--) {
            List<String> names =
                    withoutMark(rows.get(index).cells(), rows.get(data).cells().size());
            if (names.size() == rows.get(data).cells().size() && names.size() > 1) {
                HeaderRow header = new HeaderRow(index, names, false);
                if (Set.copyOf(names).size() == names.size() && names.stream().noneMatch(name -> name.contains("/"))) {
                    return header;
                }
                found = found == null ? header : found;
            }
        }
        return found;
    }

    /** A row of rising numbers may be the header of a wide table, unless it is much like the next. */
    private static boolean isData(SourceRow row, SourceRow next) {
        return row.hasNumbers()
                && (!rises(row)
                        || row.cell(0).equals(next.cell(0))
                        || (DurationText.isAnyTime(row.cell(0)) && rises(next)));
    }

    private static boolean rises(SourceRow row) {
        double[] numbers = row.cells().stream()
                .mapToDouble(cell -> NumberText.plain(cell, '.'))
                .filter(Double::isFinite)
                .toArray();
        return numbers.length > 2 && IntStream.range(1, numbers.length).allMatch(i -> numbers[i] > numbers[i - 1]);
    }

    /** A mark that stands alone is a cell too many, unless it heads a column of row numbers. */
    private static List<String> withoutMark(List<String> cells, int wanted) {
        List<String> names = new ArrayList<>(cells);
        if (names.get(0).matches("#+") && names.size() > wanted) {
            names.remove(0);
        } else {
            names.set(0, names.get(0).replaceFirst("^#+\\s+", ""));
        }
        return names;
    }
}
