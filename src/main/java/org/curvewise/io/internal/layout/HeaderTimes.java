package org.curvewise.io.internal.layout;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.curvewise.io.Clock;
import org.curvewise.io.DataColumn;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.internal.cells.CellNotation;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.ColumnText;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.DecimalEvidence;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.NumberText;

/**
 * The columns of a wide table whose names are times.
 *
 * @param cells the times as text, one for each column
 * @param affixed whether they were found inside names such as {@code day3} or {@code 900nm}
 * @param notes doubts about the reading, for the user to see
 */
public record HeaderTimes(List<DataColumn> columns, List<String> cells, boolean affixed, List<String> notes) {
    private static final Pattern WELL = Pattern.compile("[A-H](?:0?[1-9]|1[0-2])");
    private static final int FEWEST_AFFIXED = 3;
    private static final Pattern AFFIXED = Pattern.compile("(\\p{L}*[_ ]?)(\\d+(?:[.,]\\d+)?)([_ ]?\\p{L}*)");

    private static HeaderTimes none(boolean affixed) {
        return new HeaderTimes(new ArrayList<>(), new ArrayList<>(), affixed, new ArrayList<>());
    }

    /** The times among some columns' names. There may be none. */
    public static HeaderTimes find(List<DataColumn> candidates, ReadOptions options) {
        HeaderTimes numbers = numbersOrDates(candidates);
        HeaderTimes durations = options.clock() == Clock.NONE ? none(false) : durations(candidates, options);
        // Names that share one unit, such as 5min and 10min, stay in that unit.
        boolean oneUnit = numbers.affixed && numbers.columns.size() >= durations.columns.size();
        if (durations.isDurations() && !oneUnit && 2 * durations.columns.size() > numbers.columns.size()) {
            return durations;
        }
        numbers.notes.addAll(durations.notes);
        return numbers.affixed && areWells(numbers, candidates) ? none(false) : numbers;
    }

    /** Whether the times are durations or times of day. */
    public boolean isDurations() {
        return cells.stream().anyMatch(cell -> DurationText.of(cell) != null);
    }

    /** Whether names are those of wells. D1 and H1 may count days and hours, beside an id and no other time. */
    private static boolean areWells(HeaderTimes found, List<DataColumn> candidates) {
        boolean unit = found.columns.get(0).name().matches("[DH].*")
                && candidates.stream()
                        .noneMatch(
                                column -> ColumnRoles.suggestsTime(column) || InstrumentNames.isCycle(column.name()));
        return !unit
                && found.columns.stream()
                        .allMatch(column -> WELL.matcher(column.name()).matches());
    }

    private static HeaderTimes durations(List<DataColumn> candidates, ReadOptions options) {
        HeaderTimes found = none(false);
        List<String> fromR = candidates.stream()
                .map(DataColumn::name)
                .filter(name -> name.matches("[Xx][\\d.]+"))
                .toList();
        boolean restore = fromR.size() > 1
                && fromR.stream().allMatch(ClockNames::mayBeClock)
                && ClockNames.areClock(fromR, options, found.notes);
        for (DataColumn column : candidates) {
            String name = restore && ClockNames.mayBeClock(column.name())
                    ? ClockNames.restored(column.name())
                    : column.name();
            if (DurationText.of(name) != null || name.equals("0")) {
                found.columns.add(column);
                found.cells.add(name);
            }
        }
        // 1:10, 1:20 and 1:40 are dilutions.
        boolean ratios = options.clock() == null && found.cells.stream().allMatch(cell -> cell.matches("1:\\d+"));
        return ratios && !found.cells.isEmpty() ? none(false) : found;
    }

    private static HeaderTimes numbersOrDates(List<DataColumn> candidates) {
        HeaderTimes plain = none(false);
        for (DataColumn column : candidates) {
            String name = withoutX(column.name());
            if (NumberText.isNumber(name) || (hasDigit(name) && DateText.of(name) != null)) {
                plain.columns.add(column);
                plain.cells.add(name);
            }
        }
        if (!plain.columns.isEmpty() || candidates.size() < FEWEST_AFFIXED) {
            return plain;
        }
        Map<String, HeaderTimes> byAffix = new LinkedHashMap<>();
        for (DataColumn column : candidates) {
            Matcher name = AFFIXED.matcher(column.name());
            if (name.matches()) {
                HeaderTimes same = byAffix.computeIfAbsent(
                        NameMatching.fold(name.group(1) + "#" + name.group(3)), key -> none(true));
                same.columns.add(column);
                same.cells.add(name.group(2));
            }
        }
        // Names with several affixes, such as 30min and 1h, do not share a unit.
        HeaderTimes only = byAffix.size() == 1 ? byAffix.values().iterator().next() : plain;
        return only.columns.size() >= FEWEST_AFFIXED ? only : plain;
    }

    /** How the times are spelt. Where the header leaves the decimal mark open, the values below it settle it. */
    public CellNotation notation(String name, ReadOptions options, Function<DataColumn, ColumnText> source) {
        DecimalEvidence header = new DecimalEvidence();
        DecimalEvidence table = new DecimalEvidence();
        for (int i = 0; i < cells.size(); i++) {
            header.add(cells.get(i));
            table.add(source.apply(columns.get(i)).cells().evidence());
        }
        table.add(header);
        Character given = options.decimal();
        char mark = given != null
                ? given
                : header.mark(table, source.apply(columns.get(0)).numbers().mark() == '.');
        // R writes a point in its names whatever the decimal mark of the values.
        boolean fromR = !affixed && !columns.get(0).name().equals(cells.get(0));
        return CellNotation.ofTimes(cells.size(), cells::get, name, fromR ? '.' : mark, options);
    }

    /** Undoes R's change of 900 to X900, and of -5 to X.5. */
    private static String withoutX(String name) {
        if (name.length() < 2 || (name.charAt(0) != 'X' && name.charAt(0) != 'x')) {
            return name;
        }
        String rest = name.substring(1).replace("e.", "e-");
        return rest.startsWith(".") ? "-" + rest.substring(1) : rest;
    }

    private static boolean hasDigit(String name) {
        return !name.isEmpty()
                && (CellText.isDigit(name.charAt(0)) || CellText.isDigit(name.charAt(name.length() - 1)));
    }
}
