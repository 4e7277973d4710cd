package org.curvewise.io.internal.cells;

import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.core.io.NumberOutput;

/** Numbers as text, the same in every locale. */
public final class NumberText {
    private static final int EXACT_DIGITS = 15;
    private static final double[] POWERS = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };
    private static final String SPACERS = " '\u00a0\u2009\u202f\u2019";
    private static final int LONGEST = 400;

    private NumberText() {}

    /** The shortest text that reads back as the same number. */
    public static String format(double value) {
        if (Double.isInfinite(value)) {
            return value > 0 ? "Inf" : "-Inf";
        }
        long whole = (long) value;
        return (double) whole == value && Math.abs(value) < 1e15
                ? Long.toString(whole)
                : NumberOutput.toString(value, true);
    }

    /** Whether text is a number under either decimal mark. */
    public static boolean isNumber(String text) {
        return !Double.isNaN(parse(text, '.')) || !Double.isNaN(parse(text, ','));
    }

    /** The number that text spells with a decimal mark, or NaN. Thousands may be grouped. */
    public static double parse(String text, char mark) {
        if (text.isEmpty() || text.length() > LONGEST || Character.isLetter(text.charAt(0))) {
            return Double.NaN;
        }
        double value = plain(text, mark);
        return Double.isNaN(value) ? plain(ungroup(toAscii(text), mark), mark) : value;
    }

    /** The number that text spells with no grouping, or NaN. */
    public static double plain(String text, char mark) {
        int at = afterSign(text, 0);
        int digits = 0;
        int beforeMark = -1;
        long mantissa = 0;
        for (; at < text.length(); at++) {
            char c = text.charAt(at);
            if (CellText.isDigit(c)) {
                mantissa = 10 * mantissa + c - '0';
                digits++;
            } else if (c == mark && beforeMark < 0) {
                beforeMark = digits;
            } else {
                break;
            }
        }
        if (digits == 0 || (at < text.length() && !isExponent(text, at))) {
            return Double.NaN;
        }
        if (at < text.length() || digits > EXACT_DIGITS) {
            return NumberInput.parseDouble(text.replace(mark, '.'), true);
        }
        // Both operands are exact, so the quotient is correctly rounded.
        double value = (double) mantissa / POWERS[beforeMark < 0 ? 0 : digits - beforeMark];
        return text.charAt(0) == '-' ? -value : value;
    }

    /** Text with a typographic minus and full-width forms made plain. */
    private static String toAscii(String text) {
        char[] chars = text.replace('\u2212', '-').toCharArray();
        for (int i = 0; i < chars.length; i++) {
            if (chars[i] >= '\uff01' && chars[i] <= '\uff5e') {
                chars[i] = (char) (chars[i] - '\uff01' + '!');
            }
        }
        return new String(chars);
    }

    private static boolean isExponent(String text, int at) {
        int start = afterSign(text, at + 1);
        return (text.charAt(at) == 'e' || text.charAt(at) == 'E')
                && start < text.length()
                && afterDigits(text, start) == text.length();
    }

    /** Text without the separators of its thousands, if they are all where they belong. */
    private static String ungroup(String text, char mark) {
        int start = afterSign(text, 0);
        int at = afterDigits(text, start);
        if (at == start || at > start + 3 || at == text.length() || text.charAt(start) == '0') {
            return text;
        }
        char separator = text.charAt(at);
        if (separator != (mark == '.' ? ',' : '.') && SPACERS.indexOf(separator) < 0) {
            return text;
        }
        StringBuilder joined = new StringBuilder().append(text, 0, at);
        while (at < text.length() && text.charAt(at) == separator && afterDigits(text, at + 1) == at + 4) {
            joined.append(text, at + 1, at + 4);
            at += 4;
        }
        return at == text.length() || text.charAt(at) == mark
                ? joined.append(text, at, text.length()).toString()
                : text;
    }

    private static int afterSign(String text, int at) {
        return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
    }

    private static int afterDigits(String text, int start) {
        int at = start;
        while (at < text.length() && CellText.isDigit(text.charAt(at))) {
            at++;
        }
        return at;
    }
}
