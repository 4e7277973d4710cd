package org.curvewise.io.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/** Finds a header among the comments that open a file, where NumPy, gnuplot and many archives put it. */
final class CommentedHeader {
    private static final Pattern USUAL_NAME =
            Pattern.compile("(?i)id|t|time|date|year|month|day|x|y|lon|lat|longitude|latitude|value");

    private CommentedHeader() {}

    /** The comment that is most like a header and has a name for each cell of the data right below, or null. */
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
            if (names.size() == rows.get(data).cells().size()
                    && names.size() > 1
                    && names.stream().skip(1).noneMatch(String::isEmpty)
                    && !names.get(0).contains(": ")
                    && !names.get(0).endsWith(":")
                    && (found == null || likeness(names) > likeness(found.names()))) {
                found = new HeaderRow(index, names, false);
            }
        }
        return found;
    }

    /** A line that repeats a name, or has one like m/s, holds units. A sentence seldom has a column's usual name. */
    private static int likeness(List<String> names) {
        if (Set.copyOf(names).size() < names.size() || names.stream().anyMatch(name -> name.contains("/"))) {
            return 0;
        }
        return names.stream().anyMatch(USUAL_NAME.asMatchPredicate()) ? 2 : 1;
    }

    /** A row that starts with a usual name, or whose numbers rise unlike the next's, is the header of a wide table. */
    private static boolean isData(SourceRow row, SourceRow next) {
        return row.hasNumbers()
                && !USUAL_NAME.matcher(row.cell(0)).matches()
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
