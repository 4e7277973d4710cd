package org.curvewise.io.internal.table;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.MissingCodes;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.cells.SourceRow;

/** Tells a row of units under the header from the first row of data. */
final class UnitsRow {
    private static final Pattern UNIT = Pattern.compile("(?i)[(\\[].*[)\\]]|units?:?|[-\u2013]?");

    /** The units that the CF conventions give to a pure number. */
    private static final Pattern SCALE = Pattern.compile("1|1e-\\d+");

    /** So many of a column's cells that are not missing show whether it holds values. */
    private static final int CELLS_JUDGED = 4;

    private UnitsRow() {}

    /** Whether a row has no value, but words or dashes above columns that hold values in the rows below. */
    static boolean is(SourceRow row, SourceRow header, List<SourceRow> below) {
        if (row.cells().equals(header.cells())
                || row.startsWithHash()
                || row.cells().stream()
                        .anyMatch(cell -> (DurationText.isAnyTime(cell)
                                        && !SCALE.matcher(cell).matches())
                                || MissingCodes.marksFailure(cell))) {
            return false;
        }
        int[] valued = IntStream.range(0, header.width())
                .filter(i -> holdsValues(below, i))
                .toArray();
        int[] worded = IntStream.of(valued)
                .filter(i -> !CellText.isMissing(row.cell(i)) && !NumberText.isNumber(row.cell(i)))
                .toArray();
        boolean varied = IntStream.of(worded).mapToObj(row::cell).distinct().count() > 1;
        if (row.hasNumbers()) {
            // A row of data with one faulty cell must be refused, not skipped.
            return varied && !header.hasNumbers();
        } else if (IntStream.of(worded).anyMatch(i -> namesTime(header, i))) {
            return true;
        }
        boolean lacksTime = IntStream.of(valued).anyMatch(i -> namesTime(header, i));
        boolean labelled = IntStream.range(0, header.width())
                .filter(i -> !holdsValues(below, i) || (i == 0 && header.hasNumbers()))
                .anyMatch(i -> !UNIT.matcher(row.cell(i)).matches());
        if (labelled) {
            // It may be a curve whose values are all codes, unless the header cannot be that of a wide table. A word in
            // the first column alone may be one more id.
            return IntStream.of(worded).anyMatch(i -> i > 0)
                    && (lacksTime || (!header.hasDigits() && (varied || worded.length < valued.length)));
        }
        boolean lacksId = !holdsValues(below, 0)
                && row.cell(0).isEmpty()
                && !below.isEmpty()
                && !below.get(0).cell(0).isEmpty();
        return worded.length > 0 || ((lacksTime || lacksId) && row.cells().contains("-"));
    }

    private static boolean namesTime(SourceRow header, int column) {
        return InstrumentNames.isTimeOrDate(header.cell(column)) && !header.hasNumbers();
    }

    private static boolean holdsValues(List<SourceRow> rows, int column) {
        return rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !CellText.isMissing(cell))
                .limit(CELLS_JUDGED)
                .anyMatch(DurationText::isAnyTime);
    }
}
