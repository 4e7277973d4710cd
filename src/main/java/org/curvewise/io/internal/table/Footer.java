package org.curvewise.io.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.SourceRow;

/** The lines that may be a footer. They are held back until the file ends, or more data shows that they are not. */
final class Footer {
    private static final int MOST_LINES = 1000;
    private static final Pattern REMARK = Pattern.compile("(?i).*\\S\\s+\\S.*|[-=~*_`].*|end|eof|results?|notes?");

    private final List<SourceRow> lines = new ArrayList<>();
    private final int width;
    private final boolean padded;
    private final boolean mayBeWide;
    private final int time;

    Footer(SourceRow header, boolean padded) {
        this.width = header.width();
        this.padded = padded;
        this.mayBeWide = header.hasDigits();
        this.time = header.hasNumbers() ? -1 : header.find(InstrumentNames::isTimeOrDate);
    }

    /** Holds a row back if it starts a footer or goes on with one, given the last row of data. */
    boolean holds(SourceRow row, SourceRow last) {
        boolean held = lines.isEmpty() ? starts(row, last) : lines.size() < MOST_LINES && !isData(row, last);
        if (held) {
            lines.add(row);
        }
        return held;
    }

    private boolean starts(SourceRow row, SourceRow last) {
        String first = row.cells().get(0);
        if (first.endsWith(":")) {
            return !last.cell(0).endsWith(":") && (row.width() <= 2 || !row.hasNumbers());
        } else if (row.width() >= width
                || first.isEmpty()
                || last.cell(0).startsWith(first)
                || DurationText.isAnyTime(first)) {
            return false;
        }
        // In a wide table, a label and empty cells are a curve that has not been observed.
        boolean couldBeCurve = mayBeWide && time < 0 && (padded || row.cells().size() >= width);
        if (couldBeCurve) {
            return row.filled() == 1
                    && row.line() > last.line() + 1
                    && !REMARK.matcher(last.cell(0)).matches()
                    && REMARK.matcher(first).matches();
        }
        boolean belowTimes = time == 0
                && DurationText.isAnyTime(last.cell(0))
                && Character.isLetter(first.charAt(0))
                && !CellText.isMissing(first);
        // One word and a number, right under the table, are more likely a damaged row.
        boolean setOff = !row.hasNumbers()
                || row.line() > last.line() + 1
                || REMARK.matcher(first).matches();
        return (belowTimes && row.width() <= 2 && setOff)
                || (!row.hasNumbers()
                        && REMARK.matcher(first).matches()
                        && (time < 0 ? row.filled() == 1 : !DurationText.isAnyTime(row.cell(time))));
    }

    private boolean isData(SourceRow row, SourceRow last) {
        if (row.cell(0).endsWith(":") || !row.hasNumbers()) {
            return false;
        }
        return time >= 0
                ? DurationText.isAnyTime(row.cell(time)) && (time == 0 || row.width() >= last.width())
                : row.width() > 2 || row.width() >= width;
    }

    boolean isEmpty() {
        return lines.isEmpty();
    }

    /** Gives up the lines that are held. */
    List<SourceRow> release() {
        List<SourceRow> held = List.copyOf(lines);
        lines.clear();
        return held;
    }
}
