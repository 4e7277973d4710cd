package org.curvewise.io.internal.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.curvewise.TimeScale;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/**
 * A block with a row for each time and a column for each well.
 *
 * @param time the position of the column of times
 * @param firstValue the position of the first column of measurements
 * @param namedByRows whether each row starts with the name of its read, as in BMG's tables
 */
record WellColumns(SourceRow header, int time, int firstValue, boolean namedByRows) implements ExportBlock {

    static @Nullable WellColumns of(SourceRow row, int time, List<SourceRow> above) {
        int first = time + 1;
        while (InstrumentNames.isCondition(row.cell(first)) || InstrumentNames.isTime(row.cell(first))) {
            first++;
        }
        List<String> names = row.range(first, row.width());
        boolean marked = row.find(InstrumentNames::isReadersOwn) >= 0;
        boolean timeLeads =
                row.range(0, time).stream().allMatch(name -> name.isEmpty() || InstrumentNames.isCondition(name));
        if (timeLeads && !names.isEmpty() && (marked || InstrumentNames.areWells(names))) {
            return new WellColumns(row, time, first, false);
        }
        for (SourceRow wells : above) {
            if (time == 1
                    && wells.cell(0).equalsIgnoreCase("well")
                    && InstrumentNames.areWells(wells.range(2, wells.width()))) {
                List<String> joined = new ArrayList<>(wells.cells());
                joined.set(0, "");
                joined.set(1, row.cell(1));
                return new WellColumns(new SourceRow(wells.line(), joined), 1, 2, true);
            }
        }
        return null;
    }

    @Override
    public long firstLine() {
        return header.line();
    }

    @Override
    public boolean isCertain(SourceRow first) {
        return true;
    }

    @Override
    public boolean holds(SourceRow row, boolean adjacent) {
        boolean counted = time > 0 && InstrumentNames.isCycle(header.cell(0));
        if (DurationText.isAnyTime(row.cell(time))) {
            return namedByRows
                    || time == 0
                    || row.cell(0).isEmpty()
                    || NumberText.isNumber(row.cell(0))
                    || (adjacent && hasValues(row));
        }
        // A faulty time among the data must be reported, and not end the table.
        return adjacent && (hasValues(row) || (counted && NumberText.isNumber(row.cell(0))));
    }

    private boolean hasValues(SourceRow row) {
        return row.range(firstValue, row.width()).stream().anyMatch(NumberText::isNumber);
    }

    @Override
    public boolean startsAgain(SourceRow first, SourceRow last, SourceRow row) {
        if (namedByRows) {
            return !row.cell(0).equals(last.cell(0));
        }
        return row.line() > last.line() + 1
                && row.width() > firstValue
                && row.cell(time).equals(first.cell(time))
                && !row.cell(time).equals(last.cell(time));
    }

    @Override
    public boolean continues(ExportBlock other, SourceRow last, SourceRow first) {
        return other instanceof WellColumns columns
                && columns.header.cells().equals(header.cells())
                && position(first.cell(time)) > position(last.cell(time));
    }

    /** A number that puts times of one spelling in order, or NaN. */
    static double position(String time) {
        DurationText duration = DurationText.of(time);
        DateText date = NumberText.isNumber(time) ? null : DateText.of(time);
        return duration != null
                ? duration.seconds()
                : date != null
                        ? date.days(date.provenOrder(), TimeScale.DATE)
                        : NumberText.plain(time.replace(',', '.'), '.');
    }

    @Override
    public List<String> reads(SourceRow first) {
        // BioTek names the read in its column of temperatures, as in "T° 600".
        String temperature = header.cell(time + 1);
        boolean named = InstrumentNames.isReadersOwn(temperature) && temperature.matches("T\\P{L}\\P{L}? .+");
        return List.of(namedByRows ? first.cell(0) : named ? temperature.substring(temperature.indexOf(' ') + 1) : "");
    }

    @Override
    public Writer open(int read, Consumer<SourceRow> table, ExportNotes notes) {
        table.accept(header);
        return new Rows(table, notes);
    }

    /** Holds back rows with no values, since a run that is stopped early ends in rows that were never measured. */
    private final class Rows implements Writer {
        private final Consumer<SourceRow> table;
        private final ExportNotes notes;
        private final List<SourceRow> empty = new ArrayList<>();

        Rows(Consumer<SourceRow> table, ExportNotes notes) {
            this.table = table;
            this.notes = notes;
        }

        @Override
        public void add(SourceRow row) {
            SourceRow kept = namedByRows
                    ? new SourceRow(
                            row.line(),
                            IntStream.range(0, row.cells().size())
                                    .mapToObj(i -> i == 0 ? "" : row.cell(i))
                                    .toList())
                    : row;
            if (row.width() <= firstValue) {
                empty.add(kept);
                return;
            }
            empty.forEach(table);
            empty.clear();
            table.accept(kept);
        }

        @Override
        public void close() {
            boolean unmeasured = header.find(InstrumentNames::isCondition) >= 0
                    || empty.stream().allMatch(row -> row.cell(time).matches("0+:00:00"));
            if (!unmeasured) {
                empty.forEach(table);
            } else if (!empty.isEmpty()) {
                notes.add("skipped " + empty.size() + " last row(s) with no measurements, from line "
                        + empty.get(0).line());
            }
        }
    }
}
