package org.curvewise.io.internal.instrument;

import java.util.List;
import java.util.function.Consumer;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/** One table of measurements in an instrument's export. It turns its rows into those of an ordinary table. */
interface ExportBlock {
    /** The block that a row opens, given the last few rows above it, or null. */
    static @Nullable ExportBlock openedBy(SourceRow row, List<SourceRow> above) {
        int time = row.find(InstrumentNames::isTime);
        if (time < 0) {
            return null;
        }
        ExportBlock block = WellGrids.of(row, time);
        block = block != null ? block : WellColumns.of(row, time, above);
        return block != null ? block : WellRows.of(row, time, above);
    }

    /** The line where the block's header starts. */
    long firstLine();

    /** Whether the block is surely an instrument's, given its first row of data. */
    boolean isCertain(SourceRow first);

    /** Whether a row is one of the block's. Unless it is adjacent to the last that was, it must plainly be. */
    boolean holds(SourceRow row, boolean adjacent);

    /** Whether a row that the block holds starts another read, under the same header. */
    default boolean startsAgain(SourceRow first, SourceRow last, SourceRow row) {
        return false;
    }

    /** Whether this block only repeats the header of another, and its first row goes on from the other's last. */
    default boolean continues(ExportBlock other, SourceRow last, SourceRow first) {
        return false;
    }

    /** The names of the reads that stand side by side in the block. A name is empty if the block does not give it. */
    List<String> reads(SourceRow first);

    /** Starts to write one of those reads, header first. */
    Writer open(int read, Consumer<SourceRow> table, ExportNotes notes);

    /** Takes the rows of a read. */
    interface Writer {
        void add(SourceRow row);

        default void close() {}
    }
}
