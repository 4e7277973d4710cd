package org.curvewise.io.internal.layout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.data.Curves;
import org.curvewise.data.ValueRule;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.CurveReader;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.Times;
import org.curvewise.io.internal.cells.CellNotation;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.ClockNotation;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.MissingCodes;
import org.jspecify.annotations.Nullable;

/** Reads tables with a row, or a column, for each curve. */
public final class WideLayout {
    private static final int WIDEST_LONG_TABLE = 4;

    private WideLayout() {}

    /** One curve in each row, with times in the header. */
    public static CurveReader.Result byRow(
            DataTable table,
            HeaderTimes header,
            CellNotation notation,
            @Nullable DataColumn givenId,
            ReadOptions options,
            ValueRule rule) {
        double[] times = new double[header.cells().size()];
        try {
            Arrays.setAll(times, i -> notation.read(header.cells().get(i)));
        } catch (InputException e) {
            throw new InputException("line " + table.headerLine() + ", the header: " + e.getMessage(), e);
        }
        List<String> notes = new ArrayList<>(header.notes());
        if (notation.zoned()) {
            notes.add(DateText.ZONE_NOTE);
        }
        ClockNotation durations = notation.clock();
        if (durations != null) {
            notes.add(durations.note());
            if (durations.mayBeTimeOfDay()) {
                Midnights.settle(
                        times,
                        1,
                        i -> 0,
                        options.clock(),
                        i -> "in the header, "
                                + MessageText.quote(header.columns().get(i).name()),
                        notes);
            }
        }
        List<DataColumn> others = others(table, header);
        if (durations == null) {
            requireHeader(table, times, others);
            notes.addAll(SuspectTimes.notes(
                    times, notation.scale(), "", header.cells().get(0), options));
        }
        DataColumn id = givenId != null ? givenId : guessId(table, others, header);
        others.remove(id);
        Curves.Builder curves = Curves.builder().timeScale(notation.scale());
        Map<String, Integer> seen = new HashMap<>();
        for (int row = 0; row < table.rows(); row++) {
            String label = id == null ? Integer.toString(row + 1) : id.label(row);
            Integer earlier = seen.putIfAbsent(label, row);
            if (id != null && earlier != null) {
                throw id.error(
                        row,
                        "the id " + MessageText.quote(label) + " is also on line " + table.line(earlier)
                                + "; with times in the header, each row is a curve and needs its own id"
                                + " (see the argument `id`, which may be several columns together)");
            }
            for (int i = 0; i < times.length; i++) {
                header.columns().get(i).addTo(curves, label, times[i], row, rule);
            }
        }
        notes.add("read one curve per row, with "
                + (id == null
                        ? "rows numbered from 1"
                        : (ColumnRoles.isPlainlyTime(id) ? "ids below " : "ids from ") + MessageText.quote(id.name()))
                + " and " + times.length + " times from the header, " + Times.format(times[0], notation.scale())
                + " to "
                + Times.format(times[times.length - 1], notation.scale()));
        noteIgnored(others, notes);
        others.stream()
                .filter(WideLayout::mayBeMistypedTime)
                .forEach(column -> notes.add("warning: the column " + MessageText.quote(column.name())
                        + " holds numbers, but was left out, as its header is not a time"));
        return new CurveReader.Result(
                curves.build(), new CurveColumns(id == null ? null : id.name(), null, null), notes);
    }

    /** One curve in each column of numbers, with a column of times and some that are not measurements. */
    public static CurveReader.Result byColumn(
            DataTable table, DataColumn time, TimeAxis axis, List<DataColumn> beside, ValueRule rule) {
        double[] times = new double[table.rows()];
        Arrays.setAll(times, axis::at);
        Curves.Builder curves = Curves.builder().timeScale(axis.scale());
        List<DataColumn> ignored = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (DataColumn column : table.columns()) {
            if (beside.contains(column) || (ColumnRoles.suggestsRowNames(column) && !column.equals(time))) {
                ignored.add(column);
            } else if (!column.equals(time)) {
                InputException.require(
                        seen.add(column.name()),
                        "two columns are named " + MessageText.quote(column.name()) + "; rename one");
                for (int row = 0; row < times.length; row++) {
                    column.addTo(curves, column.name(), times[row], row, rule);
                }
            }
        }
        List<String> notes = new ArrayList<>(
                List.of("read one curve per column, with times from " + MessageText.quote(time.name())));
        noteIgnored(ignored, notes);
        return new CurveReader.Result(curves.build(), new CurveColumns(null, time.name(), null), notes);
    }

