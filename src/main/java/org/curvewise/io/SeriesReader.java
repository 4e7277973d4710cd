package org.curvewise.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.data.Curves;
import org.curvewise.data.Series;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.layout.ColumnRoles;
import org.curvewise.io.internal.layout.InstrumentColumns;
import org.curvewise.io.internal.layout.LongLayout;
import org.curvewise.io.internal.layout.TimeAxis;
import org.jspecify.annotations.Nullable;

/** Reads series from a table: wide, with a column for each series, or long, with a row for each value. */
public final class SeriesReader {
    private SeriesReader() {}

    /**
     * The series of a table.
     *
     * @param notes what was guessed or skipped, for the user to see
     */
    public record Result(Series series, List<String> notes) {
        /** Copies the notes. */
        public Result {
            notes = List.copyOf(notes);
        }
    }

    /** Reads a table with the named columns of predictors, and guesses the rest. With none, the time is guessed. */
    public static Result read(DataTable table, String... predictors) {
        return read(table, List.of(predictors), null, null);
    }

    /**
     * Reads a table. It is long if {@code id} or {@code value} is named, or if it has only an id and a value beside the
     * predictors. In a long table, the second value of a series at a point belongs with the others' second values
     * there.
     *
     * @param predictors the columns of the predictors; if there are none, the time is guessed
     */
    public static Result read(DataTable table, List<String> predictors, @Nullable String id, @Nullable String value) {
        if (!table.origin().timeRow().isEmpty()
                && value == null
                && predictors.stream().allMatch(table::namesTimeRow)) {
            return readRows(table, id);
        }
        DataColumn ids = table.idColumn(id);
        List<@Nullable String> otherRoles = new ArrayList<>(predictors);
        otherRoles.add(value);
        return readColumns(table.withOneId(ids, otherRoles), predictors, ids, value);
    }

    /** Reads an export with a row of times, and a row for each series. */
    private static Result readRows(DataTable table, @Nullable String id) {
        CurveReader.Result read = CurveReader.read(table, new CurveColumns(id, null, null));
        Curves curves = read.curves();
        Series.Builder builder = Series.builder(
                curves.ids(), List.of(new Series.Predictor(table.origin().timeRow(), curves.timeScale())));
        double[] times = curves.times(0);
        List<double[]> rows =
                IntStream.range(0, curves.size()).mapToObj(curves::values).toList();
        IntStream.range(0, times.length)
                .forEach(i -> builder.add(
                        new double[] {times[i]},
                        rows.stream().mapToDouble(values -> values[i]).toArray()));
        return new Result(builder.build(), read.notes());
    }

    private static Result readColumns(
            DataTable table, List<String> predictors, @Nullable DataColumn ids, @Nullable String value) {
        table.requireRows();
        List<String> notes = new ArrayList<>(table.notes());
        List<DataColumn> times = predictors.isEmpty()
                ? List.of(guessTime(table, notes))
                : predictors.stream().map(table::column).toList();
        List<DataColumn> others = table.columns().stream()
                .filter(column -> !times.contains(column) && !ColumnRoles.suggestsRowNames(column))
                .toList();
        InputException.require(
                Set.copyOf(times).size() == times.size() && !others.isEmpty(),
                "the argument `predictors` must name different columns, and leave at least one for the values");
        boolean isLong = ids != null
                || value != null
                || (others.size() <= 3
                        && others.size() > 1
                        && others.stream()
                                .anyMatch(column -> ColumnRoles.is(column, "value")
                                        || ((ColumnRoles.suggestsId(column) || column.kind() == DataColumn.Kind.TEXT)
                                                && !ColumnRoles.isUnique(column))));
        if (!isLong) {
            IntStream.range(1, table.columns().size())
                    .filter(i -> !times.contains(table.columns().get(i))
                            && !others.contains(table.columns().get(i))
                            && table.columns().get(i).hasAnyNumber())
                    .forEach(i -> notes.add(
                            "warning: left out column " + (i + 1) + ", which has numbers but no name of its own"));
            return new Result(readWide(table, times, others, notes), notes);
        }
        DataColumn values = value == null ? null : table.column(value);
        LongLayout layout = LongLayout.guess(
                table.without(times.stream().skip(1).map(DataColumn::name).toList()), ids, times.get(0), values);
        InputException.require(
                !times.contains(layout.value())
                        && !layout.value().equals(layout.id())
                        && (ids == null || !times.contains(ids)),
                "the arguments `id`, `predictors` and `value` must name different columns");
        notes.add("read one value per row, from "
                + MessageText.quote(layout.value().name()));
        return new Result(readLong(table, times, layout, notes), notes);
    }

