package org.curvewise.io.internal.formats;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.curvewise.InputException;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.internal.cells.ColumnText;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.MissingCodes;
import org.curvewise.io.internal.cells.PackedCells;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.cells.SourceLines;
import org.curvewise.io.internal.cells.TableText;

/**
 * The table that the R and Python packages write, as bindings/README.md describes it. After a first line that is the
 * packages' own, it is strict CSV in which nothing is guessed, trimmed or skipped. Rows are numbered from 1 in place of
 * lines.
 */
final class PackageTable {
    static final String SIGNATURE = "#curvewise-table-1 ";

    /** The types of the first line show a zone other than UTC, or R's local one. */
    private static final Pattern ZONED = Pattern.compile("\"zone\": ?\"(?!UTC\")|\"local\": ?true");

    private PackageTable() {}

    static TableText read(InputStream in, ReadOptions options) throws IOException {
        BufferedReader text = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
        boolean zoned = ZONED.matcher(String.valueOf(text.readLine())).find();
        List<PackedCells> columns = new ArrayList<>();
        SourceLines rows = new SourceLines();
        CsvRecordHandler handler =
                CsvRecordHandler.builder().maxFields(SizeLimits.COLUMNS).build();
        try {
            for (CsvRecord record : CsvReader.builder().build(handler, text)) {
                store(record.getFields(), columns, rows);
            }
        } catch (CsvParseException e) {
            throw new InputException("the table is damaged, or has over " + SizeLimits.COLUMNS + " columns", e);
        }
        InputException.require(!columns.isEmpty(), "the table has no columns");
        MissingCodes codes = new MissingCodes(options.na());
        List<ColumnText> read = new ArrayList<>();
        for (PackedCells cells : columns) {
            cells.finish();
            // Numbers always have a point. A column that was text is judged by its own cells alone.
            Character given = options.decimal();
            char own = cells.evidence().mark(cells.evidence(), true);
            char mark = given != null && own != '.' ? given : own;
            read.add(new ColumnText(cells, rows, mark, options, codes).withoutCompactDates());
        }
        return new TableText(
                read,
                rows,
                zoned ? List.of(DateText.ZONE_NOTE) : List.of(),
                new TableText.Origin(false, "", "", List.of()));
    }

    private static void store(List<String> cells, List<PackedCells> columns, SourceLines rows) {
        int row = rows.size();
        while (row == 0 && columns.size() < cells.size()) {
            columns.add(new PackedCells());
        }
        if (cells.size() != columns.size()) {
            throw new InputException("row " + row + " has " + cells.size() + " cells, and not " + columns.size());
        }
        for (int i = 0; i < cells.size(); i++) {
            if (cells.get(i).length() > SizeLimits.CELL_LENGTH) {
                throw new InputException(
                        "row " + row + " has a cell past the limit of " + SizeLimits.CELL_LENGTH + " characters");
            }
            columns.get(i).add(cells.get(i));
        }
        rows.add(row);
    }
}
