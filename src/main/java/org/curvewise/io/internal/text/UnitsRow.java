package org.curvewise.io.internal.text;

import java.util.List;
import java.util.regex.Pattern;

/** Tells a row of units under the header from the first row of data. */
final class UnitsRow {
    private static final Pattern UNIT = Pattern.compile("(?i)[(\\[].*[)\\]]|units?:?|[-\u2013]?");

    private UnitsRow() {}

    /** Whether a row has no value, but words above columns that hold values in the rows below. */
    static boolean is(SourceRow row, SourceRow header, List<SourceRow> below) {
        if (row.cells().equals(header.cells())
                || row.startsWithHash()
                || row.cells().stream()
                        .anyMatch(cell -> NumberText.isNumber(cell)
                                || DateText.of(cell) != null
                                || DurationText.of(cell) != null
                                || MissingCodes.marksFailure(cell))) {
            return false;
        }
        boolean words = false;
        boolean labelled = false;
        boolean wordForTime = false;
        for (int i = 0; i < row.width(); i++) {
            int column = i;
            boolean word = !CellText.isMissing(row.cell(i));
            boolean values = below.stream().anyMatch(each -> DurationText.isAnyTime(each.cell(column)));
            words |= word && values;
            wordForTime |= word && values && InstrumentNames.isTime(header.cell(i));
            labelled |= (!values || (i == 0 && header.hasNumbers()))
                    && !UNIT.matcher(row.cell(i)).matches();
        }
        // With a label, it may be a curve whose values are all codes.
        return words && (wordForTime || !labelled);
    }
}
