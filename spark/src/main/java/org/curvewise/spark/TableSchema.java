package org.curvewise.spark;

import static org.apache.spark.sql.functions.col;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;

/** A table's name and columns. */
record TableSchema(String table, List<Field> fields) implements Serializable {
    /** A column: of text, or else of numbers on a scale. Dates that Spark's calendar may lack become text. */
    record Field(String name, boolean text, TimeScale scale) implements Serializable {
        static Field of(Table.Column column) {
            return new Field(
                    column.name(),
                    column instanceof Table.TextColumn,
                    column instanceof Table.TimeColumn times ? times.scale() : TimeScale.NUMBER);
        }

        boolean is(TimeScale other) {
            return scale == other;
        }

        DataType type() {
            return text || scale.yearLength() > 0
                    ? DataTypes.StringType
                    : is(TimeScale.NUMBER) ? DataTypes.DoubleType : DataTypes.TimestampNTZType;
        }
    }

    static String quoted(String name) {
        return "`" + name.replace("`", "``") + "`";
    }

    /** The columns of both. Times that are dates in some groups only become dates with times. */
    TableSchema union(TableSchema other) {
        Map<String, Field> all = new LinkedHashMap<>();
        Stream.concat(fields.stream(), other.fields.stream())
                .forEach(field -> all.merge(field.name(), field, (first, second) -> {
                    InputException.require(
                            first.type().equals(second.type()),
                            "the times are numbers in some groups and dates in others");
                    return second.is(TimeScale.DATE_TIME) ? second : first;
                }));
        return new TableSchema(table, List.copyOf(all.values()));
    }

    StructType structType() {
        return DataTypes.createStructType(fields.stream()
                .map(field -> DataTypes.createStructField(field.name(), field.type(), true))
                .toList());
    }

    /** Dates travel as timestamps, whose Java class does not depend on the session's settings. */
    Dataset<Row> withDates(Dataset<Row> rows) {
        return rows.select(fields.stream()
                .map(field -> field.is(TimeScale.DATE)
                        ? col(quoted(field.name())).cast("date").as(field.name())
                        : col(quoted(field.name())))
                .toArray(Column[]::new));
    }
}
