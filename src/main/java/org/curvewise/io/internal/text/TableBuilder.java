package org.curvewise.io.internal.text;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.curvewise.InputException;
import org.curvewise.io.ReadOptions;

/** Makes a table of a file's rows as they come: finds the header, drops what is not data, and holds the limits. */
final class TableBuilder {
    private static final int HEAD_ROWS = 100;
    private static final int HEAD_CELLS = 500_000;

    private final List<SourceRow> head = new ArrayList<>();
    private final List<PackedCells> columns = new ArrayList<>();
    private final SourceLines lines = new SourceLines();
    private final List<String> notes = new ArrayList<>();
    private final boolean padded;
    private final long mostBytes = SizeLimits.cellBytes();
    private HeaderRow header = new HeaderRow(0, List.of(), false);
    private int named;
    private int headCells;
    private int skipped;
    private long firstSkipped;
    private long bytes;

    /** A builder that fills short rows with empty cells, as a workbook means them, or else refuses them. */
    TableBuilder(boolean padded) {
        this.padded = padded;
    }

    void note(String note) {
        notes.add(note);
    }

    void add(SourceRow row) {
        if (row.width() == 0) {
            return;
        }
        if (row.cells().size() > SizeLimits.COLUMNS) {
            throw new InputException("line " + row.line() + " is past the limit of " + SizeLimits.COLUMNS
                    + " columns; use one row per observation");
        }
        if (!columns.isEmpty()) {
            addData(row);
            return;
        }
        head.add(row);
        headCells += row.cells().size();
        if (head.size() == HEAD_ROWS || headCells > HEAD_CELLS) {
            start();
        }
    }

    /** The table. A point is taken as the decimal mark without evidence only where that is usual. */
    TableText build(ReadOptions options, boolean pointIsUsual) {
        if (columns.isEmpty()) {
            InputException.require(!head.isEmpty(), "the file is empty: it has no header and no rows");
            start();
        }
        DecimalEvidence evidence = new DecimalEvidence();
        for (PackedCells cells : columns) {
            cells.finish();
            evidence.add(cells.evidence());
        }
        if (header.unnamedFirst()) {
            requireRowNames();
        }
        if (skipped > 0) {
            notes.add("skipped " + skipped + " comment or repeated header line(s), from line " + firstSkipped);
        }
        List<ColumnText> kept = new ArrayList<>();
        MissingCodes codes = new MissingCodes(options.na());
        Character given = options.decimal();
        for (PackedCells cells : columns) {
            if (!cells.isBlank()) {
                char mark = given != null ? given : cells.evidence().mark(evidence, pointIsUsual);
                kept.add(new ColumnText(cells, lines, mark, options, codes));
            }
        }
        return new TableText(kept, lines, notes);
    }

    private void start() {
        header = HeaderRow.find(head);
        SourceRow names = new SourceRow(head.get(header.index()).line(), header.names());
        named = names.width();
        if (header.index() > 0) {
            notes.add("took line " + names.line() + " as the header, and skipped the lines above it");
        }
        for (int i = 0; i < names.cells().size(); i++) {
            columns.add(new PackedCells());
        }
        store(names);
        for (SourceRow row : head.subList(header.index() + 1, head.size())) {
            addData(row);
        }
        head.clear();
    }

    private void addData(SourceRow row) {
        boolean comment = row.startsWithHash()
                && row.width() < named
                && (row.cells().size() == 1 || row.cells().get(0).startsWith("# "));
        if (comment
                || (row.cells().equals(header.names())
                        && !NumberText.isNumber(row.cells().get(0)))) {
            firstSkipped = skipped++ == 0 ? row.line() : firstSkipped;
            return;
        }
        if (row.width() > columns.size() || (!padded && row.cells().size() < named)) {
            throw wrongWidth(row.line(), row.cells().size(), named);
        }
        if (lines.size() > SizeLimits.ROWS) {
            throw new InputException("the file is past the limit of " + SizeLimits.ROWS + " rows; split it");
        }
        store(row);
    }

    private void store(SourceRow row) {
        for (int i = 0; i < columns.size(); i++) {
            String cell = i < row.cells().size() ? row.cells().get(i) : "";
            if (cell.length() > SizeLimits.CELL_LENGTH) {
                throw new InputException("line " + row.line() + " has a cell past the limit of "
                        + SizeLimits.CELL_LENGTH + " characters; is a quotation mark left open?");
            }
            bytes += columns.get(i).add(cell);
        }
        lines.add(row.line());
        if (bytes > mostBytes) {
            throw SizeLimits.heap("by line " + row.line() + ", the table");
        }
    }

    /** Row names never repeat. If the extra cells do, the rows are simply too long. */
    private void requireRowNames() {
        PackedCells first = columns.get(0);
        Set<String> seen = new HashSet<>();
        for (int row = 1; row < Math.min(first.size(), HEAD_CELLS); row++) {
            if (!seen.add(first.get(row))) {
                throw wrongWidth(lines.get(1), named, named - 1);
            }
        }
    }

    private InputException wrongWidth(long line, int cells, int names) {
        String advice = cells > names
                ? "name every column, put cells that hold the delimiter in quotation marks, or check"
                : "write a missing value as an empty cell or NA, remove lines that are not data, or check";
        return new InputException("line " + line + " has " + cells + (cells == 1 ? " cell" : " cells")
                + ", but the header on line " + lines.get(0) + " has " + names + "; " + advice
                + " ReadOptions.withDelimiter()");
    }
}