    private static Series readWide(
            DataTable table, List<DataColumn> times, List<DataColumn> candidates, List<String> notes) {
        notes.add("read one series per column");
        List<DataColumn> beside = InstrumentColumns.beside(table, times, false);
        List<DataColumn> others =
                candidates.stream().filter(column -> !beside.contains(column)).toList();
        if (!beside.isEmpty()) {
            notes.add("left out the column(s) "
                    + MessageText.list(beside.stream().map(DataColumn::name).toList()));
        }
        List<DataColumn> texts = others.stream()
                .filter(column -> column.kind() == DataColumn.Kind.TEXT && !column.hasAnyNumber())
                .toList();
        List<DataColumn> series = others.stream()
                .filter(column -> texts.size() == others.size() || !texts.contains(column))
                .toList();
        if (series.size() < others.size()) {
            notes.add("warning: left out the column(s) of text "
                    + MessageText.list(texts.stream().map(DataColumn::name).toList()));
        }
        List<TimeAxis> axes = axes(table, times, null, notes);
        Series.Builder builder = builder(series.stream().map(DataColumn::name).toList(), times, axes);
        IntStream.range(0, table.rows())
                .forEach(row -> builder.add(
                        point(axes, row),
                        series.stream()
                                .mapToDouble(column -> column.number(row))
                                .toArray()));
        return builder.build();
    }

    private static DataColumn guessTime(DataTable table, List<String> notes) {
        List<DataColumn> named = table.columns().stream()
                .filter(column -> ColumnRoles.suggestsTime(column) || column.kind() == DataColumn.Kind.DATE)
                .toList();
        DataColumn plain = InstrumentColumns.time(table);
        if (plain != null
                && (named.isEmpty()
                        || (named.size() > 1 && named.stream().allMatch(ColumnRoles::isPlainlyTime))
                        || TimeAxis.dateBeside(table, plain) != null)) {
            named = List.of(plain);
        }
        InputException.require(
                named.size() == 1,
                "cannot tell which column holds the time; name it with the argument `predictors`. The columns are "
                        + MessageText.list(table.names()));
        notes.add("guessed `predictors` " + MessageText.quote(named.get(0).name()));
        return named.get(0);
    }

    private static Series readLong(DataTable table, List<DataColumn> times, LongLayout layout, List<String> notes) {
        DataColumn id = layout.id();
        Labels labels =
                id == null ? Labels.of(table.rows(), row -> layout.value().name()) : id.labels();
        List<TimeAxis> axes = axes(table, times, id, notes).stream()
                .map(axis -> axis.merged(labels, notes))
                .toList();
        int size = labels.levels().size();
        Map<double[], List<double[]>> points = new TreeMap<>(Arrays::compare);
        long cells = 0;
        for (int row = 0; row < table.rows(); row++) {
            // The first array counts each series' values at this point.
            List<double[]> rows =
                    points.computeIfAbsent(point(axes, row), key -> new ArrayList<>(List.of(new double[size])));
            int repeat = (int) ++rows.get(0)[labels.code(row)];
            if (repeat == rows.size()) {
                rows.add(DoubleStream.generate(() -> Double.NaN).limit(size).toArray());
                cells += size;
                if (3 * Double.BYTES * cells > SizeLimits.cellBytes()) {
                    throw SizeLimits.heap("a row of " + size + " series at each distinct time");
                }
            }
            rows.get(repeat)[labels.code(row)] = layout.value().number(row);
        }
        Series.Builder builder = builder(labels.levels(), times, axes);
        points.forEach((point, rows) -> rows.stream().skip(1).forEach(values -> builder.add(point, values)));
        return builder.build();
    }

    /** The predictors' values. Only a lone one is joined to a date, or checked for steps back at midnight. */
    private static List<TimeAxis> axes(
            DataTable table, List<DataColumn> times, @Nullable DataColumn id, List<String> notes) {
        DataColumn date = times.size() == 1 ? TimeAxis.dateBeside(table, times.get(0)) : null;
        List<TimeAxis> axes = new ArrayList<>();
        for (DataColumn time : times) {
            axes.add(
                    times.size() == 1
                            ? table.axis(time, id, date, notes)
                            : TimeAxis.of(
                                    table,
                                    time,
                                    time.source().times().clock(),
                                    table.options().withClock(Clock.HOURS),
                                    id,
                                    null,
                                    notes));
        }
        return axes;
    }

    private static Series.Builder builder(List<String> ids, List<DataColumn> times, List<TimeAxis> axes) {
        return Series.builder(
                ids,
                IntStream.range(0, times.size())
                        .mapToObj(i -> new Series.Predictor(
                                times.get(i).name(), axes.get(i).scale()))
                        .toList());
    }

    private static double[] point(List<TimeAxis> axes, int row) {
        return axes.stream().mapToDouble(axis -> axis.at(row) + 0.0).toArray();
    }
}
