package org.curvewise.io.internal.layout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.io.Labels;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.MessageText;
import org.jspecify.annotations.Nullable;

/** The columns of a table with one row per observation. A table of one curve needs no id. */
public record LongLayout(@Nullable DataColumn id, DataColumn time, DataColumn value) {
    private static final int SAMPLE = 10_000;
    private static final int FIRST_RISE = 4;

    /** Guesses the columns that are not given, if there is one sensible reading. */
    public static LongLayout guess(
            DataTable table,
            @Nullable DataColumn givenId,
            @Nullable DataColumn givenTime,
            @Nullable DataColumn givenValue) {
        List<DataColumn> free = new ArrayList<>(table.columns());
        free.removeAll(Arrays.asList(givenId, givenTime, givenValue));
        if (table.columns().size() > 3) {
            free.removeIf(ColumnRoles::suggestsRowNames);
        }
        DataColumn time = givenTime != null ? givenTime : take(free, column -> ColumnRoles.is(column, "time"));
        DataColumn value = givenValue != null ? givenValue : take(free, column -> ColumnRoles.is(column, "value"));
        time = time != null ? time : takeClock(free, value == null ? 2 : 1);
        if (givenValue == null && table.has("well") && table.names().stream().anyMatch(InstrumentNames::isCondition)) {
            time = time != null ? time : takePlainTime(free);
            if (time != null && ColumnRoles.isPlainlyTime(time)) {
                setAsideConditions(free);
            }
        }
        int open = (time == null ? 1 : 0) + (value == null ? 1 : 0);
        DataColumn id = givenId != null || free.size() <= open ? givenId : guessId(table, free, open, time);
        free.remove(id);
        if (open > 0 && free.size() > open) {
            free.removeIf(column -> column.kind() == DataColumn.Kind.TEXT || column.kind() == DataColumn.Kind.MISSING);
        }
        if (id != null && open > 0 && free.size() > open) {
            free.removeIf(id.labels()::determines);
        }
        if (time == null) {
            time = guessTime(table, free, open);
            free.remove(time);
        }
        if (value == null) {
            if (free.size() != 1) {
                throw unclear(table, "value", free);
            }
            value = free.get(0);
        }
        return new LongLayout(id, time, value);
    }

    /** Takes the column of durations, if no other is more likely the time. So many columns of numbers need none. */
    private static @Nullable DataColumn takeClock(List<DataColumn> free, int needed) {
        List<DataColumn> numeric = free.stream()
                .filter(column -> column.kind() != DataColumn.Kind.TEXT)
                .toList();
        boolean rival = numeric.stream().anyMatch(ColumnRoles::suggestsTime) && numeric.size() >= needed;
        long measured = numeric.stream()
                .filter(column -> !ColumnRoles.suggestsId(column))
                .count();
        return take(
                free,
                column -> ColumnRoles.holdsDurations(column)
                        && (ColumnRoles.isPlainlyTime(column)
                                || (!rival && (ColumnRoles.suggestsTime(column) || measured < needed))));
    }

    /** Takes the column that is plainly the time. A bare Elapsed must start by rising, since it may be a result. */
    private static @Nullable DataColumn takePlainTime(List<DataColumn> free) {
        return take(
                free,
                column -> ColumnRoles.isPlainlyTime(column)
                        && (!ColumnRoles.is(column, "elapsed")
                                || (ColumnRoles.rises(column, FIRST_RISE)
                                        && free.stream().noneMatch(ColumnRoles::suggestsTime))));
    }

    /** Removes a plate's cycles and temperatures, if some other column can be the values. */
    private static void setAsideConditions(List<DataColumn> free) {
        if (free.stream()
                .anyMatch(column -> column.kind() == DataColumn.Kind.NUMBER
                        && !InstrumentNames.isCondition(column.name())
                        && !ColumnRoles.numbersGroups(column))) {
            free.removeIf(column -> InstrumentNames.isCondition(column.name()));
        }
    }

