package org.curvewise.io.internal.cells;

import org.curvewise.data.Censoring;

/**
 * What some cells say about the decimal mark.
 *
 * <p>A cell such as 1,234 is in doubt. Its mark is decimal only if other cells use it so, and groups thousands only if
 * other cells group theirs.
 */
public final class DecimalEvidence {
    /** The mark of cells that are in doubt. */
    static final char UNKNOWN = '?';

    private static final int POINT = 1;
    private static final int COMMA = 2;
    private static final int GROUPED = 4;
    private static final int DOUBTFUL_POINT = 8;
    private static final int DOUBTFUL_COMMA = 16;

    private int seen;

    public void add(String text) {
        String cell = LimitText.side(text) == Censoring.NONE ? text : LimitText.number(text);
        boolean point = cell.indexOf('.') >= 0;
        boolean comma = cell.indexOf(',') >= 0;
        if ((!point || (seen & POINT) != 0) && !comma) {
            return;
        }
        boolean byPoint = !Double.isNaN(NumberText.parse(cell, '.'));
        boolean byComma = !Double.isNaN(NumberText.parse(cell, ','));
        if (byPoint && byComma) {
            seen |= point ? DOUBTFUL_POINT : DOUBTFUL_COMMA;
        } else if (byPoint) {
            seen |= comma ? POINT | GROUPED : POINT;
        } else if (byComma) {
            seen |= point ? COMMA | GROUPED : COMMA;
        }
    }

    public void add(DecimalEvidence other) {
        seen |= other.seen;
    }

    int seen() {
        return seen;
    }

    /** The mark of these cells, given the whole table's evidence and whether a point is usual in this kind of file. */
    public char mark(DecimalEvidence table, boolean pointIsUsual) {
        int evidence = (seen & (POINT | COMMA)) != 0 ? seen : table.seen;
        int marks = evidence & (POINT | COMMA);
        boolean grouped = ((evidence | table.seen) & GROUPED) != 0 && (table.seen & (POINT | COMMA)) == marks;
        grouped |= (seen & GROUPED) != 0;
        if (marks == COMMA) {
            return (seen & DOUBTFUL_POINT) == 0 || grouped ? ',' : UNKNOWN;
        }
        if ((seen & DOUBTFUL_COMMA) != 0) {
            return marks == POINT && grouped ? '.' : UNKNOWN;
        }
        return marks == POINT || (seen & POINT) != 0 || pointIsUsual ? '.' : UNKNOWN;
    }
}
