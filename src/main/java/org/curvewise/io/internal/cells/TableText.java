package org.curvewise.io.internal.cells;

import java.util.List;

/**
 * A file's table as text, header first.
 *
 * @param notes what was assumed or skipped, for the user to see
 */
public record TableText(List<ColumnText> columns, SourceLines lines, List<String> notes, Origin origin) {
    /**
     * What kind of file a table came from.
     *
     * @param timeRow the label of the row of times that has become the header, or else empty
     * @param idColumn the name of the column that names the rows below that row
     * @param droppedRows the names given to be left out that turned out to be those of rows
     */
    public record Origin(boolean workbook, String timeRow, String idColumn, List<String> droppedRows) {}
}
