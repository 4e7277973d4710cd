package org.curvewise.report;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.curvewise.Table;

/** Some rows of a table, for a page that lists them. */
final class TableRows {
    private TableRows() {}

    /** How many rows a table has, and the first so many, each with its cells by name. */
    static JsonObject first(Table table, int most) {
        return of(table, IntStream.range(0, Math.min(most, table.rows())));
    }

    /** The same for the rows with the least numbers in a column, least first. */
    static JsonObject least(Table table, String column, int most) {
        double[] numbers = table.rows() == 0 ? new double[0] : table.numbers(column);
        return of(
                table,
                IntStream.range(0, numbers.length)
                        .boxed()
                        .sorted(Comparator.comparingDouble(row -> numbers[row]))
                        .limit(most)
                        .mapToInt(row -> row));
    }

    private static JsonObject of(Table table, IntStream rows) {
        return new JsonObject()
                .put("total", table.rows())
                .put("rows", rows.mapToObj(row -> row(table, row)).toList());
    }

    static JsonObject row(Table table, int row) {
        JsonObject cells = new JsonObject();
        for (Table.Column column : table.columns()) {
            if (column instanceof Table.TextColumn text) {
                cells.put(text.name(), text.cells().apply(row));
            } else if (column instanceof Table.TimeColumn times) {
                cells.put(times.name(), times.cells().applyAsDouble(row));
            } else {
                cells.put(column.name(), ((Table.NumberColumn) column).cells().applyAsDouble(row));
            }
        }
        return cells;
    }
}
