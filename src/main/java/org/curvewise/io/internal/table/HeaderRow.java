package org.curvewise.io.internal.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.cells.SourceRow;

/**
 * Where a table starts among a file's first rows.
 *
 * @param index the header's position among those rows
 * @param names the header's cells
 * @param unnamedFirst whether the rows seem to start with a name that has no header, as R's write.table leaves them
 */
record HeaderRow(int index, List<String> names, boolean unnamedFirst) {

    private static final int ROWS_COUNTED = 100;
    private static final int ROWS_BELOW = 4;

    /** Finds the header among rows that are not blank. A row that names the time outranks settings above it. */
    static HeaderRow find(List<SourceRow> rows) {
        HeaderRow commented = CommentedHeader.find(rows);
        if (commented != null) {
            return commented;
        }
        HeaderRow byWidth = firstOfUsualWidth(rows.subList(0, Math.min(rows.size(), ROWS_COUNTED)));
        for (int index = byWidth.index; index < rows.size(); index++) {
            if (namesTimes(rows, index)) {
                return index == byWidth.index
                        ? byWidth
                        : isTable(rows.subList(byWidth.index, index))
                                ? byWidth
                                : new HeaderRow(index, rows.get(index).cells(), false);
            }
        }
        return byWidth;
    }

    /** Whether this header is one of the comments that open the file. */
    boolean isComment(List<SourceRow> rows) {
        return equals(CommentedHeader.find(rows));
    }

    /** Whether a row of names has one for the time, with times below it. */
    private static boolean namesTimes(List<SourceRow> rows, int index) {
        SourceRow row = rows.get(index);
        int time = row.find(name -> InstrumentNames.isTime(name) || InstrumentNames.isTimestamp(name));
        return time >= 0
                && row.filled() > 1
                && row.cells().stream().noneMatch(DurationText::isAnyTime)
                && rows.subList(index + 1, Math.min(rows.size(), index + 1 + ROWS_BELOW)).stream()
                                .filter(next -> next.width() <= row.width() && DurationText.isAnyTime(next.cell(time)))
                                .count()
                        > 1;
    }

    /** Whether some rows are a table in their own right: most are of three or more cells, and end in a number. */
    private static boolean isTable(List<SourceRow> rows) {
        long data = rows.stream()
                .filter(row -> NumberText.isNumber(row.cell(row.width() - 1))
                        && (row.filled() > 2 || DurationText.isAnyTime(row.cell(0))))
                .count();
        return data > 1 && 2 * data > rows.size();
    }

    private static HeaderRow firstOfUsualWidth(List<SourceRow> rows) {
        int usual = usualWidth(rows);
        int index = 0;
        while (index < rows.size() && !opensTable(rows, index, usual)) {
            index++;
        }
        index %= rows.size();
        boolean unnamedFirst = false;
        if (index > 0 && rows.get(index).hasNumbers()) {
            // Data below a header that is too short must not be taken for a header below a title.
            SourceRow above = rows.get(index - 1);
            if (above.filled() > 1 && 2 * above.width() >= usual && !above.startsWithHash()) {
                index--;
                unnamedFirst = above.cells().size() == usual - 1 && !above.hasNumbers();
            }
        }
        List<String> names = new ArrayList<>(rows.get(index).cells());
        if (names.get(0).startsWith("# ")) {
            names.set(0, names.get(0).substring(2).strip());
        }
        if (unnamedFirst) {
            names.add(0, "");
        }
        return new HeaderRow(index, names, unnamedFirst);
    }

    private static boolean opensTable(List<SourceRow> rows, int index, int usual) {
        SourceRow row = rows.get(index);
        if (row.width() < usual || (row.filled() == 1 && usual > 2)) {
            return false;
        }
        if (index + 1 == rows.size()) {
            return true;
        }
        SourceRow next = rows.get(index + 1);
        if (row.startsWithHash()) {
            return row.cells().size() == next.cells().size() && next.hasNumbers();
        }
        // Captions that span columns leave gaps, above a full row of names. Units, unlike names, may repeat.
        return row.filled() >= next.filled()
                || next.cells().stream().anyMatch(HeaderRow::isValue)
                || (Set.copyOf(row.cells()).size() == row.cells().size()
                        && Set.copyOf(next.cells()).size() < next.cells().size());
    }

    private static boolean isValue(String cell) {
        return CellText.isMissing(cell) || NumberText.isNumber(cell) || DateText.of(cell) != null;
    }

    /** The commonest width above one, and of those the largest. */
    private static int usualWidth(List<SourceRow> rows) {
        Map<Integer, Integer> counts = new HashMap<>();
        int usual = 1;
        int most = 0;
        for (SourceRow row : rows) {
            int width = row.width();
            int count = counts.getOrDefault(width, 0) + 1;
            counts.put(width, count);
            if (width > 1 && (count > most || (count == most && width > usual))) {
                usual = width;
                most = count;
            }
        }
        return usual;
    }
}
