package org.curvewise.io.internal.workbook;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.curvewise.InputException;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.internal.cells.BoundedInput;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.cells.SourceRow;
import org.curvewise.io.internal.cells.TableText;
import org.curvewise.io.internal.table.TableBuilder;
import org.curvewise.io.internal.workbook.Workbook.Sheet;

/** Reads the table on one sheet of an .xlsx workbook. */
public final class WorkbookReader {
    private final WorkbookArchive archive;
    private final Workbook book;
    private final ReadOptions options;
    private final char mark;

    private WorkbookReader(WorkbookArchive archive, ReadOptions options) throws IOException {
        this.archive = archive;
        this.book = Workbook.of(archive);
        this.options = options;
        this.mark = Objects.requireNonNullElse(options.decimal(), '.');
    }

    public static TableText read(InputStream in, ReadOptions options) throws IOException {
        Path copy = Files.createTempFile("curvewise", ".xlsx");
        try {
            try (OutputStream out = Files.newOutputStream(copy)) {
                new BoundedInput(in, SizeLimits.WORKBOOK_BYTES).transferTo(out);
            }
            return read(copy, options);
        } finally {
            Files.deleteIfExists(copy);
        }
    }

    private static TableText read(Path file, ReadOptions options) {
        try (WorkbookArchive archive = new WorkbookArchive(file)) {
            return new WorkbookReader(archive, options).table();
        } catch (IOException e) {
            throw new InputException(
                    "the file is damaged, or is not an .xlsx workbook: " + MessageText.reason(e)
                            + ". Copy it again, or save it again as .xlsx or CSV",
                    e);
        }
    }

    private TableText table() throws IOException {
        TableBuilder table = new TableBuilder(options, true);
        try (WorkbookXml xml = archive.open(chosenSheet().part())) {
            SheetRows rows = new SheetRows(xml, book, mark);
            for (SourceRow row = rows.next(); row != null; row = rows.next()) {
                table.add(row);
            }
            rows.notes().forEach(table::note);
        }
        return table.build(true);
    }

    /** The sheet asked for, or else the only visible one that holds a table. */
    private Sheet chosenSheet() throws IOException {
        List<Sheet> sheets = book.sheets();
        String wanted = options.sheet();
        if (wanted != null) {
            List<String> names = sheets.stream().map(Sheet::name).toList();
            int number = !names.contains(wanted) && wanted.matches("\\d{1,4}") ? Integer.parseInt(wanted) : 0;
            return sheets.get(
                    number >= 1 && number <= sheets.size() ? number - 1 : NameMatching.find("sheet", names, wanted));
        }
        List<Sheet> tables = new ArrayList<>();
        for (Sheet sheet : sheets) {
            if (sheet.visible() && holdsTable(sheet)) {
                tables.add(sheet);
            }
        }
        InputException.require(
                tables.size() < 2,
                "the workbook has several tables; choose one with ReadOptions.withSheet(): "
                        + MessageText.list(tables.stream().map(Sheet::name).toList()));
        return tables.isEmpty() ? sheets.get(0) : tables.get(0);
    }

    /** Whether two rows of a sheet have two cells each. */
    private boolean holdsTable(Sheet sheet) throws IOException {
        try (WorkbookXml xml = archive.open(sheet.part())) {
            SheetRows rows = new SheetRows(xml, book, mark);
            int wideRows = 0;
            for (SourceRow row = rows.next(); row != null; row = rows.next()) {
                if (row.filled() > 1 && ++wideRows == 2) {
                    return true;
                }
            }
            return false;
        }
    }
}
