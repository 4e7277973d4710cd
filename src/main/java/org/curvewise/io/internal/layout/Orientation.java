package org.curvewise.io.internal.layout;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NumberText;
import org.jspecify.annotations.Nullable;

/** Decides whether a table's curves are its columns, its rows, or neither. */
public final class Orientation {
    private static final int WIDEST_WITH_NUMBERED_IDS = 4;

    private Orientation() {}

    /** Whether the header holds times. Beside a column of times that repeat, y1, y2 and y3 are measurements. */
    public static boolean hasTimesInHeader(List<DataColumn> columns, HeaderTimes header) {
        return header.columns().size() > 1
                && !(header.affixed()
                        && columns.stream()
                                .anyMatch(column -> ColumnRoles.is(column, "time") && !ColumnRoles.isUnique(column)));
    }

    /** The column of times of a table with a curve in each column, or null for any other table. */
    public static @Nullable DataColumn timeColumn(DataTable table, HeaderTimes header, List<String> notes) {
        List<DataColumn> columns = table.columns();
        boolean timesInHeader = hasTimesInHeader(columns, header);
        DataColumn plain = InstrumentColumns.time(table);
        if (plain != null && holdsSeries(table, plain) && !(timesInHeader && mayHoldIds(table, plain, header))) {
            return plain;
        }
        boolean rowNames = ColumnRoles.suggestsRowNames(columns.get(0))
                && columns.get(0).kind() != DataColumn.Kind.DATE
                && !ColumnRoles.holdsDurations(columns.get(0));
        DataColumn first = columns.get(rowNames ? 1 : 0);
        boolean dates = first.kind() == DataColumn.Kind.DATE;
        boolean likely = ColumnRoles.suggestsTime(first)
                || dates
                || (!timesInHeader
                        && ((ColumnRoles.holdsDurations(first) && ColumnRoles.isUnique(first))
                                || (InstrumentNames.isCycle(first.name()) && InstrumentColumns.isPlate(table))));
        InputException.require(
                likely
                        || timesInHeader
                        || !InstrumentNames.areWells(table.names())
                        || columns.stream()
                                        .filter(column -> !InstrumentNames.isWell(column.name()))
                                        .count()
                                > 1,
                "the columns are named as wells, but none is named as the time; name it with the argument `time`."
                        + " The columns are " + MessageText.list(table.names()));
        if (!likely || !holdsSeries(table, first)) {
            return null;
        } else if (!timesInHeader) {
            return first;
        } else if (first.kind() == DataColumn.Kind.TEXT && !header.affixed() && !ColumnRoles.holdsDurations(first)) {
            return null;
        }
        String choice = "the curves could be the rows or the columns; give the argument `id` "
                + MessageText.quote(first.name()) + " for one curve per row, or `time` "
                + MessageText.quote(first.name())
                + " for one per column";
        InputException.require(!header.affixed() && !ColumnRoles.is(first, "time"), choice);
        // Durations in words, such as 5 min, name treatments as often as times.
        boolean words = header.isDurations() && header.cells().stream().noneMatch(cell -> cell.contains(":"));
        if (ColumnRoles.isPlainlyTime(first) || words || (header.isDurations() && !dates)) {
            notes.add("warning: " + choice);
        }
        return words ? first : null;
    }

    /** Whether a first column named as the time may hold ids, so that its name is that of the times in the header. */
    private static boolean mayHoldIds(DataTable table, DataColumn time, HeaderTimes header) {
        if (!ColumnRoles.isPlainlyTime(time)) {
            // A timestamp before a row of numbers says when a spectrum or profile was taken.
            return !header.affixed();
        }
        boolean headerCounts = IntStream.range(0, header.cells().size())
                .allMatch(i -> header.cells().get(i).equals(Integer.toString(i + 1)));
        if (header.affixed() || headerCounts || !time.equals(table.columns().get(0))) {
            return false;
        }
        boolean whole =
                IntStream.range(0, time.size()).allMatch(row -> time.text(row).matches("[1-9]\\d*"));
        return whole && (ColumnRoles.counts(time) || !isEven(time));
    }

    private static boolean isEven(DataColumn column) {
        return IntStream.range(1, column.size())
                        .mapToDouble(row ->
                                NumberText.plain(column.text(row), '.') - NumberText.plain(column.text(row - 1), '.'))
                        .distinct()
                        .count()
                == 1;
    }

    /** The columns of a table of curves in columns that are not curves. Two curves must remain beside a temperature. */
    public static List<DataColumn> beside(DataTable table, DataColumn time) {
        List<DataColumn> beside = InstrumentColumns.beside(table, List.of(time), true);
        return table.columns().size() - beside.size() > 2
                ? beside
                : InstrumentColumns.beside(table, List.of(time), false);
    }

    /** Whether a table has a row for each time, and beside the times only columns of numbers. */
    public static boolean holdsSeries(DataTable table, DataColumn time) {
        List<DataColumn> beside = beside(table, time);
        List<DataColumn> others = table.columns().stream()
                .filter(column ->
                        !column.equals(time) && !ColumnRoles.suggestsRowNames(column) && !beside.contains(column))
                .toList();
        boolean plate = InstrumentColumns.isPlate(table);
        // Among many series, a name such as "Boise, ID" is one of them.
        boolean few = others.size() <= WIDEST_WITH_NUMBERED_IDS;
        List<DataColumn> unnamed = others.stream()
                .filter(column -> !plate || !InstrumentNames.isWell(column.name()))
                .toList();
        boolean instrument = beside.stream().anyMatch(column -> column.kind() != DataColumn.Kind.DATE);
        if (others.size() < (instrument ? 1 : 2)
                || unnamed.stream()
                        .anyMatch(column -> (few && ColumnRoles.suggestsId(column))
                                || ColumnRoles.is(column, "id")
                                || ColumnRoles.is(column, "value")
                                || column.kind() == DataColumn.Kind.TEXT
                                || column.kind() == DataColumn.Kind.DATE)) {
            return false;
        }
        // A time of day comes round again, so only a column like an id shows that such a table is long.
        boolean unique = (unnamed.isEmpty() && others.size() > 1) || ColumnRoles.isUnique(time);
        return (unique || (ColumnRoles.holdsDurations(time) && (!few || TimeAxis.dateBeside(table, time) != null)))
                && !((few || !unique) && unnamed.stream().anyMatch(ColumnRoles::numbersGroups));
    }
}
