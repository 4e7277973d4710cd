package org.curvewise.io.internal.layout;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.TimeScale;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.io.Labels;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.Times;
import org.curvewise.io.internal.cells.ClockNotation;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.observation.places.SamePlaces;
import org.jspecify.annotations.Nullable;

/** The time of each row of a table, once what cannot be seen in a single cell has been settled. */
public record TimeAxis(TimeScale scale, IntToDoubleFunction times) {
    private static final Pattern DATE_NAME =
            Pattern.compile("(?:.*[^a-z])?(?:dates?|datetime|datum|timestamp)(?:[^a-z].*)?");
    private static final int SAMPLE = 200;
    private static final int SERIAL_OF_1970 = 25_569;
    private static final int SERIAL_OF_1927 = 10_000;
    private static final int SERIAL_OF_2100 = 73_051;

    /**
     * The times of a column.
     *
     * @param clock how they are spelt, if they are durations or times of day
     * @param id the column that says which curve each row belongs to, if there are several
     * @param date a column that holds the day of each time of day, if any
     */
    public static TimeAxis of(
            DataTable table,
            DataColumn time,
            @Nullable ClockNotation clock,
            ReadOptions options,
            @Nullable DataColumn id,
            @Nullable DataColumn date,
            List<String> notes) {
        if (clock == null) {
            warnOfSerialNumbers(time, notes);
            DateText first = time.size() == 0 ? null : DateText.of(time.text(0));
            if (first != null && first.zoned()) {
                notes.add(DateText.ZONE_NOTE);
            }
            double[] times = time.times();
            notes.addAll(SuspectTimes.notes(
                    times, time.timeScale(), time.name(), time.size() == 0 ? "" : time.text(0), options));
            return new TimeAxis(time.timeScale(), row -> times[row]);
        } else if (date != null && clock.mayBeTimeOfDay() && date.timeScale().isWholeDays()) {
            notes.add("joined the dates of " + MessageText.quote(date.name()) + " to the times of day");
            return new TimeAxis(
                    date.timeScale().withTimeOfDay(),
                    row -> DateText.days((long) date.time(row), Math.round(time.time(row) * 36e11)));
        }
        notes.add(clock.note());
        double[] hours = time.times();
        if (clock.mayBeTimeOfDay()) {
            Labels ids = id == null ? Labels.of(hours.length, row -> "") : id.labels();
            Midnights.settle(
                    hours,
                    ids.levels().size(),
                    ids::code,
                    options.clock(),
                    row -> "on line " + table.line(row) + ", " + MessageText.quote(time.text(row)),
                    notes);
        }
        return new TimeAxis(TimeScale.NUMBER, row -> hours[row]);
    }

    /** The one column of dates in a table whose times are durations or times of day, or null. */
    public static @Nullable DataColumn dateBeside(DataTable table, DataColumn time) {
        if (!ColumnRoles.holdsDurations(time)) {
            return null;
        }
        List<DataColumn> dates = table.columns().stream()
                .filter(column -> column.kind() == DataColumn.Kind.DATE)
                .toList();
        return dates.size() == 1 ? dates.get(0) : null;
    }

    /** These times, with one spelling for any that some series give in single precision and others in double. */
    public TimeAxis merged(Labels series, List<String> notes) {
        List<DoubleStream.Builder> own =
                series.levels().stream().map(name -> DoubleStream.builder()).toList();
        int[] counts = new int[own.size()];
        int[] positions = new int[series.rows()];
        for (int row = 0; row < positions.length; row++) {
            own.get(series.code(row)).add(at(row) + 0.0);
            positions[row] = counts[series.code(row)]++;
        }
        return SamePlaces.times(own.stream().map(each -> each.build().toArray()).toList(), scale, notes::add)
                .map(merged -> new TimeAxis(scale, row -> merged.get(series.code(row))[positions[row]]))
                .orElse(this);
    }

    public double at(int row) {
        return times.applyAsDouble(row);
    }

    private static void warnOfSerialNumbers(DataColumn time, List<String> notes) {
        int step = Math.max(1, time.size() / SAMPLE);
        if (DATE_NAME
                        .matcher(NameMatching.fold(time.name().replaceAll("(?<=[a-z])(?=[A-Z])", " ")))
                        .matches()
                && time.timeScale() == TimeScale.NUMBER
                && IntStream.iterate(0, row -> row < time.size(), row -> row + step)
                        .mapToDouble(time::time)
                        .allMatch(value -> value >= SERIAL_OF_1927 && value < SERIAL_OF_2100)) {
            notes.add("warning: the times in " + MessageText.quote(time.name()) + " were read as numbers, but look like"
                    + " Excel's serial numbers for dates, in which " + NumberText.format(Math.floor(time.time(0)))
                    + " is "
                    + Times.format(Math.floor(time.time(0)) - SERIAL_OF_1970, TimeScale.DATE)
                    + "; for results in dates, format the column as dates and save the file again");
        }
    }
}
