package org.curvewise.io.internal.cells;

import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.curvewise.InputException;
import org.curvewise.io.Clock;
import org.jspecify.annotations.Nullable;

/**
 * How some durations or times of day are spelt. They are read as hours.
 *
 * @param minutesFirst whether a pair such as 12:30 is minutes and seconds
 * @param mayBeTimeOfDay whether every time could be read off a clock
 * @param note how they were read, for the user to see
 */
public record ClockNotation(boolean minutesFirst, boolean mayBeTimeOfDay, String note) {
    private static final double HOUR = 3600;
    private static final double DAY = 24 * HOUR;
    private static final Pattern SAYS_MINUTES = Pattern.compile(".*(?:(?<!:)\\bm+:s+|(?<![a-z:])min(?:ute)?s?\\b).*");
    private static final Pattern SAYS_HOURS =
            Pattern.compile(".*(?:\\bh+:m+(?![m:])|(?<![a-z])(?:h|hrs?|hours?|clock|of day)(?![a-z:])).*");

    /** The notation of some times under a name, or null if the first of them, zeros aside, is not a duration. */
    static @Nullable ClockNotation of(int count, IntFunction<String> cells, String name, @Nullable Clock given) {
        Extent extent = new Extent();
        for (int i = 0; i < count && given != Clock.NONE; i++) {
            String cell = cells.apply(i);
            DurationText time = DurationText.of(cell);
            if (time != null) {
                extent.add(cell, time);
            } else if (extent.example.isEmpty()
                    && !cell.equals("0")
                    && (NumberText.isNumber(cell) || DateText.of(cell) != null)) {
                return null;
            }
        }
        if (extent.example.isEmpty()) {
            return null;
        }
        Clock pairs = given != null ? given : extent.pairs(NameMatching.fold(name));
        boolean minutesFirst = pairs == Clock.MINUTES;
        boolean ofDay = !extent.elapsed && !minutesFirst && extent.longest <= DAY;
        ClockNotation notation = new ClockNotation(minutesFirst, ofDay, "");
        String reading = "read the times as hours, so that " + MessageText.quote(extent.example) + " is "
                + NumberText.format(Math.rint(notation.hours(extent.example) * 1e6) / 1e6);
        return new ClockNotation(
                minutesFirst,
                ofDay,
                pairs != null
                        ? reading
                        : "warning: " + reading + "; if they are minutes:seconds give ReadOptions.withClock(MINUTES),"
                                + " and if hours:minutes, ReadOptions.withClock(HOURS)");
    }

    /** A cell's hours. */
    double hours(String cell) {
        DurationText time = DurationText.of(cell);
        if (time == null) {
            if (cell.equals("0")) {
                return 0;
            }
            throw new InputException(
                    MessageText.quote(cell) + " is not a duration or a time of day, as the other times are");
        }
        return (minutesFirst && time.form() == DurationText.Form.PAIR ? time.seconds() / 60 : time.seconds()) / HOUR;
    }

    /** The lengths of the times of each form. */
    private static final class Extent {
        private String example = "";
        private int exampleRank = -1;
        private double longest;
        private double longestPair;
        private double shortestOther = Double.POSITIVE_INFINITY;
        private boolean elapsed;

        void add(String cell, DurationText time) {
            double length = Math.abs(time.seconds());
            boolean pair = time.form() == DurationText.Form.PAIR;
            int rank = length == 0 ? 0 : pair ? 2 : 1;
            if (rank > exampleRank) {
                example = cell;
                exampleRank = rank;
            }
            longest = Math.max(longest, length);
            elapsed |= time.form() == DurationText.Form.ELAPSED || time.seconds() < 0;
            if (pair) {
                longestPair = Math.max(longestPair, length);
            } else if (length > 0) {
                shortestOther = Math.min(shortestOther, length);
            }
        }

        /**
         * What the pairs start with, or null if nothing shows it. Programs add a field as times grow: SoftMax Pro goes
         * from 59:00 to 1:00:00, and Excel from 23:30 to 24:00:00.
         */
        @Nullable
        Clock pairs(String name) {
            if (longestPair == 0 || SAYS_HOURS.matcher(name).matches()) {
                return Clock.HOURS;
            } else if (SAYS_MINUTES.matcher(name).matches()) {
                return Clock.MINUTES;
            } else if (Double.isFinite(shortestOther) && longestPair < shortestOther) {
                return Clock.HOURS;
            }
            return shortestOther >= HOUR && shortestOther < 2 * HOUR && longestPair < 60 * HOUR ? Clock.MINUTES : null;
        }
    }
}
