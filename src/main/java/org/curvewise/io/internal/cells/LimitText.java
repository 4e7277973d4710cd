package org.curvewise.io.internal.cells;

import org.curvewise.data.Censoring;

/** Cells that give a limit in place of a value: {@code <0.15}, {@code >= 3}, and the same with ≤ and ≥. */
public final class LimitText {
    private LimitText() {}

    /** The side of its limit that a cell's value is on, if a number follows its sign. */
    public static Censoring side(String cell) {
        char sign = cell.isEmpty() ? ' ' : cell.charAt(0);
        boolean below = sign == '<' || sign == '≤';
        if (!(below || sign == '>' || sign == '≥') || !NumberText.isNumber(number(cell))) {
            return Censoring.NONE;
        }
        return below ? Censoring.BELOW : Censoring.ABOVE;
    }

    /** Whether the value cannot be the limit itself. */
    public static boolean isStrict(String cell) {
        return (cell.startsWith("<") || cell.startsWith(">")) && !cell.startsWith("=", 1);
    }

    /** What follows the sign. */
    public static String number(String cell) {
        return cell.substring(cell.startsWith("=", 1) ? 2 : 1).strip();
    }
}
