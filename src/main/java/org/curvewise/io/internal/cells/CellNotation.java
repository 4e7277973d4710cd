package org.curvewise.io.internal.cells;

import static org.curvewise.io.internal.cells.DateEvidence.DATE;
import static org.curvewise.io.internal.cells.DateEvidence.DAY_FIRST;
import static org.curvewise.io.internal.cells.DateEvidence.EIGHT_DIGITS;
import static org.curvewise.io.internal.cells.DateEvidence.IN_360_DAYS;
import static org.curvewise.io.internal.cells.DateEvidence.MONTH_FIRST;
import static org.curvewise.io.internal.cells.DateEvidence.NUMBER;
import static org.curvewise.io.internal.cells.DateEvidence.ORDINARY;
import static org.curvewise.io.internal.cells.DateEvidence.SIX_DIGITS;
import static org.curvewise.io.internal.cells.DateEvidence.TIME_OF_DAY;
import static org.curvewise.io.internal.cells.DateEvidence.ZONED;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.IntFunction;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.io.Calendar;
import org.curvewise.io.DateOrder;
import org.curvewise.io.ReadOptions;
import org.curvewise.text.Days;
import org.jspecify.annotations.Nullable;

/**
 * How the numbers and times of some cells are spelt. A cell that cannot be read throws an error that says why, to
 * which the caller adds where.
 *
 * @param mark the decimal mark, which may be {@link DecimalEvidence#UNKNOWN}
 * @param zoned whether the first date has a time zone
 * @param clock how the times are spelt if they are durations or times of day
 */
