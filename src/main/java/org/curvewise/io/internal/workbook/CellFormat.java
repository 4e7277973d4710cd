package org.curvewise.io.internal.workbook;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * What a workbook's number format says that a number means. See ECMA-376 part 1, 18.8.30 and 18.8.31.
 *
 * @param digits the width to which whole numbers are padded with zeros, as ids often are
 */
record CellFormat(Meaning meaning, int digits) {
    enum Meaning {
        NUMBER,
        DATE,
        /** A clock's face, which is put on times of day, on lengths of time, and on dates whose day it hides. */
        CLOCK,
        /** A length of time, whose hours do not start again at 24. */
        ELAPSED
    }

    static final CellFormat GENERAL = new CellFormat(Meaning.NUMBER, 0);

    /** Quoted and escaped text, padding, colours, conditions, locales, and words whose letters are not fields. */
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*\"|\\\\.|[_*].|\\[(?!h+]|m+]|s+])[^]]*]|general|standard|am/pm|a/p");

    private static final Pattern YEAR_OR_MONTH_NAME = Pattern.compile("yy|mmm");
    private static final Pattern FRACTION_OF_SECOND = Pattern.compile("(?<=[s\\]])[.,]0+");
    private static final Pattern DIGIT = Pattern.compile("[0#?]");
    private static final Pattern ELAPSED_FIELD = Pattern.compile("\\[[hms]+]");
    private static final Pattern CLOCK_FIELD = Pattern.compile("[hs]");
    private static final Pattern DAY_AND_MONTH = Pattern.compile("d[^a-z]*m|m[^a-z]*d");
    private static final Pattern CALENDAR_FIELD = Pattern.compile("[ymd]");

    /** A format that a workbook gives by its number alone. */
    static CellFormat builtIn(int id) {
        return new CellFormat(
                switch (id) {
                    case 14, 15, 16, 17, 22 -> Meaning.DATE;
                    case 18, 19, 20, 21, 45, 47 -> Meaning.CLOCK;
                    case 46 -> Meaning.ELAPSED;
                    // Chinese, Japanese and Korean. Most of the second list are times in one and dates in another.
                    case 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58 -> Meaning.DATE;
                    case 32, 33, 34, 35, 52, 53, 55, 56 -> Meaning.CLOCK;
                    // Thai.
                    case 71, 72, 73, 74, 77, 81 -> Meaning.DATE;
                    case 75, 76, 78, 80 -> Meaning.CLOCK;
                    case 79 -> Meaning.ELAPSED;
                    default -> Meaning.NUMBER;
                },
                0);
    }

    /** A format that a workbook spells out, such as {@code [h]:mm}. */
    static CellFormat of(String code) {
        for (String section :
                LITERALS.matcher(code.toLowerCase(Locale.ROOT)).replaceAll("").split(";", -1)) {
            Meaning meaning = meaning(FRACTION_OF_SECOND.matcher(section).replaceAll(""));
            if (meaning != Meaning.NUMBER) {
                return new CellFormat(meaning, 0);
            }
        }
        return code.chars().allMatch(c -> c == '0') ? new CellFormat(Meaning.NUMBER, code.length()) : GENERAL;
    }

    private static Meaning meaning(String fields) {
        if (YEAR_OR_MONTH_NAME.matcher(fields).find()) {
            return Meaning.DATE;
        } else if (DIGIT.matcher(fields).find()) {
            // Any letters are a unit that was not quoted, as in 0.0 h.
            return Meaning.NUMBER;
        } else if (ELAPSED_FIELD.matcher(fields).find()) {
            return Meaning.ELAPSED;
        } else if (CLOCK_FIELD.matcher(fields).find()
                && !DAY_AND_MONTH.matcher(fields).find()) {
            return Meaning.CLOCK;
        }
        return CALENDAR_FIELD.matcher(fields).find() ? Meaning.DATE : Meaning.NUMBER;
    }
}
