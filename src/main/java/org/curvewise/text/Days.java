package org.curvewise.text;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Locale;
import org.curvewise.TimeScale;

/** Dates as days from 1970-01-01, in the calendar of a time scale. */
public final class Days {
    /** The first year of the count. It has no leap day, so it serves as every year of 365 days. */
    private static final int EPOCH = 1970;

    private static final int MONTH = 30;
    private static final int TWELVE_MONTHS = 12 * MONTH;

    private Days() {}

    /**
     * The number of a date.
     *
     * @throws DateTimeException if the calendar has no such date
     */
    public static long of(int year, int month, int day, TimeScale scale) {
        long start = (long) (year - EPOCH) * scale.yearLength();
        if (scale.yearLength() != TWELVE_MONTHS) {
            return start
                    + LocalDate.of(scale.yearLength() == 0 ? year : EPOCH, month, day)
                            .toEpochDay();
        } else if (day < 1 || day > MONTH) {
            throw new DateTimeException("a month has 30 days");
        }
        return start + (YearMonth.of(year, month).getMonthValue() - 1L) * MONTH + day - 1;
    }

    /** The date of a number, as year-month-day. */
    public static String text(long day, TimeScale scale) {
        if (scale.yearLength() == 0) {
            return LocalDate.ofEpochDay(day).toString();
        }
        int inYear = Math.floorMod(day, scale.yearLength());
        LocalDate plain = LocalDate.ofEpochDay(inYear);
        boolean evenMonths = scale.yearLength() == TWELVE_MONTHS;
        return String.format(
                Locale.ROOT,
                "%04d-%02d-%02d",
                EPOCH + Math.floorDiv(day, scale.yearLength()),
                evenMonths ? inYear / MONTH + 1 : plain.getMonthValue(),
                evenMonths ? inYear % MONTH + 1 : plain.getDayOfMonth());
    }

    /** The name that the CF conventions give to a scale's calendar. */
    public static String calendar(TimeScale scale) {
        return scale.yearLength() == 0 ? "standard" : scale.yearLength() == TWELVE_MONTHS ? "360_day" : "noleap";
    }
}