public record CellNotation(
        char mark,
        TimeScale scale,
        @Nullable DateOrder order,
        boolean zoned,
        @Nullable ClockNotation clock) {

    static CellNotation ofNumbers(char mark) {
        return new CellNotation(mark, TimeScale.NUMBER, null, false, null);
    }

    /** The notation of some times, which their name may help to settle. */
    public static CellNotation ofTimes(
            int count, IntFunction<String> cells, String name, char mark, ReadOptions options) {
        ClockNotation clock = ClockNotation.of(count, cells, name, options.clock());
        return clock == null
                ? ofDatesOrNumbers(count, cells, mark, options)
                : new CellNotation(mark, TimeScale.NUMBER, null, false, clock);
    }

    /** Times are dates if the first is. A number such as 200101 or 20010131 is one only if all like it are. */
    private static CellNotation ofDatesOrNumbers(int count, IntFunction<String> cells, char mark, ReadOptions options) {
        Set<Set<DateEvidence>> kinds = new LinkedHashSet<>();
        String previous = "";
        for (int i = 0; i < count; i++) {
            String cell = cells.apply(i);
            if (CellText.isMissing(cell) || cell.equals(previous)) {
                continue;
            }
            previous = cell;
            Set<DateEvidence> shown = DateEvidence.of(cell);
            boolean plainNumber =
                    shown.contains(NUMBER) && (!shown.contains(DATE) || options.calendar() == Calendar.NONE);
            if (plainNumber && kinds.isEmpty()) {
                return ofNumbers(mark);
            } else if (!shown.isEmpty()) {
                kinds.add(shown);
            }
        }
        Calendar calendar = DateEvidence.calendar(kinds, options.calendar());
        if (kinds.isEmpty() || kinds.stream().anyMatch(kind -> disprovesDates(kind, kinds))) {
            return ofNumbers(mark);
        }
        DateOrder proven = kinds.stream()
                .filter(kind -> kind.contains(DAY_FIRST) || kind.contains(MONTH_FIRST))
                .map(kind -> kind.contains(DAY_FIRST) ? DateOrder.DMY : DateOrder.MDY)
                .findFirst()
                .orElse(null);
        return new CellNotation(
                mark,
                DateEvidence.any(kinds, TIME_OF_DAY) ? calendar.dates().withTimeOfDay() : calendar.dates(),
                options.dateOrder() != null ? options.dateOrder() : proven,
                kinds.iterator().next().contains(ZONED),
                null);
    }

    /** Whether a number is no date in any calendar, although others of its length would be. */
    private static boolean disprovesDates(Set<DateEvidence> cell, Set<Set<DateEvidence>> all) {
        boolean months = all.iterator().next().contains(SIX_DIGITS);
        if (months) {
            return cell.contains(NUMBER) && !(cell.contains(SIX_DIGITS) && cell.contains(ORDINARY));
        }
        return cell.contains(EIGHT_DIGITS) && !cell.contains(ORDINARY) && !cell.contains(IN_360_DAYS);
    }

    /** A cell's number, hours or days, or NaN if it is missing. */
    public double read(String cell) {
        if (CellText.isMissing(cell)) {
            return Double.NaN;
        } else if (clock != null) {
            return clock.hours(cell);
        }
        return scale == TimeScale.NUMBER ? number(cell, false) : days(cell);
    }

    /** A cell's number, or NaN, where a value may be missing. Text is refused with advice on how to say that it is. */
    public double value(String cell) {
        return CellText.isMissing(cell) ? Double.NaN : number(cell, true);
    }

    private double number(String cell, boolean mayBeMissing) {
        double value = NumberText.parse(cell, mark == ',' ? ',' : '.');
        if (mark == DecimalEvidence.UNKNOWN) {
            double byComma = NumberText.parse(cell, ',');
            if (!Double.isNaN(value) && !Double.isNaN(byComma) && value != byComma) {
                throw refusal(
                        cell,
                        "could be " + NumberText.format(value) + " or " + NumberText.format(byComma)
                                + "; give the decimal mark with ReadOptions.withDecimal('.') or "
                                + "ReadOptions.withDecimal(',')");
            }
            value = Double.isNaN(value) ? byComma : value;
        }
        if (Double.isFinite(value)) {
            return value;
        }
        if (Double.isInfinite(value) || cell.matches("(?i)[-+]?(inf|infinity|\u221e)")) {
            throw refusal(cell, "is infinite" + (mayBeMissing ? MissingCodes.advice(cell) : ""));
        }
        if (NumberText.isNumber(cell)) {
            throw refusal(
                    cell,
                    "is not a number with the decimal mark '" + mark
                            + "'; use one mark throughout, or check ReadOptions.withDecimal()");
        }
        throw refusal(cell, "is not a number" + (mayBeMissing ? MissingCodes.advice(cell) : ""));
    }

    private double days(String cell) {
        DateText date = DateText.of(cell);
        if (date == null) {
            throw refusal(cell, "is not a date, as the other times are");
        }
        if (order == null && date.needsOrder()) {
            throw refusal(
                    cell,
                    (date.shortYear()
                                    ? "has a two-digit year, which leaves its order open"
                                    : "could be day first or month first")
                            + "; give ReadOptions.withDateOrder(DMY) or ReadOptions.withDateOrder(MDY)");
        }
        if (date.zoned() != zoned) {
            throw refusal(
                    cell, (zoned ? "has no" : "has a") + " time zone, unlike the first time; give one for all or none");
        }
        double days = date.days(order, scale);
        if (Double.isNaN(days)) {
            String reading = order == DateOrder.MDY ? "month" : "day";
            boolean of360 = scale.yearLength() == 0 && !Double.isNaN(date.days(order, TimeScale.DATE_360));
            throw refusal(
                    cell,
                    "is not a date in the calendar"
                            + (scale.yearLength() > 0 ? " " + Days.calendar(scale) : "")
                            + (date.unordered()
                                    ? " when read " + reading + " first (see ReadOptions.withDateOrder())"
                                    : "")
                            + (of360 ? "; if every month has 30 days, give ReadOptions.withCalendar(DAYS_360)" : ""));
        }
        return days;
    }

    private static InputException refusal(String cell, String cause) {
        return new InputException(MessageText.quote(cell) + " " + cause);
    }
}
