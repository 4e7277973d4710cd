package org.curvewise.io;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.text.Days;

/** Single times as text: what an option gives, and what a result shows. */
public final class Times {
    private static final double LAST_DAY = 1e9;

    private Times() {}

    /** Reads a number, or a date as days from 1970-01-01, as the scale asks. */
    public static double parse(String text, TimeScale scale) {
        String clean = CellText.clean(text);
        if (scale == TimeScale.NUMBER) {
            double value = NumberText.plain(clean, '.');
            InputException.require(
                    Double.isFinite(value),
                    "the time " + MessageText.quote(text) + " is not a finite number, as the data's times are"
                            + (DurationText.of(clean) == null
                                    ? ""
                                    : "; durations are read as hours, so write 1:30 as 1.5"));
            return value;
        }
        DateText date = DateText.of(clean);
        if (date != null && date.needsOrder() && date.provenOrder() == null) {
            throw new InputException(
                    "the date " + MessageText.quote(text) + " can be read two ways; write it as year-month-day");
        }
        double days = date == null ? Double.NaN : date.days(date.provenOrder(), scale);
        InputException.require(
                !Double.isNaN(days),
                "the time " + MessageText.quote(text)
                        + (scale.yearLength() > 0
                                ? " is not a date in the data's calendar, " + Days.calendar(scale)
                                : " is not a date such as 2020-12-31, as the data's times are"));
        return days;
    }

    /** Writes a number exactly, or a date in ISO 8601 to the microsecond. NaN is empty. */
    public static String format(double time, TimeScale scale) {
        if (Double.isNaN(time)) {
            return "";
        }
        if (scale == TimeScale.NUMBER || Math.abs(time) > LAST_DAY) {
            return NumberText.format(time);
        }
        long day = (long) Math.floor(time);
        double fraction = time - (double) day;
        if (scale.isWholeDays() && fraction == 0) {
            return Days.text(day, scale);
        }
        long nanos = Math.round(fraction * 864e5) * 1_000_000;
        if (DateText.days(day, nanos) != time) {
            nanos = Math.round(fraction * 864e8) * 1_000;
        }
        LocalDateTime clock = LocalDate.EPOCH.atStartOfDay().plusNanos(nanos);
        return Days.text(day + clock.toLocalDate().toEpochDay(), scale) + "T"
                + DateTimeFormatter.ISO_LOCAL_TIME.format(clock);
    }
}
