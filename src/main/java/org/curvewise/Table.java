package org.curvewise;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A tidy table of results. Cells are computed when asked for, so a table takes no memory of its own.
 *
 * @param name the file name without {@code .csv}
 */
public record Table(String name, int rows, List<Column> columns) {

    /** Copies the list of columns. */
    public Table {
        columns = List.copyOf(columns);
    }

    /** Starts a table, to which columns are then added. */
    public static Table named(String name, int rows) {
        return new Table(name, rows, List.of());
    }

    /**
     * The table of a given name among several.
     *
     * @throws InputException if there is none
     */
    public static Table find(List<Table> tables, String name) {
        return tables.stream()
                .filter(table -> table.name.equals(name))
                .findFirst()
                .orElseThrow(() -> new InputException("there is no table '" + name + "'; the tables are "
                        + tables.stream().map(Table::name).toList()));
    }

    /** This table with a column of text. */
    public Table text(String column, IntFunction<String> cells) {
        return with(new TextColumn(column, cells));
    }

    /** This table with a column of numbers. NaN is an empty cell. */
    public Table number(String column, IntToDoubleFunction cells) {
        return with(new NumberColumn(column, cells));
    }

    /** This table with a column of times, or of other coordinates that must be written exactly. */
    public Table time(String column, TimeScale scale, IntToDoubleFunction cells) {
        return with(new TimeColumn(column, scale, cells));
    }

    /** This table with the columns {@code mean}, {@code sd}, {@code lower} and {@code upper}. */
    public Table estimates(IntFunction<Estimate> cells) {
        return number("mean", row -> cells.apply(row).mean())
                .number("sd", row -> cells.apply(row).sd())
                .number("lower", row -> cells.apply(row).lower())
                .number("upper", row -> cells.apply(row).upper());
    }

    /** This table with the estimates and band edges of functions of {@code points} rows each, one after another. */
    public Table bands(int points, IntFunction<Band> functions) {
        return estimates(row -> functions.apply(row / points).pointwise().get(row % points))
                .number("band_lower", row -> functions.apply(row / points).lower(row % points))
                .number("band_upper", row -> functions.apply(row / points).upper(row % points));
    }

    /** This table with a first column that holds the same text in every row. */
    public Table keyed(String column, String value) {
        return new Table(
                name,
                rows,
                Stream.concat(Stream.of(new TextColumn(column, row -> value)), columns.stream())
                        .toList());
    }

    /** The cells of a column of numbers, times or coordinates. */
    public double[] numbers(String column) {
        Column found = column(column);
        InputException.require(!(found instanceof TextColumn), "the column '" + column + "' holds text");
        return IntStream.range(0, rows)
                .mapToDouble(found instanceof TimeColumn times ? times.cells() : ((NumberColumn) found).cells())
                .toArray();
    }

    /** The cells of a column of text. */
    public List<String> texts(String column) {
        if (column(column) instanceof TextColumn found) {
            return IntStream.range(0, rows).mapToObj(found.cells()).toList();
        }
        throw new InputException("the column '" + column + "' holds no text");
    }

    @Override
    public String toString() {
        return name + ": " + rows + (rows == 1 ? " row of " : " rows of ")
                + columns.stream().map(Column::name).toList();
    }

    private Column column(String column) {
        return columns.stream()
                .filter(each -> each.name().equals(column))
                .findFirst()
                .orElseThrow(() -> new InputException("the table " + name + " has no column '" + column + "'"));
    }

    private Table with(Column column) {
        List<Column> more = new ArrayList<>(columns);
        more.add(column);
        return new Table(name, rows, more);
    }

    /** One column of a table. */
    public sealed interface Column {
        /** The column's header. */
        String name();
    }

    /** A column of labels, by row. */
    public record TextColumn(String name, IntFunction<String> cells) implements Column {}

    /** A column of numbers, by row. */
    public record NumberColumn(String name, IntToDoubleFunction cells) implements Column {}

    /** A column of times or coordinates, by row. */
    public record TimeColumn(String name, TimeScale scale, IntToDoubleFunction cells) implements Column {}
}
