package org.curvewise.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.io.internal.layout.ColumnRoles;
import org.curvewise.io.internal.layout.HeaderTimes;
import org.curvewise.io.internal.layout.LongLayout;
import org.curvewise.io.internal.layout.SuspectIds;
import org.curvewise.io.internal.layout.WideLayout;
import org.curvewise.io.internal.text.MessageText;
import org.curvewise.io.internal.text.SizeLimits;
import org.jspecify.annotations.Nullable;

/** Reads curves from a table: long, with a row for each observation, or wide, with a row or column for each curve. */
public final class CurveReader {
    private static final int WIDEST_WITH_NUMBERED_IDS = 4;

    private CurveReader() {}

    /**
     * The curves of a table.
     *
     * @param columns the columns that were used, as the file spells them; a wide table has no value column
     * @param notes what was guessed or skipped, for the user to see, starting with the table's own notes
     */
    public record Result(Curves curves, CurveColumns columns, List<String> notes) {
        /** Copies the notes. */
        public Result {
            notes = List.copyOf(notes);
        }
    }

    /** Reads a file, and guesses its format, its layout and all its columns. */
    public static Result read(Path file) {
        return read(DataTable.read(file));
    }

    /** Reads a table, and guesses its layout and all its columns. */
    public static Result read(DataTable table) {
        return read(table, CurveColumns.guessed());
    }

    /** Reads a table, and guesses its layout and the columns that are not named. */
    public static Result read(DataTable table, CurveColumns named) {
        return read(table, named, Transform.NONE);
    }

    /**
     * Reads a table for a fit with a transform. A value outside the transform's range is refused by its line and
     * column. The curves hold the values as the table has them, since it is the fit that transforms them.
     */
    public static Result read(DataTable table, CurveColumns named, Transform transform) {
        DataColumn id = table.columns().size() > 1 ? table.idColumn(named.id()) : null;
        return readColumns(
                table.withOneId(id, Arrays.asList(named.time(), named.value())),
                id == null ? named : named.withId(id.name()),
                transform);
    }

    private static Result readColumns(DataTable table, CurveColumns named, Transform transform) {
        InputException.require(
                table.columns().size() > 1,
                "the table has only the column " + MessageText.list(table.names())
                        + (table.options().drop().isEmpty()
                                ? "; if its cells are separated by an unusual character, give ReadOptions.withDelimiter()"
                                : " that ReadOptions.withDrop() leaves"));
        table.requireRows();
        DataColumn id = named.id() == null ? null : table.column(named.id());
        DataColumn time = named.time() == null ? null : table.column(named.time());
        DataColumn value = named.value() == null ? null : table.column(named.value());
        InputException.require(
                (id == null || (!id.equals(time) && !id.equals(value))) && (time == null || !time.equals(value)),
                "the arguments `id`, `time` and `value` must name different columns");
        try {
            Result wide = value == null ? readWide(table, id, time, transform) : null;
            Result result =
                    wide != null ? wide : readLong(table, LongLayout.guess(table, id, time, value), named, transform);
            List<String> notes = new ArrayList<>(table.notes());
            notes.addAll(result.notes());
            notes.addAll(SuspectIds.notes(result.curves().ids()));
            return new Result(result.curves(), result.columns(), notes);
        } catch (OutOfMemoryError e) {
            throw SizeLimits.heap("reading " + table.rows() + " rows as curves");
        }
    }

    /** The curves of a wide table, or null if the table is not wide. */
    private static @Nullable Result readWide(
            DataTable table, @Nullable DataColumn id, @Nullable DataColumn time, Transform transform) {
        List<DataColumn> columns = new ArrayList<>(table.columns());
        if (time != null) {
            return id == null && holdsSeries(table, time) ? WideLayout.byColumn(table, time, transform) : null;
        }
        columns.remove(id);
        HeaderTimes header = HeaderTimes.find(columns);
        // Beside a column of times that repeat, y1, y2 and y3 are measurements.
        boolean measurements = header.affixed()
                && columns.stream().anyMatch(column -> ColumnRoles.is(column, "time") && !ColumnRoles.isUnique(column));
        boolean timesInHeader = header.columns().size() > 1 && !measurements;
        DataColumn first = columns.get(
                columns.size() > 1
                                && ColumnRoles.suggestsRowNames(columns.get(0))
                                && columns.get(0).kind() != DataColumn.Kind.DATE
                        ? 1
                        : 0);
        if (id == null
                && (ColumnRoles.suggestsTime(first) || first.kind() == DataColumn.Kind.DATE)
                && holdsSeries(table, first)) {
            if (!timesInHeader) {
                return WideLayout.byColumn(table, first, transform);
            }
            InputException.require(
                    !header.affixed() && !ColumnRoles.is(first, "time"),
                    "the curves could be the rows or the columns; give the argument `id` "
                            + MessageText.quote(first.name())
                            + " for one curve per row, or `time` " + MessageText.quote(first.name())
                            + " for one per column");
        }
        return timesInHeader
                ? WideLayout.byRow(table, header, header.notation(table.options(), DataColumn::source), id, transform)
                : null;
    }

    /** Whether a table has a row for each time, and beside the times only columns of numbers. */
    private static boolean holdsSeries(DataTable table, DataColumn time) {
        List<DataColumn> others = table.columns().stream()
                .filter(column -> !column.equals(time) && !ColumnRoles.suggestsRowNames(column))
                .toList();
        // Among many series, a name such as "Boise, ID" is one of them.
        boolean few = others.size() <= WIDEST_WITH_NUMBERED_IDS;
        return others.size() > 1
                && others.stream()
                        .noneMatch(column -> (few && ColumnRoles.suggestsId(column))
                                || ColumnRoles.is(column, "id")
                                || ColumnRoles.is(column, "value")
                                || column.kind() == DataColumn.Kind.TEXT
                                || column.kind() == DataColumn.Kind.DATE)
                && ColumnRoles.isUnique(time)
                && !(few && others.stream().anyMatch(ColumnRoles::numbersGroups));
    }

    private static Result readLong(DataTable table, LongLayout layout, CurveColumns named, Transform transform) {
        DataColumn id = layout.id();
        DataColumn time = layout.time();
        DataColumn value = layout.value();
        List<String> guesses = new ArrayList<>();
        if (named.id() == null && id != null) {
            guesses.add("`id` " + MessageText.quote(id.name()));
        }
        if (named.time() == null) {
            guesses.add("`time` " + MessageText.quote(time.name()));
        }
        if (named.value() == null) {
            guesses.add("`value` " + MessageText.quote(value.name()));
        }
        List<String> notes = new ArrayList<>();
        if (!guesses.isEmpty()) {
            notes.add("guessed " + String.join(" ", guesses));
        }
        if (id == null) {
            notes.add("there is no id column, so all rows are one curve");
        }
        Curves.Builder curves = Curves.builder().timeScale(time.timeScale());
        for (int row = 0; row < table.rows(); row++) {
            curves.add(id == null ? "1" : id.label(row), time.time(row), value.number(row, transform));
        }
        return new Result(
                curves.build(), new CurveColumns(id == null ? null : id.name(), time.name(), value.name()), notes);
    }
}
