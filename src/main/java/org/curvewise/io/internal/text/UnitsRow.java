package org.curvewise.io.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells a row of units under the header from the first row of data. */
final class UnitsRow {
    private static final Pattern UNIT = Pattern.compile("(?i)[(\\[].*[)\\]]|units?:?|[-\u2013]?");

    private UnitsRow() {}

    /** Whether a row has no value, but words or dashes above columns that hold values in the rows below. */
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
        List<String> words = new ArrayList<>();
        int valueColumns = 0;
        boolean labelled = false;
        boolean lacksKey = false;
        for (int i = 0; i < header.width(); i++) {
            int column = i;
            String cell = row.cell(i);
            boolean values = below.stream().anyMatch(each -> DurationText.isAnyTime(each.cell(column)));
            boolean time = values && InstrumentNames.isTimeOrDate(header.cell(i)) && !header.hasNumbers();
            if (values && !CellText.isMissing(cell)) {
                words.add(cell);
            }
            if (time && !CellText.isMissing(cell)) {
                return true;
            }
            valueColumns += values ? 1 : 0;
            lacksKey |= time
                    || (i == 0
                            && !values
                            && cell.isEmpty()
                            && !below.isEmpty()
                            && !below.get(0).cell(0).isEmpty());
            labelled |= (!values || (i == 0 && header.hasNumbers()))
                    && !UNIT.matcher(cell).matches();
        }
        // With a label, it may be a curve whose values are all codes, unless the header cannot be that of a wide table.
        if (labelled) {
            return !header.hasDigits()
                    && words.size() == valueColumns
                    && Set.copyOf(words).size() > 1;
        }
        return !words.isEmpty() || (lacksKey && row.cells().contains("-"));
    }
}
