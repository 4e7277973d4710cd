package org.curvewise.io.internal.instrument;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.curvewise.InputException;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/**
 * A block with a picture of the plate at each time, as in SoftMax Pro's plate format. It becomes a long table. The rows
 * of the plate have no letters, and only the first has the time.
 *
 * @param starts the position of each read's first column
 */
record WellGrids(SourceRow header, int time, List<Integer> starts) implements ExportBlock {
    private static final int MOST_ROWS = 16;

    static @Nullable WellGrids of(SourceRow row, int time) {
        String temperature = row.cell(time + 1);
        if (!InstrumentNames.isReadersOwn(temperature)
                || !temperature.endsWith(")")
                || !row.cell(time + 2).equals("1")) {
            return null;
        }
        List<Integer> starts = new ArrayList<>();
        for (int i = time + 2; i < row.width(); i++) {
            if (row.cell(i).equals("1")) {
                starts.add(i);
            }
        }
        return new WellGrids(row, time, starts);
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
        return DurationText.isAnyTime(row.cell(time))
                || (adjacent
                        && row.width() > time + 2
                        && (row.cell(time).isEmpty() || row.hasNumbers())
                        && !row.label().endsWith(":"));
    }

    @Override
    public List<String> reads(SourceRow first) {
        return Collections.nCopies(starts.size(), "");
    }

    @Override
    public Writer open(int read, Consumer<SourceRow> table, ExportNotes notes) {
        table.accept(new SourceRow(header.line(), List.of("Well", header.cell(time), "Value")));
        notes.add("read a grid of wells at each time, and left out " + MessageText.quote(header.cell(time + 1)));
        return new Writer() {
            private SourceRow top = header;

            @Override
            public void add(SourceRow row) {
                top = row.cell(time).isEmpty() ? top : row;
                long below = row.line() - top.line();
                InputException.require(below < MOST_ROWS, "line " + row.line() + " has values but no time");
                for (int i = starts.get(read);
                        i == starts.get(read) || header.cell(i).matches("[2-9]|\\d\\d");
                        i++) {
                    String well = (char) ('A' + below) + header.cell(i);
                    if (!notes.drops(well) && !row.cell(i).isEmpty()) {
                        table.accept(new SourceRow(row.line(), List.of(well, top.cell(time), row.cell(i))));
                    }
                }
            }
        };
    }
}
