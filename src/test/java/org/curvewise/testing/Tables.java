package org.curvewise.testing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Table;

/** Reads and compares result tables. */
public final class Tables {
    private Tables() {}

    public static Table named(List<Table> tables, String name) {
        return tables.stream()
                .filter(table -> table.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    public static double[] numbers(Table table, String column) {
        return numbers(
                table,
                table.columns().stream()
                        .filter(each -> each.name().equals(column))
                        .findFirst()
                        .orElseThrow());
    }

    private static double[] numbers(Table table, Table.Column column) {
        IntToDoubleFunction cells =
                column instanceof Table.TimeColumn times ? times.cells() : ((Table.NumberColumn) column).cells();
        return IntStream.range(0, table.rows()).mapToDouble(cells).toArray();
    }

    /** Requires the same tables, with numbers that agree to a share of the largest in their column. */
    public static void assertAlike(List<Table> expected, List<Table> actual, double share) {
        assertEquals(
                expected.stream().map(Table::name).toList(),
                actual.stream().map(Table::name).toList());
        for (Table table : expected) {
            Table other = named(actual, table.name());
            assertEquals(table.rows(), other.rows(), table.name());
            for (int i = 0; i < table.columns().size(); i++) {
                Table.Column column = table.columns().get(i);
                String where = table.name() + "." + column.name();
                if (column instanceof Table.TextColumn text) {
                    assertEquals(
                            texts(table, text),
                            texts(other, (Table.TextColumn) other.columns().get(i)),
                            where);
                } else {
                    double[] values = numbers(table, column);
                    double largest = Arrays.stream(values)
                            .map(Math::abs)
                            .filter(Double::isFinite)
                            .max()
                            .orElse(0);
                    assertArrayEquals(values, numbers(other, other.columns().get(i)), share * largest, where);
                }
            }
        }
    }

    private static List<String> texts(Table table, Table.TextColumn column) {
        return IntStream.range(0, table.rows()).mapToObj(column.cells()).toList();
    }

    /** Requires every number in the tables to be finite. */
    public static void assertFinite(List<Table> tables) {
        for (Table table : tables) {
            for (Table.Column column : table.columns()) {
                assertTrue(
                        column instanceof Table.TextColumn
                                || Arrays.stream(numbers(table, column)).allMatch(Double::isFinite),
                        table.name() + "." + column.name());
            }
        }
    }

    /** Requires two estimates to agree, to a share of the first one's SD. */
    public static void assertClose(Estimate expected, Estimate actual, double share) {
        assertArrayEquals(
                new double[] {expected.mean(), expected.sd(), expected.lower(), expected.upper()},
                new double[] {actual.mean(), actual.sd(), actual.lower(), actual.upper()},
                share * expected.sd());
    }
}
