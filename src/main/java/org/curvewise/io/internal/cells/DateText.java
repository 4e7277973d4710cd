package org.curvewise.io.internal.cells;

import java.time.DateTimeException;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.curvewise.TimeScale;
import org.curvewise.io.DateOrder;
import org.curvewise.text.Days;
import org.jspecify.annotations.Nullable;

/**
 * A date as it was written, before the order of its day and month is settled.
 *
 * @param first the day, or the month if the date is unordered and turns out to be month first
 * @param unordered whether the text leaves open which of the two numbers is the day
 * @param shortYear whether the year had two digits
 * @param nanos the time from midnight, in UTC if the text had a zone
 */
public record DateText(
        int year, int first, int second, boolean unordered, boolean shortYear, long nanos, boolean zoned) {
    /** What the user is told of times that have a zone. */
    public static final String ZONE_NOTE = "the times have a zone, so messages, reports and files give them in UTC";

    static final long NANOS_PER_DAY = 86_400_000_000_000L;

    private static final int LONGEST = 64;
    private static final int FIRST_SHORT_YEAR = 69;
    private static final List<String> MONTHS = List.of(
            "january",
            "february",
            "march",
            "april",
            "may",
            "june",
            "july",
            "august",
            "september",
            "october",
            "november",
            "december");
    private static final Pattern CLOCK = Pattern.compile(
            "(?:T|,? +)(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?"
                    + "[ \u202f]?([AP]M)? ?(Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?$",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern YEAR_FIRST =
            Pattern.compile("(\\d{4})(?:([-/.])(\\d{1,2})\\2(\\d{1,2})|[-/](\\d\\d))");
    private static final Pattern COMPACT = Pattern.compile("((?:18|19|20|21)\\d\\d)(\\d\\d)(\\d\\d)?");
    private static final Pattern YEAR_LAST = Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4}|\\d\\d)");
    private static final Pattern DAY_NAME =
            Pattern.compile("(\\d{1,2})(?:st|nd|rd|th|\\.)?[-/ ]?([A-Za-z]{3,9})[.,]?[-/ ]?(\\d{4}|\\d\\d)");
    private static final Pattern NAME_DAY =
            Pattern.compile("([A-Za-z]{3,9})\\.?[- ](?:(\\d{1,2})(?:st|nd|rd|th)?,?[- ])?(\\d{4})");

    /** The parts of a date, or null if the text does not have the form of one. */
    public static @Nullable DateText of(String text) {
        if (text.length() < 6 || text.length() > LONGEST) {
            return null;
        }
        if (text.indexOf(':') < 0) {
            return calendar(text, 0, false);
        }
        Matcher clock = CLOCK.matcher(text);
        if (!clock.find()) {
            return null;
        }
        try {
            return calendar(text.substring(0, clock.start()), nanos(clock), clock.group(6) != null);
        } catch (DateTimeException e) {
            return null;
        }
    }

    /** The order that this date settles, if any. */
    @Nullable
    public DateOrder provenOrder() {
        if (!unordered || shortYear || (first > 12) == (second > 12)) {
            return null;
        }
        return first > 12 ? DateOrder.DMY : DateOrder.MDY;
    }

    /** Whether this is a given day past the 12th, in a given month or, for 0, in any. That needs no order. */
    boolean is(int day, int month) {
        return (first == day && (month == 0 || second == month))
                || (unordered && second == day && (month == 0 || first == month));
    }

    /** Whether this date cannot be read unless the order is known. */
    public boolean needsOrder() {
        return unordered && (shortYear || first != second);
    }

    /** The days from 1970-01-01 in a scale's calendar, or NaN if that has no such date. */
    public double days(@Nullable DateOrder order, TimeScale scale) {
        try {
            boolean monthFirst = unordered && order == DateOrder.MDY;
            return days(Days.of(year, monthFirst ? first : second, monthFirst ? second : first, scale), nanos);
        } catch (DateTimeException e) {
            return Double.NaN;
        }
    }

    /** One instant is always the same double, whatever zone it was written in. */
    public static double days(long day, long nanos) {
        return (double) (day + Math.floorDiv(nanos, NANOS_PER_DAY))
                + (double) Math.floorMod(nanos, NANOS_PER_DAY) / (double) NANOS_PER_DAY;
    }

    private static @Nullable DateText calendar(String text, long nanos, boolean zoned) {
        Matcher date = YEAR_FIRST.matcher(text);
        if (date.matches()) {
            int month = number(date, 3, number(date, 5, 0));
            return parts(date.group(1), number(date, 4, 1), month, false, nanos, zoned);
        } else if (date.usePattern(YEAR_LAST).matches()) {
            return parts(date.group(4), number(date, 1, 0), number(date, 3, 0), true, nanos, zoned);
        } else if (date.usePattern(COMPACT).matches()) {
            return parts(date.group(1), number(date, 3, 1), number(date, 2, 0), false, nanos, zoned);
        } else if (date.usePattern(DAY_NAME).matches() && month(date.group(2)) > 0) {
            return parts(date.group(3), number(date, 1, 0), month(date.group(2)), false, nanos, zoned);
        } else if (date.usePattern(NAME_DAY).matches() && month(date.group(1)) > 0) {
            return parts(date.group(3), number(date, 2, 1), month(date.group(1)), false, nanos, zoned);
        }
        return null;
    }

    private static DateText parts(
            String yearText, int first, int second, boolean unordered, long nanos, boolean zoned) {
        int year = Integer.parseInt(yearText);
        boolean shortYear = yearText.length() == 2;
        int century = year < FIRST_SHORT_YEAR ? 2000 : 1900;
        return new DateText(shortYear ? century + year : year, first, second, unordered, shortYear, nanos, zoned);
    }

    private static long nanos(Matcher clock) {
        int hour = number(clock, 1, 0);
        String half = clock.group(5);
        if (half != null) {
            if (hour > 12) {
                throw new DateTimeException("not a 12-hour time");
            }
            hour = hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
        }
        String fraction = clock.group(4);
        int nanos = fraction == null ? 0 : Integer.parseInt((fraction + "00000000").substring(0, 9));
        String zone = clock.group(6);
        long offset = zone == null || Character.isLetter(zone.charAt(0))
                ? 0
                : ZoneOffset.of(zone).getTotalSeconds();
        return LocalTime.of(hour, number(clock, 2, 0), number(clock, 3, 0), nanos)
                        .toNanoOfDay()
                - offset * 1_000_000_000;
    }

    private static int month(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        for (int month = 0; month < MONTHS.size(); month++) {
            if (MONTHS.get(month).startsWith(lower)) {
                return month + 1;
            }
        }
        return 0;
    }

    private static int number(Matcher matcher, int group, int otherwise) {
        String digits = matcher.group(group);
        return digits == null ? otherwise : Integer.parseInt(digits);
    }
}
