package org.curvewise.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.Table;
import org.curvewise.gp.Grids;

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

    /** The number of functions, and those whose columns fit in so many numbers. Terms take turns to add one. */
    JsonObject json(List<String> columns, int mostValues) {
        int total = starts.values().stream().mapToInt(List::size).sum();
        int room = Math.min(total, Math.max(1, Math.min(MOST_FUNCTIONS, mostValues / points / columns.size())));
        List<JsonObject> functions = IntStream.range(0, room)
                .boxed()
                .flatMap(turn -> starts.values().stream()
                        .filter(rows -> turn < rows.size())
                        .map(rows -> rows.get(turn)))
                .limit(room)
                .sorted()
                .map(start -> function(start, columns))
                .toList();
        return new JsonObject().put("total", total).put("functions", functions);
    }

    private JsonObject function(int start, List<String> columns) {
        JsonObject function = new JsonObject();
        for (Table.Column column : table.columns()) {
            if (column instanceof Table.TextColumn key) {
                function.put(key.name(), key.cells().apply(start));
            } else if (column instanceof Table.NumberColumn numbers && columns.contains(numbers.name())) {
                function.plot(
                        numbers.name(),
                        IntStream.range(start, start + points)
                                .mapToDouble(numbers.cells())
                                .toArray());
            }
        }
        return function;
    }
}
