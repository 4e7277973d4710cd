package org.curvewise.io;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.io.internal.cells.CellClass;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.MissingCodes;
import org.curvewise.io.internal.table.TableBuilder;

/**
 * The few cells of a table that settle how all of it is spelt: its decimal marks, the order and the calendar of its
 * dates, and its clocks. With them, a part of a table that is too large for one machine reads as it would in the whole.
 * It keeps the first, the least and the greatest of each class of cell in each column. It is not safe between threads.
 */
public final class SpellingSample implements Serializable {
    private static final long serialVersionUID = 1;

    private final ArrayList<String> names;
    private final ArrayList<HashMap<String, Kept>> columns = new ArrayList<>();

    private record Cell(long place, String text, double size) implements Serializable {}

    private record Kept(Cell first, Cell least, Cell greatest) implements Serializable {
        private static final Comparator<Cell> PLACE = Comparator.comparingLong(Cell::place);
        private static final Comparator<Cell> SIZE =
                Comparator.comparingDouble(Cell::size).thenComparing(PLACE);

        Kept and(Kept other) {
            return new Kept(
                    BinaryOperator.minBy(PLACE).apply(first, other.first),
                    BinaryOperator.minBy(SIZE).apply(least, other.least),
                    BinaryOperator.maxBy(SIZE).apply(greatest, other.greatest));
        }
    }

    /** An empty sample of a table with some columns. */
    public SpellingSample(List<String> names) {
        this.names = new ArrayList<>(names);
        names.forEach(name -> columns.add(new HashMap<>()));
    }

    /** A cell or a name as a {@link DataTable} holds it: without spaces around it, and with its accents composed. */
    public static String cleaned(String cell) {
        return CellText.unquoted(cell);
    }

    /** Takes in a row. Its place is any number that rises down the table. */
    public void add(long place, List<String> row, ReadOptions options) {
        MissingCodes codes = new MissingCodes(options.na());
        for (int i = 0; i < row.size(); i++) {
            String text = cleaned(row.get(i));
            CellClass kind = CellClass.of(text, codes);
            Cell cell = new Cell(place, text, kind.size());
            columns.get(i).merge(kind.name(), new Kept(cell, cell, cell), Kept::and);
        }
    }

    /** Takes in the sample of some other rows, and returns this one. */
    public SpellingSample addAll(SpellingSample other) {
        for (int i = 0; i < columns.size(); i++) {
            Map<String, Kept> own = columns.get(i);
            other.columns.get(i).forEach((kind, kept) -> own.merge(kind, kept, Kept::and));
        }
        return this;
    }

    /** Some rows of the table, whose lines are counted as if they alone stood below its header. */
    public DataTable part(List<List<String>> rows, ReadOptions options) {
        List<List<String>> cells = columns.stream()
                .map(column -> column.values().stream()
                        .flatMap(kept -> Stream.of(kept.first, kept.least, kept.greatest))
                        .sorted(Kept.PLACE)
                        .map(Cell::text)
                        .toList())
                .toList();
        int sampled = cells.stream().mapToInt(List::size).max().orElse(0);
        TableBuilder table = new TableBuilder(options, false);
        table.addAsItIs(1, names);
        for (int row = 0; row < sampled; row++) {
            int at = row;
            table.addAsItIs(
                    1,
                    cells.stream()
                            .map(own -> at < own.size() ? own.get(at) : "")
                            .toList());
        }
        IntStream.range(0, rows.size()).forEach(row -> table.addAsItIs(row + 2L, rows.get(row)));
        return DataTable.of(table.text(true), options, 1 + sampled);
    }
}
