package org.curvewise.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Table;
import org.curvewise.numeric.Grids;

/**
 * Some of the functions in a table of {@code anova}, in which each function has one row for each point.
 *
 * @param starts the first row of each function, by term
 */
record TableFunctions(Table table, int points, Map<String, List<Integer>> starts) {
    private static final int MOST_FUNCTIONS = 500;

    /** All of a table's functions. */
    static TableFunctions of(Table table, int points) {
        Map<String, List<Integer>> starts = new LinkedHashMap<>();
        for (int row = 0; row < table.rows(); row += points) {
            String term = table.columns().get(0) instanceof Table.TextColumn terms
                    ? terms.cells().apply(row)
                    : "";
            starts.computeIfAbsent(term, key -> new ArrayList<>()).add(row);
        }
        return new TableFunctions(table, points, starts);
    }

    TableFunctions ofTerms(List<String> terms) {
        Map<String, List<Integer>> kept = new LinkedHashMap<>(starts);
        kept.keySet().retainAll(terms);
        return new TableFunctions(table, points, kept);
    }

    /** An even spread of at most so many functions of each term. */
    TableFunctions spread(int most) {
        Map<String, List<Integer>> kept = new LinkedHashMap<>(starts);
        kept.replaceAll((term, rows) -> Arrays.stream(Grids.spread(rows.size(), most))
                .mapToObj(rows::get)
                .toList());
        return new TableFunctions(table, points, kept);
    }

    int total() {
        return starts.values().stream().mapToInt(List::size).sum();
    }

    /**
     * The number of functions, and those whose columns fit in so many numbers. Terms take turns to add one.
     *
     * @param reference the value that is marked where a simultaneous band excludes it, or NaN for none
     */
    JsonObject json(Display display, List<String> columns, double reference, int mostValues) {
        int room = Math.min(total(), Math.max(1, Math.min(MOST_FUNCTIONS, mostValues / display.cost(columns))));
        List<JsonObject> functions = IntStream.range(0, room)
                .boxed()
                .flatMap(turn -> starts.values().stream()
                        .filter(rows -> turn < rows.size())
                        .map(rows -> rows.get(turn)))
                .limit(room)
                .sorted()
                .map(start -> function(start, display, columns, reference))
                .toList();
        return new JsonObject().put("total", total()).put("functions", functions);
    }

    private JsonObject function(int start, Display display, List<String> columns, double reference) {
        JsonObject function = new JsonObject();
        Map<String, IntToDoubleFunction> cells = new HashMap<>();
        for (Table.Column column : table.columns()) {
            if (column instanceof Table.TextColumn key) {
                function.put(key.name(), key.cells().apply(start));
            } else if (column instanceof Table.NumberColumn numbers) {
                cells.put(numbers.name(), point -> numbers.cells().applyAsDouble(start + point));
            }
        }
        Function<String, IntToDoubleFunction> named = name -> Objects.requireNonNull(cells.get(name), name);
        display.plot(function, columns, named);
        if (!Double.isNaN(reference)) {
            display.mark(function, reference, named);
        }
        return function;
    }
}
