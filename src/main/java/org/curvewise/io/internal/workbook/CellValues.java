package org.curvewise.io.internal.workbook;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalTime;
import java.util.Locale;
import java.util.regex.Pattern;
import org.curvewise.TimeScale;
import org.curvewise.io.Times;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.NumberText;

/**
 * Writes a workbook's numbers, dates and times as the text that a CSV file would hold.
 *
 * @param from1904 whether day 0 is 1904-01-01, as in workbooks from old Macs
 * @param mark the decimal mark that the text will be read with
 */
record CellValues(boolean from1904, char mark) {
    private static final int DAYS_1900_TO_1970 = 25_569;
    private static final int DAYS_1904_TO_1970 = 24_107;
    private static final int FALSE_LEAP_DAY = 60;
    private static final int DAYS_1900_TO_10000 = 2_958_466;
    private static final double MILLIS_PER_DAY = 864e5;

    /** A clock's face on more days than this hides a date. On fewer, it shows a length of time. */
    private static final int LONGEST_CLOCK_DAYS = 366;

    private static final Pattern PAST_NANOSECONDS = Pattern.compile("(?<=\\.\\d{9})\\d+");

    /** The text of a stored number, which counts days if its format is that of a date or a time. */
    String number(String stored, CellFormat format) {
        double value = NumberText.plain(stored.strip(), '.');
        if (Double.isNaN(value)) {
            return stored;
        }
        return switch (Math.abs(value) < DAYS_1900_TO_10000 ? format.meaning() : CellFormat.Meaning.NUMBER) {
            case NUMBER -> padded(value, format.digits());
            case DATE -> serialDate(value);
            case CLOCK -> Math.abs(value) > LONGEST_CLOCK_DAYS ? serialDate(value) : duration(value * MILLIS_PER_DAY);
            case ELAPSED -> duration(value * MILLIS_PER_DAY);
        };
    }

    /** The text of a date, a time of day or a duration that is stored in ISO 8601. Anything else stays as it is. */
    static String iso(String stored) {
        String text = PAST_NANOSECONDS.matcher(stored.strip()).replaceFirst("");
        DateText date = DateText.of(text);
        if (date != null) {
            double days = date.needsOrder() ? Double.NaN : date.days(null, TimeScale.DATE);
            return Double.isNaN(days) ? stored : date(days, 0);
        }
        try {
            return duration(
                    text.contains("P")
                            ? Duration.parse(text).toNanos() / 1e6
                            : LocalTime.parse(text.replaceAll("^T|Z$", "")).toNanoOfDay() / 1e6);
        } catch (DateTimeException | ArithmeticException e) {
            return stored;
        }
    }

    private String padded(double value, int digits) {
        String text = NumberText.format(value).replace('.', mark);
        return digits > text.length() && value >= 0 && value == Math.rint(value)
                ? "0".repeat(digits - text.length()) + text
                : text;
    }

    /** Excel counts a 29 February 1900. It has no negative dates, and the programs that do have them count truly. */
    private String serialDate(double serial) {
        boolean beforeFalseLeapDay = serial >= 0 && serial < FALSE_LEAP_DAY;
        return date(serial, from1904 ? DAYS_1904_TO_1970 : DAYS_1900_TO_1970 - (beforeFalseLeapDay ? 1 : 0));
    }

    private static String date(double days, int daysTo1970) {
        long day = (long) Math.floor(days);
        long millis = Math.round((days - (double) day) * MILLIS_PER_DAY);
        return Times.format(DateText.days(day - daysTo1970, millis * 1_000_000), TimeScale.DATE);
    }

    /** The form H:MM:SS, with milliseconds if there are any. Its three fields cannot be read in two ways. */
    private static String duration(double millis) {
        Duration length = Duration.ofMillis(Math.round(Math.abs(millis)));
        return String.format(
                        Locale.ROOT,
                        "%s%d:%02d:%02d",
                        millis < 0 && !length.isZero() ? "-" : "",
                        length.toHours(),
                        length.toMinutesPart(),
                        length.toSecondsPart())
                + (length.toMillisPart() == 0 ? "" : String.format(Locale.ROOT, ".%03d", length.toMillisPart()));
    }
}
