package org.curvewise.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.data.ValueRule;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.layout.HeaderTimes;
import org.curvewise.io.internal.layout.LongLayout;
import org.curvewise.io.internal.layout.Orientation;
import org.curvewise.io.internal.layout.SuspectIds;
import org.curvewise.io.internal.layout.SuspectScales;
import org.curvewise.io.internal.layout.TimeAxis;
import org.curvewise.io.internal.layout.WideLayout;
import org.jspecify.annotations.Nullable;

/** Reads curves from a table: long, with a row for each observation, or wide, with a row or column for each curve. */
public final class CurveReader {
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
    public static Result read(DataTable table, CurveColumns given, Transform transform) {
        return read(table, given, ValueRule.of(transform));
    }

    /** Reads a table for a fit, whose rule refuses a value by its line and column. */
    public static Result read(DataTable table, CurveColumns given, ValueRule rule) {
        CurveColumns named =
                table.namesTimeRow(given.time()) ? new CurveColumns(given.id(), null, given.value()) : given;
        DataColumn id = table.columns().size() > 1 ? table.idColumn(named.id()) : null;
        return readColumns(
                table.withOneId(id, Arrays.asList(named.time(), named.value())),
                id == null ? named : named.withId(id.name()),
                rule);
    }

    private static Result readColumns(DataTable table, CurveColumns named, ValueRule rule) {
        InputException.require(
                table.columns().size() > 1,
                "the table has only the column " + MessageText.list(table.names()) + oneColumnAdvice(table));
        table.requireRows();
        DataColumn id = named.id() == null ? null : table.column(named.id());
        DataColumn time = named.time() == null ? null : table.column(named.time());
        DataColumn value = named.value() == null ? null : table.column(named.value());
        InputException.require(
                (id == null || (!id.equals(time) && !id.equals(value))) && (time == null || !time.equals(value)),
                "the arguments `id`, `time` and `value` must name different columns");
        try {
            Result wide = value == null ? readWide(table, id, time, rule) : null;
            Result result =
                    wide != null ? wide : readLong(table, LongLayout.guess(table, id, time, value), named, rule);
            List<String> notes = new ArrayList<>(table.notes());
            notes.addAll(result.notes());
            notes.addAll(SuspectIds.notes(result.curves().ids()));
            notes.addAll(SuspectScales.notes(result.curves(), rule.transform()));
            return new Result(result.curves(), result.columns(), notes);
        } catch (OutOfMemoryError e) {
            throw SizeLimits.heap("reading " + table.rows() + " rows as curves");
        }
    }

    private static String oneColumnAdvice(DataTable table) {
        if (!table.options().drop().isEmpty()) {
            return " that ReadOptions.withDrop() leaves";
        }
        return table.origin().workbook()
                ? "; put the times and the values in separate columns of the sheet"
                : "; if its cells are separated by an unusual character, give ReadOptions.withDelimiter()";
    }

    /** The curves of a wide table, or null if the table is not wide. */
    private static @Nullable Result readWide(
            DataTable table, @Nullable DataColumn id, @Nullable DataColumn time, ValueRule rule) {
        if (time != null) {
            return id == null && Orientation.holdsSeries(table, time) ? readSeries(table, time, rule) : null;
        }
        List<DataColumn> columns = new ArrayList<>(table.columns());
        columns.remove(id);
        HeaderTimes header = HeaderTimes.find(columns, table.options());
        String timeRow = table.origin().timeRow();
        List<String> notes = new ArrayList<>();
        DataColumn series = id == null && timeRow.isEmpty() ? Orientation.timeColumn(table, header, notes) : null;
        if (series != null) {
            return withNotes(notes, readSeries(table, series, rule));
        } else if (!Orientation.hasTimesInHeader(columns, header)) {
            return null;
        }
        String wells = table.origin().idColumn();
        boolean byWell = id == null && !timeRow.isEmpty() && table.has(wells);
        String name = timeRow.isEmpty() ? table.names().get(0) : timeRow;
        return withNotes(
                notes,
                WideLayout.byRow(
                        byWell ? table.withId(wells) : table,
                        header,
                        header.notation(InstrumentNames.isTime(name) ? name : "", table.options(), DataColumn::source),
                        byWell ? table.column(wells) : id,
                        table.options(),
                        rule));
    }

    private static Result readSeries(DataTable table, DataColumn time, ValueRule rule) {
        List<String> notes = new ArrayList<>();
        TimeAxis axis = table.axis(time, null, TimeAxis.dateBeside(table, time), notes);
        return withNotes(notes, WideLayout.byColumn(table, time, axis, Orientation.beside(table, time), rule));
    }

    private static Result withNotes(List<String> more, Result result) {
        return new Result(
                result.curves(),
                result.columns(),
                Stream.concat(result.notes().stream(), more.stream()).toList());
    }

    private static Result readLong(DataTable table, LongLayout layout, CurveColumns named, ValueRule rule) {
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
        DataColumn date = TimeAxis.dateBeside(table, time);
        // A date that is the id, or the same throughout each curve, leaves the curves to be compared by time of day.
        boolean spansDays =
                date != null && !(id == null ? Labels.of(table.rows(), row -> "") : id.labels()).determines(date);
        TimeAxis axis = table.axis(time, id, spansDays ? date : null, notes);
        Curves.Builder curves = Curves.builder().timeScale(axis.scale());
        for (int row = 0; row < table.rows(); row++) {
            value.addTo(curves, id == null ? "1" : id.label(row), axis.at(row), row, rule);
        }
        return new Result(
                curves.build(), new CurveColumns(id == null ? null : id.name(), time.name(), value.name()), notes);
    }
}
