package org.curvewise.io.internal.layout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.TimeScale;
import org.curvewise.io.Calendar;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.Times;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NumberText;

/** Notes on times whose spacing depends on a calendar that the table does not name. */
final class SuspectTimes {
    private static final int FIRST_YEAR = 1800;
    private static final int LAST_YEAR = 2199;

    private static final Pattern NO_MONTHS = Pattern.compile("(?i)quarter|qtr|week|wk|yyyyq|season|dekad|pentad");

    private SuspectTimes() {}

    /**
     * The notes on some times.
     *
     * @param name that of their column
     * @param first the first of them, as it was written
     */
    static List<String> notes(double[] times, TimeScale scale, String name, String first, ReadOptions options) {
        List<String> notes = new ArrayList<>();
        if (options.calendar() != null || times.length == 0) {
            return notes;
        } else if (scale == TimeScale.NUMBER) {
            packedYears(times).ifPresent(notes::add);
            return notes;
        }
        if (first.length() == 6 && NumberText.isNumber(first)) {
            notes.add((NO_MONTHS.matcher(name).find() ? "warning: " : "") + "read the times as months, so that "
                    + MessageText.quote(first) + " is " + Times.format(times[0], scale)
                    + "; if they are numbers, give ReadOptions.withCalendar(NONE)");
        }
        if (scale.yearLength() > 0) {
            notes.add("February has 30 days and no month has 31, so the dates were read in a calendar of 360 days");
        } else {
            skippedDays(times).ifPresent(notes::add);
        }
        return notes;
    }

    /** Numbers that join a year to a month, a week or a day take a leap at each new year. */
    private static Optional<String> packedYears(double[] times) {
        for (int[] form : new int[][] {{100, 53}, {1000, 366}, {10_000, 1231}}) {
            DoublePredicate fits = time -> time == Math.rint(time)
                    && time >= FIRST_YEAR * form[0]
                    && time < (LAST_YEAR + 1) * form[0]
                    && time % form[0] >= 1
                    && time % form[0] <= form[1];
            if (Arrays.stream(times).allMatch(fits)
                    && Arrays.stream(times).anyMatch(time -> (int) time / form[0] != (int) times[0] / form[0])) {
                return Optional.of("warning: the times were read as numbers, but " + NumberText.format(times[0])
                        + " looks like a year joined to a month, a week or a day, which makes a long gap of each new"
                        + " year. Give them as dates; if they are numbers, give ReadOptions.withCalendar(NONE)");
            }
        }
        return Optional.empty();
    }

    /** Daily dates may skip just the days that a climate model's calendar lacks. */
    private static Optional<String> skippedDays(double[] times) {
        double[] days = Arrays.stream(times).map(Math::floor).sorted().toArray();
        int[] gaps = IntStream.range(1, days.length)
                .filter(i -> days[i] - days[i - 1] > 1)
                .toArray();
        for (Calendar calendar : List.of(Calendar.NOLEAP, Calendar.DAYS_360)) {
            if (gaps.length > 0
                    && Arrays.stream(gaps).allMatch(i -> in(calendar, days[i]) - in(calendar, days[i - 1]) == 1)
                    && DoubleStream.of(days).distinct().noneMatch(day -> Double.isNaN(in(calendar, day)))) {
                return Optional.of("warning: the dates skip " + Times.format(days[gaps[0]] - 1, TimeScale.DATE)
                        + ", and only such days, which were taken as gaps. If they are a climate model's, give"
                        + " ReadOptions.withCalendar(" + calendar + ")");
            }
        }
        return Optional.empty();
    }

    private static double in(Calendar calendar, double day) {
        DateText date = DateText.of(Times.format(day, TimeScale.DATE));
        return date == null ? Double.NaN : date.days(null, calendar.dates());
    }
}
