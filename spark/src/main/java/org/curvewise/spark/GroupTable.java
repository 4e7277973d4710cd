package org.curvewise.spark;

import java.io.Serializable;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.io.Times;
import org.jspecify.annotations.Nullable;

/**
 * One table of one group, as it is cached.
 *
 * @param columns a {@code String[]} or a {@code double[]} for each field
 */
record GroupTable(TableSchema schema, int size, List<Object> columns) implements Serializable {
    static GroupTable of(Table table) {
        return new GroupTable(
                new TableSchema(
                        table.name(),
                        table.columns().stream().map(TableSchema.Field::of).toList()),
                table.rows(),
                table.columns().stream()
                        .<Object>map(column -> column instanceof Table.TextColumn
                                ? table.texts(column.name()).toArray(String[]::new)
                                : table.numbers(column.name()))
                        .toList());
    }

    /** Its rows in a schema that may have more columns. */
    Iterator<Row> rows(TableSchema whole) {
        List<String> names =
                schema.fields().stream().map(TableSchema.Field::name).toList();
        int[] places = whole.fields().stream()
                .map(TableSchema.Field::name)
                .mapToInt(names::indexOf)
                .toArray();
        return IntStream.range(0, size)
                .mapToObj(row -> RowFactory.create(Arrays.stream(places)
                        .mapToObj(place -> place < 0 ? null : cell(place, row))
                        .toArray()))
                .iterator();
    }

    private @Nullable Object cell(int column, int row) {
        if (columns.get(column) instanceof String[] texts) {
            return texts[row];
        }
        double value = ((double[]) columns.get(column))[row];
        if (Double.isNaN(value)) {
            return null;
        }
        TimeScale scale = schema.fields().get(column).scale();
        if (scale == TimeScale.NUMBER) {
            return value;
        }
        return scale.yearLength() > 0
                ? Times.format(value, scale)
                : LocalDateTime.parse(Times.format(value, TimeScale.DATE_TIME));
    }
}
