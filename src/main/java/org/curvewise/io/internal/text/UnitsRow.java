package org.curvewise.io.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells a row of units under the header from the first row of data. */
final class UnitsRow {
    private static final Pattern UNIT = Pattern.compile("(?i)[(\\[].*[)\\]]|units?:?|[-\u2013]?");

    /** The units that the CF conventions give to a pure number. */
    private static final Pattern SCALE = Pattern.compile("1|1e-\\d+");

    private UnitsRow() {}

    /** Whether a row has no value, but words or dashes above columns that hold values in the rows below. */
    static boolean is(SourceRow row, SourceRow header, List<SourceRow> below) {
        if (row.cells().equals(header.cells())
                || row.startsWithHash()
                || row.cells().stream()
                        .anyMatch(cell -> (NumberText.isNumber(cell)
                                        && !SCALE.matcher(cell).matches())
                                || DateText.of(cell) != null
                                || DurationText.of(cell) != null
                                || MissingCodes.marksFailure(cell))) {
            return false;
        }
        if (row.hasNumbers()) {
            // A row of data with one faulty cell must be refused, not skipped.
            return IntStream.range(0, header.width())
                                    .filter(i -> holdsValues(below, i)
                                            && !CellText.isMissing(row.cell(i))
                                            && !NumberText.isNumber(row.cell(i)))
                                    .mapToObj(row::cell)
                                    .distinct()
                                    .count()
                            > 1
                    && !header.hasNumbers();
        }
        List<String> words = new ArrayList<>();
        int valueColumns = 0;
        boolean labelled = false;
        boolean lacksKey = false;
        for (int i = 0; i < header.width(); i++) {
            String cell = row.cell(i);
            boolean values = holdsValues(below, i);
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
            return !words.isEmpty()
                    && (lacksKey
                            || (!header.hasDigits()
                                    && (words.size() < valueColumns
                                            || Set.copyOf(words).size() > 1)));
        }
        return !words.isEmpty() || (lacksKey && row.cells().contains("-"));
    }

    private static boolean holdsValues(List<SourceRow> rows, int column) {
        return rows.stream().anyMatch(row -> DurationText.isAnyTime(row.cell(column)));
    }
}