    /** The columns that are not times. One of them among the times is more likely a mistyped time. */
    private static List<DataColumn> others(DataTable table, HeaderTimes header) {
        List<DataColumn> others = new ArrayList<>();
        int passed = 0;
        for (DataColumn column : table.columns()) {
            if (passed < header.columns().size()
                    && column.equals(header.columns().get(passed))) {
                passed++;
            } else if (column.kind() != DataColumn.Kind.TEXT
                    && ((passed > 0 && passed < header.columns().size()) || lacksName(table, column))) {
                throw new InputException(
                        "line " + table.headerLine() + ", the header: " + MessageText.quote(column.name())
                                + " stands among the times, but is not a number, a date or a duration");
            } else {
                others.add(column);
            }
        }
        return others;
    }

    private static boolean mayBeMistypedTime(DataColumn column) {
        return (column.name().matches("(?i)[-+]?inf(inity)?|\\d.*|.* [-.,\\d]+")
                        || MissingCodes.marksFailure(column.name()))
                && column.kind() == DataColumn.Kind.NUMBER;
    }

    private static boolean lacksName(DataTable table, DataColumn column) {
        return CellText.isMissing(column.name())
                && !column.equals(table.columns().get(0));
    }

    /** Refuses a first line that is more likely data than times. */
    private static void requireHeader(DataTable table, double[] times, List<DataColumn> others) {
        boolean rising = true;
        boolean falling = true;
        for (int i = 1; i < times.length; i++) {
            rising &= times[i] >= times[i - 1];
            falling &= times[i] <= times[i - 1];
        }
        DataColumn first = table.columns().get(0);
        boolean named = table.id().isPresent()
                || others.stream()
                        .anyMatch(column -> ColumnRoles.suggestsId(column) || ColumnRoles.suggestsRowNames(column));
        boolean repeatsBelow = table.columns().size() <= WIDEST_LONG_TABLE
                && IntStream.range(0, table.rows())
                        .anyMatch(row -> first.text(row).equals(first.name()));
        InputException.require(
                named || (rising != falling && !repeatsBelow),
                "line " + table.headerLine()
                        + " looks like data, not a header. Start the file with column names, or with"
                        + " times in order; if these are the times, add a first column named id");
    }

    private static @Nullable DataColumn guessId(DataTable table, List<DataColumn> others, HeaderTimes header) {
        int firstTime = table.columns().indexOf(header.columns().get(0));
        List<DataColumn> candidates = new ArrayList<>();
        for (int i = 0; i < others.size(); i++) {
            DataColumn column = others.get(i);
            if (i < firstTime || ColumnRoles.suggestsId(column) || column.kind() == DataColumn.Kind.TEXT) {
                candidates.add(column);
            }
        }
        candidates.sort(Comparator.comparing((DataColumn column) -> !ColumnRoles.suggestsId(column))
                .thenComparing(
                        column -> ColumnRoles.suggestsRowNames(column) && column.kind() != DataColumn.Kind.TEXT));
        if (candidates.isEmpty()) {
            return null;
        }
        DataColumn best = candidates.get(0);
        return ColumnRoles.suggestsId(best)
                ? best
                : candidates.stream().filter(ColumnRoles::isUnique).findFirst().orElse(best);
    }

    private static void noteIgnored(List<DataColumn> ignored, List<String> notes) {
        if (!ignored.isEmpty()) {
            notes.add("left out the column(s) "
                    + MessageText.list(ignored.stream().map(DataColumn::name).toList()));
        }
    }
}
