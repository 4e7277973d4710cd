package org.curvewise.io.internal.cells;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A duration or a time of day as it was written.
 *
 * @param seconds its length, with a pair such as 12:30 taken as hours and minutes
 */
public record DurationText(double seconds, Form form) {
    private static final int LONGEST = 40;
    private static final Pattern COLONS = Pattern.compile(
            "(-)?(?:(\\d{1,5})(?:\\.| ?d(?:ays?)?,? ))?(\\d{1,6}):([0-5]\\d)(?::([0-5]\\d))?([.,]\\d{1,9})?"
                    + "(?:[ \u202f]?([ap])\\.?m\\.?)?",
            Pattern.CASE_INSENSITIVE);
    private static final String AMOUNT = "(?:(\\d{1,9}(?:\\.\\d{1,9}|,\\d{1,2})?)\\h?";
    private static final Pattern WORDS = Pattern.compile(
            AMOUNT + "d(?:ays?)?\\h?)?" + AMOUNT + "h(?:rs?|ours?)?\\h?)?" + AMOUNT
                    + "(?:min(?:ute)?s?|(?<=h.{1,4})m)\\h?)?" + AMOUNT + "s(?:ec(?:ond)?s?)?)?",
            Pattern.CASE_INSENSITIVE);
    private static final int[] SECONDS_IN_UNIT = {86_400, 3600, 60, 1};

    /** How much a spelling leaves open. */
    public enum Form {
        /** Two fields, which may be hours and minutes, or minutes and seconds. */
        PAIR,
        /** Hours, minutes and seconds, or a time with AM or PM. It may be a time of day. */
        CLOCK,
        /** A length of time, and nothing else. */
        ELAPSED
    }

    /** The duration that text spells, or null. */
    public static @Nullable DurationText of(String text) {
        if (text.length() < 2
                || text.length() > LONGEST
                || !(CellText.isDigit(text.charAt(0)) || text.charAt(0) == '-')) {
            return null;
        }
        return text.indexOf(':') < 0 ? inWords(text) : withColons(text);
    }

    /** Whether text is a number, a date or a duration. */
    public static boolean isAnyTime(String text) {
        return NumberText.isNumber(text) || of(text) != null || DateText.of(text) != null;
    }

    private static @Nullable DurationText inWords(String text) {
        Matcher parts = WORDS.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        double seconds = 0;
        for (int unit = 0; unit < SECONDS_IN_UNIT.length; unit++) {
            seconds += SECONDS_IN_UNIT[unit] * number(parts, unit + 1);
        }
        return new DurationText(seconds, Form.ELAPSED);
    }

    private static @Nullable DurationText withColons(String text) {
        DurationText plain = plain(text);
        if (plain != null) {
            return plain;
        }
        Matcher parts = COLONS.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        int sign = parts.start(1) < 0 ? 1 : -1;
        boolean days = parts.start(2) >= 0;
        boolean pair = parts.start(5) < 0;
        double first = number(parts, 3);
        String half = parts.group(7);
        if (pair && parts.start(6) >= 0) {
            // Only seconds have fractions.
            return days || half != null
                    ? null
                    : new DurationText(sign * (60 * first + number(parts, 4) + number(parts, 6)), Form.ELAPSED);
        } else if ((half != null && first > 12) || (days && (first > 23 || sign < 0))) {
            return null;
        }
        double hours =
                half == null ? 24 * number(parts, 2) + first : first % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
        return new DurationText(
                sign * (3600 * hours + 60 * number(parts, 4) + number(parts, 5) + number(parts, 6)),
                days ? Form.ELAPSED : pair && half == null ? Form.PAIR : Form.CLOCK);
    }

    /** H:MM or H:MM:SS, read without a pattern because a long table has millions of them. Null for anything else. */
    private static @Nullable DurationText plain(String text) {
        int colon = text.indexOf(':');
        int rest = text.length() - colon;
        if (colon > 6 || (rest != 3 && rest != 6)) {
            return null;
        }
        long total = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int place = i < colon ? 2 : (i - colon) % 3;
            if (place == 0 ? c != ':' : c < '0' || c > (place == 1 ? '5' : '9')) {
                return null;
            }
            total = place == 0 ? total : total * (place == 1 ? 6 : 10) + c - '0';
        }
        return rest == 3
                ? new DurationText(60.0 * (double) total, Form.PAIR)
                : new DurationText((double) total, Form.CLOCK);
    }

    private static double number(Matcher parts, int group) {
        String digits = parts.group(group);
        return digits == null ? 0 : NumberText.plain(digits.replace(',', '.'), '.');
    }
}
