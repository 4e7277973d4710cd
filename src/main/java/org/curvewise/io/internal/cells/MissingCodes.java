package org.curvewise.io.internal.cells;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The user's codes for a missing value, and the marks that instruments and spreadsheets leave in place of a number. */
public final class MissingCodes {
    private static final Pattern BEYOND_LIMIT =
            Pattern.compile("(?i)[<>\u2264\u2265]=? ?[-+.,\\w ]+|blq|bql|bdl|b?l?lo[dq]|n\\.d\\.");
    private static final Pattern FAILURE =
            Pattern.compile("(?i)ovrflw|over|overflow|invalid|error|range\\?|#[a-z][a-z/0]*[!?]?|[?*#]{2,}");

    private final Set<String> texts;
    private final double[] numbers;

    public MissingCodes(List<String> codes) {
        texts = codes.stream().map(NameMatching::fold).collect(Collectors.toUnmodifiableSet());
        numbers = texts.stream()
                .mapToDouble(MissingCodes::number)
                .filter(Double::isFinite)
                .toArray();
    }

    private static double number(String code) {
        return NumberText.plain(code.replace(',', '.'), '.');
    }

    /** Whether a cell is one of the codes, as text or as a number with the given decimal mark. */
    public boolean has(String cell, char mark) {
        if (texts.isEmpty()) {
            return false;
        }
        double value = NumberText.parse(cell, mark == ',' ? ',' : '.');
        for (double number : numbers) {
            if (value == number) {
                return true;
            }
        }
        return texts.contains(Double.isNaN(value) ? NameMatching.fold(cell) : cell);
    }

    /** Whether a cell stands for a measurement that failed or was out of range, as OVRFLW and #DIV/0! do. */
    public static boolean marksFailure(String cell) {
        return FAILURE.matcher(cell).matches() || BEYOND_LIMIT.matcher(cell).matches();
    }

    /** What to do about text in the place of a value. */
    static String advice(String cell) {
        String advice = "; if it stands for a missing value, give it to ReadOptions.withNa()";
        return BEYOND_LIMIT.matcher(cell).matches()
                ? advice + ". But it marks a value beyond a limit of measurement, and leaving such values out biases"
                        + " the fit. Curves take such a value with its limit, as in <0.15"
                : advice;
    }
}
