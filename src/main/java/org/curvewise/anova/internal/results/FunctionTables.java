package org.curvewise.anova.internal.results;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.curvewise.Band;
import org.curvewise.Table;
import org.curvewise.anova.internal.data.Locations;

/** Tables with a row for each point of each of some functions. */
public record FunctionTables(Locations locations) {
    /** Functions with their bands, by their cells in some columns of keys. */
    public Table bands(String name, Map<List<String>, Band> functions, String... keys) {
        return keyed(name, List.copyOf(functions.keySet()), keys)
                .bands(locations.size(), List.copyOf(functions.values())::get);
    }

    /** Just the keys and the points. */
    public Table keyed(String name, List<List<String>> functions, String... keys) {
        int points = locations.size();
        return locations.label(
                withKeys(Table.named(name, functions.size() * points), row -> functions.get(row / points), keys),
                row -> row % points);
    }

    /** A table with columns of text, whose cells are the first of each row's list. */
    static Table withKeys(Table table, IntFunction<List<String>> cells, String... keys) {
        Table keyed = table;
        for (int i = 0; i < keys.length; i++) {
            int key = i;
            keyed = keyed.text(keys[key], row -> cells.apply(row).get(key));
        }
        return keyed;
    }
}
