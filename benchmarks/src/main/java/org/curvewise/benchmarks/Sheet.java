package org.curvewise.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.stream.Collectors;

/** A Markdown table, printed row by row as results come. */
public final class Sheet {
    /** Prints the head. */
    public Sheet(String... columns) {
        System.out.println("\n| " + String.join(" | ", columns) + " |\n| --- |" + " ---: |".repeat(columns.length - 1));
    }

    /** Prints a row, with doubles to four significant digits. */
    public void row(Object... cells) {
        System.out.println(Arrays.stream(cells).map(Sheet::format).collect(Collectors.joining(" | ", "| ", " |")));
    }

    private static String format(Object cell) {
        return cell instanceof Double value && Double.isFinite(value)
                ? new BigDecimal(value).round(new MathContext(4)).toPlainString()
                : String.valueOf(cell);
    }
}
