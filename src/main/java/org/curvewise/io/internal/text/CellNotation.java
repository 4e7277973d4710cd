package org.curvewise.io.internal.text;

import java.util.function.IntFunction;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.io.DateOrder;
import org.curvewise.io.ReadOptions;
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
                ? ofDatesOrNumbers(count, cells, mark, options.dateOrder())
                : new CellNotation(mark, TimeScale.NUMBER, null, false, clock);
    }

    /** Times are dates if the first is; 20200131 is one only if all such cells are. */
    private static CellNotation ofDatesOrNumbers(
            int count, IntFunction<String> cells, char mark, @Nullable DateOrder given) {
        DateText first = null;
        DateOrder order = given;
        boolean clock = false;
        String previous = "";
        for (int i = 0; i < count; i++) {
            String cell = cells.apply(i);
            if (CellText.isMissing(cell) || cell.equals(previous)) {
                continue;
            }
            previous = cell;
            boolean number = NumberText.isNumber(cell);
            DateText date = number && cell.length() != 8 ? null : DateText.of(cell);
            if (number && (date == null || Double.isNaN(date.days(order))) && (first == null || cell.length() == 8)) {
                return ofNumbers(mark);
            }
            if (date != null) {
                first = first == null ? date : first;
                order = order == null ? date.provenOrder() : order;
                clock |= date.nanos() % DateText.NANOS_PER_DAY != 0;
            }
        }
        return first == null
                ? ofNumbers(mark)
                : new CellNotation(mark, clock ? TimeScale.DATE_TIME : TimeScale.DATE, order, first.zoned(), null);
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
        double days = date.days(order);
        if (Double.isNaN(days)) {
            String reading = order == DateOrder.MDY ? "month" : "day";
            throw refusal(
                    cell,
                    "is not a date in the calendar"
                            + (date.unordered()
                                    ? " when read " + reading + " first (see ReadOptions.withDateOrder())"
                                    : ""));
        }
        return days;
    }

    private static InputException refusal(String cell, String cause) {
        return new InputException(MessageText.quote(cell) + " " + cause);
    }
}