    private static DataColumn guessId(DataTable table, List<DataColumn> free, int open, @Nullable DataColumn time) {
        DataColumn named = take(free, column -> ColumnRoles.is(column, "id"));
        named = named != null
                ? named
                : take(free, column -> ColumnRoles.suggestsId(column) && !ColumnRoles.isUnique(column));
        if (named != null) {
            return named;
        }
        List<DataColumn> texts = free.stream()
                .filter(column -> column.kind() == DataColumn.Kind.TEXT)
                .toList();
        List<DataColumn> candidates = new ArrayList<>(texts);
        if (texts.isEmpty() || free.size() - texts.size() > open) {
            DataColumn numbered = numberedId(free, open, time);
            if (numbered != null) {
                candidates.add(numbered);
            }
        }
        if (candidates.size() > 1) {
            candidates.removeIf(column -> column.kind() == DataColumn.Kind.TEXT && ColumnRoles.isUnique(column));
        }
        // The id is the finest grouping: a station, and not its region.
        for (DataColumn candidate : candidates) {
            Labels labels = Labels.of(table.rows(), candidate::text);
            if (candidates.stream().allMatch(other -> other.equals(candidate) || labels.determines(other))) {
                return candidate;
            }
        }
        throw unclear(table, "id", candidates);
    }

    /** The column of numbers that may be the id. It is the first, unless the times show that to hold the values. */
    private static @Nullable DataColumn numberedId(List<DataColumn> free, int open, @Nullable DataColumn knownTime) {
        List<DataColumn> numbers = new ArrayList<>(free);
        numbers.removeIf(column -> column.kind() == DataColumn.Kind.TEXT);
        boolean hasText = numbers.size() < free.size();
        DataColumn time = knownTime;
        List<DataColumn> timely =
                free.stream().filter(ColumnRoles::suggestsTime).toList();
        if (open > 0 && timely.size() == 1) {
            boolean dateIsId = knownTime != null
                    && free.size() == open + 1
                    && timely.get(0).kind() == DataColumn.Kind.DATE;
            if (!dateIsId && numbers.remove(timely.get(0)) && time == null) {
                time = timely.get(0);
            }
        }
        if (numbers.isEmpty()) {
            return null;
        }
        DataColumn first = isLabelLike(numbers.get(0)) ? numbers.get(0) : null;
        if (time == null || (first == null && hasText)) {
            return first;
        }
        return NumberedIds.choose(
                first, numbers.stream().skip(1).filter(LongLayout::isLabelLike).toList(), time);
    }

    private static DataColumn guessTime(DataTable table, List<DataColumn> free, int open) {
        DataColumn time = take(free, column -> column.kind() == DataColumn.Kind.DATE && free.size() == open);
        time = time != null
                ? time
                : take(free, column -> ColumnRoles.suggestsTime(column) || column.kind() == DataColumn.Kind.DATE);
        time = time != null ? time : takePlainTime(free);
        if (time != null) {
            return time;
        }
        // With no name to go by, times come before values, unless the later column looks more like a grid.
        if (free.size() == open && (open == 1 || distinct(free.get(0)) <= 2 * distinct(free.get(1)))) {
            return free.get(0);
        }
        throw unclear(table, "time", free);
    }

    /** Removes and returns the one column that passes a test, if there is just one. */
    private static @Nullable DataColumn take(List<DataColumn> free, Predicate<DataColumn> test) {
        List<DataColumn> passed = free.stream().filter(test).toList();
        if (passed.size() != 1) {
            return null;
        }
        free.remove(passed.get(0));
        return passed.get(0);
    }

    private static boolean isLabelLike(DataColumn column) {
        return column.kind() == DataColumn.Kind.DATE
                || IntStream.range(0, Math.min(column.size(), SAMPLE))
                        .mapToObj(column::text)
                        .noneMatch(cell -> cell.contains(".") || cell.contains(","));
    }

    private static long distinct(DataColumn column) {
        return IntStream.range(0, Math.min(column.size(), SAMPLE))
                .mapToObj(column::text)
                .distinct()
                .count();
    }

    private static InputException unclear(DataTable table, String role, List<DataColumn> candidates) {
        String choice = candidates.size() < 2
                ? ""
                : " (it could be "
                        + MessageText.list(
                                candidates.stream().map(DataColumn::name).toList()) + ")";
        return new InputException("cannot tell which column holds the " + role + choice
                + "; name it with the argument `" + role + "`. The columns are " + MessageText.list(table.names()));
    }
}
