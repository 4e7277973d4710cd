package org.curvewise.io.internal.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/** Picks one read out of a plate reader's export as its rows come, and passes over everything else. */
public final class InstrumentExport {
    private static final int ROWS_ABOVE = 4;
    private static final int ROWS_TO_DATA = 3;

    private final @Nullable String wanted;
    private final Consumer<SourceRow> table;
    private final ExportNotes notes;
    private final List<SourceRow> above = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private @Nullable Heading heading;
    private @Nullable Read current;
    private int chosen;
    private int unused;
    private @Nullable SourceRow firstUnused;

    /** A reader of the read with a name or number, or else of the only one. */
    public InstrumentExport(@Nullable String wanted, Consumer<SourceRow> table, ExportNotes notes) {
        this.wanted = wanted;
        this.table = table;
        this.notes = notes;
    }

    /** Whether a file's first rows are those of an export. */
    public static boolean isIn(List<SourceRow> rows) {
        for (int i = 0; i < rows.size(); i++) {
            ExportBlock block = ExportBlock.openedBy(rows.get(i), rows.subList(Math.max(0, i - ROWS_ABOVE), i));
            for (int next = i + 1; block != null && next < Math.min(rows.size(), i + 1 + ROWS_TO_DATA); next++) {
                if (block.holds(rows.get(next), true)) {
                    return block.isCertain(rows.get(next));
                }
            }
        }
        return false;
    }

    public void add(SourceRow row) {
        Heading waiting = heading;
        if (waiting != null && waiting.block.holds(row, true)) {
            heading = null;
            begin(waiting, row);
        } else if (waiting == null && current != null && current.holds(row)) {
            if (current.block.startsAgain(current.first, current.last, row)) {
                start(current.block, title(row.line()), row);
            }
        } else {
            passOver(row);
            return;
        }
        if (current != null) {
            current.add(row);
        }
        above.clear();
    }

    private void passOver(SourceRow row) {
        ExportBlock block = ExportBlock.openedBy(row, above);
        if (block != null) {
            heading = new Heading(block, title(block.firstLine()), above.isEmpty(), row.line());
            return;
        }
        if (heading != null
                && above.stream()
                                .filter(each -> heading != null && each.line() > heading.line)
                                .count()
                        >= ROWS_TO_DATA) {
            heading = null;
        }
        if (current != null && !row.startsWithHash()) {
            // Another table, such as one of results, ends the read for good.
            current.ended |= row.filled() > 2 && heading == null;
            current.interrupted = true;
        }
        if (chosen > 0 && unused++ == 0) {
            firstUnused = row;
        }
        if (above.size() == ROWS_ABOVE) {
            above.remove(0);
        }
        above.add(row);
    }

    private void begin(Heading found, SourceRow first) {
        if (current != null && found.followsData && found.block.continues(current.block, current.last, first)) {
            return;
        }
        int before = chosen;
        start(found.block, found.title, first);
        if (chosen != before && found.block.firstLine() > 1) {
            notes.add("took the table that starts on line " + found.block.firstLine()
                    + ", and skipped the lines above it");
        }
        if (chosen != before) {
            above.stream()
                    .filter(row -> row.line() > found.line)
                    .forEach(row -> notes.add("skipped line " + row.line() + ", which holds units or captions"));
        }
    }

    /** The name above a block: a line of one cell, or the value of a setting such as {@code Label: OD600}. */
    private String title(long line) {
        List<SourceRow> rows = above.stream().filter(row -> row.line() < line).toList();
        if (rows.isEmpty()) {
            return "";
        }
        SourceRow row = rows.get(rows.size() - 1);
        if (row.label().equals("Plate:")) {
            return row.cell(1);
        }
        return row.filled() == 1 ? row.label().replaceFirst("^Label: *", "") : "";
    }

    private void start(ExportBlock block, String title, SourceRow first) {
        close();
        ExportBlock.Writer writer = null;
        List<String> reads = block.reads(first);
        for (int i = 0; i < reads.size(); i++) {
            String name = reads.get(i).isEmpty() ? title : reads.get(i);
            names.add(name.isEmpty() ? "read " + (names.size() + 1) : name);
            if (chosen == 0 && isWanted(names.size())) {
                chosen = names.size();
                writer = block.open(i, table, notes);
            }
        }
        current = new Read(block, first, writer);
    }

    private boolean isWanted(int number) {
        return wanted == null
                || wanted.equals(Integer.toString(number))
                || NameMatching.fold(wanted).equals(NameMatching.fold(names.get(number - 1)));
    }

    private void close() {
        if (current != null && current.writer != null) {
            current.writer.close();
        }
    }

    /** Checks, at the end of the file, that exactly one read was meant. */
    public void finish() {
        close();
        long matches =
                IntStream.rangeClosed(1, names.size()).filter(this::isWanted).count();
        String choice = "; choose one with ReadOptions.withRead(), by its name or its number from 1: "
                + MessageText.list(names);
        if (wanted == null) {
            InputException.require(matches == 1, "the file holds " + matches + " reads" + choice);
        } else {
            InputException.require(
                    matches == 1,
                    (matches == 0 ? "there is no read " : "several reads are named ")
                            + MessageText.quote(wanted)
                            + choice);
        }
        if (names.size() > 1) {
            notes.add("took the read " + MessageText.quote(names.get(chosen - 1)) + ", of " + MessageText.list(names));
        } else if (firstUnused != null) {
            notes.add("skipped " + unused + " line(s) that are not part of the table, from line " + firstUnused.line());
        }
    }

    /** A header whose first row of data has yet to come. */
    private record Heading(ExportBlock block, String title, boolean followsData, long line) {}

    /** The read that rows now belong to. It has a writer only if it is the chosen one. */
    private final class Read {
        private final ExportBlock block;
        private final SourceRow first;
        private final ExportBlock.@Nullable Writer writer;
        private SourceRow last;
        private boolean interrupted;
        private boolean ended;
        private boolean warned;

        Read(ExportBlock block, SourceRow first, ExportBlock.@Nullable Writer writer) {
            this.block = block;
            this.first = first;
            this.last = first;
            this.writer = writer;
        }

        boolean holds(SourceRow row) {
            if (!block.holds(row, !interrupted) || (ended && row.width() != first.width())) {
                return false;
            } else if (ended && writer != null && !warned) {
                warned = true;
                notes.add("warning: line " + row.line() + " looks like more data, but was skipped, because other text"
                        + " ends the table after line " + last.line());
            }
            return !ended;
        }

        public void add(SourceRow row) {
            last = row;
            interrupted = false;
            if (writer != null) {
                writer.add(row);
            }
        }
    }
}
