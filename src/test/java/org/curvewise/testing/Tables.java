package org.curvewise.testing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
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
                if (column instanceof Table.TextColumn) {
                    assertEquals(
                            table.texts(column.name()),
                            other.texts(other.columns().get(i).name()),
                            where);
                } else {
                    double[] values = table.numbers(column.name());
                    double largest = Arrays.stream(values)
                            .map(Math::abs)
                            .filter(Double::isFinite)
                            .max()
                            .orElse(0);
                    assertArrayEquals(
                            values, other.numbers(other.columns().get(i).name()), share * largest, where);
                }
            }
        }
    }

    /** Requires every number in the tables to be finite. */
    public static void assertFinite(List<Table> tables) {
        for (Table table : tables) {
            for (Table.Column column : table.columns()) {
                assertTrue(
                        column instanceof Table.TextColumn
                                || Arrays.stream(table.numbers(column.name())).allMatch(Double::isFinite),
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
