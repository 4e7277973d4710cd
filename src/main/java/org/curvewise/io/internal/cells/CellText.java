package org.curvewise.io.internal.cells;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;

/** What every cell goes through, whatever its column holds. */
public final class CellText {
    private static final Set<String> MISSING = Set.of(
            "", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "(null)", "\\n", "none", "nil",
            "missing", ".", "?", "-", "--", "\u2013", "\u2014");

    private CellText() {}

    /** A cell without the spaces around it, and with its accents composed, so that equal labels are equal strings. */
    public static String clean(String cell) {
        int start = 0;
        int end = cell.length();
        while (start < end && isSpace(cell.charAt(start))) {
            start++;
        }
        while (start < end && isSpace(cell.charAt(end - 1))) {
            end--;
        }
        String text = cell.substring(start, end);
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= '\u0300') {
                return Normalizer.normalize(text, Normalizer.Form.NFC);
            }
        }
        return text;
    }

    /** A clean field of CSV. Parsers do not see quotation marks that come after a space, so they come off here. */
    public static String unquoted(String field) {
        String cell = clean(field);
        return cell.length() > 1 && field.charAt(0) == ' ' && cell.startsWith("\"") && cell.endsWith("\"")
                ? clean(cell.substring(1, cell.length() - 1).replace("\"\"", "\""))
                : cell;
    }

    /** Whether a clean cell is one of the usual spellings of a missing value. */
    public static boolean isMissing(String text) {
        return text.isEmpty()
                || (!isDigit(text.charAt(text.length() - 1)) && MISSING.contains(text.toLowerCase(Locale.ROOT)));
    }

    public static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isSpace(char c) {
        return c <= ' ' || (c >= '\u00a0' && (Character.isSpaceChar(c) || c == '\u200b' || c == '\ufeff'));
    }
}
