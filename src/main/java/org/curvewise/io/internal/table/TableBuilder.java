package org.curvewise.io.internal.table;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.curvewise.InputException;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.ColumnText;
import org.curvewise.io.internal.cells.DecimalEvidence;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.MissingCodes;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.cells.PackedCells;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.cells.SourceLines;
import org.curvewise.io.internal.cells.SourceRow;
import org.curvewise.io.internal.cells.TableText;
import org.curvewise.io.internal.instrument.ExportNotes;
import org.curvewise.io.internal.instrument.InstrumentExport;
import org.jspecify.annotations.Nullable;

/** Makes a table of a file's rows as they come: finds the header, drops what is not data, and holds the limits. */
public final class TableBuilder {
    private static final int HEAD_ROWS = 1000;
    private static final int UNIT_ROWS = 2;
    private static final int HEAD_CELLS = 500_000;

    private final List<SourceRow> head = new ArrayList<>();
    private final List<PackedCells> columns = new ArrayList<>();
    private final SourceLines lines = new SourceLines();
    private final List<String> notes = new ArrayList<>();
    private final boolean padded;
    private final long mostBytes = SizeLimits.cellBytes();
    private HeaderRow header = new HeaderRow(0, List.of(), false);
    private final ReadOptions options;
    private final ExportNotes exportNotes;
    private @Nullable InstrumentExport export;
    private @Nullable Footer footer;
    private SourceRow last = new SourceRow(0, List.of());
    private int named;
    private int headCells;
    private int skipped;
    private long firstSkipped;
    private long bytes;

    /** A builder that fills short rows with empty cells, as a workbook means them, or else refuses them. */
    public TableBuilder(ReadOptions options, boolean padded) {
        this.options = options;
        this.exportNotes = new ExportNotes(notes::add, options.drop());
        this.padded = padded;
    }

    public void note(String note) {
        notes.add(note);
    }

    public void add(SourceRow row) {
        if (row.width() == 0) {
            return;
        }
        if (row.cells().size() > SizeLimits.COLUMNS) {
            throw new InputException("line " + row.line() + " is past the limit of " + SizeLimits.COLUMNS
                    + " columns; use one row per observation");
        }
        if (footer != null) {
            addBelowHeader(row, footer);
            return;
        } else if (export != null) {
            export.add(row);
            return;
        }
        head.add(row);
        headCells += row.cells().size();
        if (head.size() == HEAD_ROWS || headCells > HEAD_CELLS) {
            start();
        }
    }

    /** The table. A point is taken as the decimal mark without evidence only where that is usual. */
    public TableText build(boolean pointIsUsual) {
        if (footer == null && export == null) {
            InputException.require(!head.isEmpty(), "the file is empty: it has no header and no rows");
            start();
        }
        if (export != null) {
            export.finish();
        } else if (footer != null && !footer.isEmpty()) {
            List<SourceRow> end = footer.release();
            notes.add("skipped a footer of " + end.size() + " line(s), from "
                    + MessageText.quote(end.get(0).label()) + " on line "
                    + end.get(0).line());
        }
        return text(pointIsUsual);
    }

    /** Adds the header, and then each row, of a table in which nothing needs to be found or skipped. */
    public void addAsItIs(long line, List<String> fields) {
        addExported(new SourceRow(line, fields.stream().map(CellText::unquoted).toList()));
    }

    /** The table of the rows that have been stored. */
    public TableText text(boolean pointIsUsual) {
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
        return new TableText(kept, lines, notes, exportNotes.origin(padded));
    }

    /** Decides from the first rows what kind of file this is, and passes them on. */
    private void start() {
        List<SourceRow> rows = List.copyOf(head);
        head.clear();
        if (InstrumentExport.isIn(rows)) {
            export = new InstrumentExport(options.read(), this::addExported, exportNotes);
            rows.forEach(export::add);
            return;
        }
        InputException.require(
                options.read() == null,
                "ReadOptions.withRead() is for a plate reader's export, and this file is not one");
        header = HeaderRow.find(rows);
        SourceRow names = new SourceRow(rows.get(header.index()).line(), header.names());
        if (header.index() > 0) {
            notes.add("took line " + names.line() + " as the header, and skipped the lines above it");
        }
        int first = header.index() + 1;
        HeaderLevels levels = HeaderLevels.find(header.names(), rows.subList(first, rows.size()));
        if (levels != null) {
            notes.add("joined " + levels.lines() + " lines of the header, from line " + names.line());
            names = new SourceRow(names.line(), levels.names());
            first += levels.lines() - 1;
        }
        addHeader(names);
        int end = Math.min(rows.size(), first + UNIT_ROWS);
        while (first < end && UnitsRow.is(rows.get(first), names, rows.subList(first + 1, rows.size()))) {
            notes.add("skipped line " + rows.get(first++).line() + ", which holds units or captions");
        }
        footer = new Footer(names, padded);
        boolean amongComments = header.isComment(rows);
        while (amongComments && first < rows.size() && rows.get(first).startsWithHash()) {
            firstSkipped = skipped++ == 0 ? rows.get(first).line() : firstSkipped;
            first++;
        }
        rows.subList(first, rows.size()).forEach(this::add);
    }

    private void addHeader(SourceRow names) {
        named = names.width();
        for (int i = 0; i < names.cells().size(); i++) {
            columns.add(new PackedCells());
        }
        store(names);
    }

    private void addExported(SourceRow row) {
        if (columns.isEmpty()) {
            addHeader(row);
        } else {
            addData(row);
        }
    }

    private void addBelowHeader(SourceRow row, Footer end) {
        boolean comment = row.startsWithHash()
                && row.width() < named
                && (row.cells().size() == 1 || row.cells().get(0).startsWith("# "));
        if (comment
                || (row.cells().equals(header.names())
                        && !NumberText.isNumber(row.cells().get(0)))) {
            firstSkipped = skipped++ == 0 ? row.line() : firstSkipped;
        } else if (lines.size() == 1 || !end.holds(row, last)) {
            if (!end.isEmpty()) {
                end.release().forEach(this::addData);
            }
            addData(row);
        }
    }

    private void addData(SourceRow row) {
        if (row.width() > columns.size() || (!padded && row.cells().size() < named)) {
            throw wrongWidth(row.line(), padded ? row.width() : row.cells().size(), named);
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
                        + SizeLimits.CELL_LENGTH + " characters" + (padded ? "" : "; is a quotation mark left open?"));
            }
            bytes += columns.get(i).add(cell);
        }
        lines.add(row.line());
        last = row;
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
        String check = ", or check ReadOptions.withDelimiter()";
        String advice = padded
                ? "name every column, or clear the cells beside the table"
                : cells > names
                        ? "name every column, put cells that hold the delimiter in quotation marks" + check
                        : "write a missing value as an empty cell or NA, remove lines that are not data" + check;
        return new InputException("line " + line + " has " + cells + (cells == 1 ? " cell" : " cells")
                + ", but the header on line " + lines.get(0) + " has " + names + "; " + advice);
    }
}
