package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.curvewise.InputException;
import org.curvewise.data.Traits;

/**
 * The combinations of some factors' levels that occur among the curves.
 *
 * @param cells each one's level of each factor, in order
 * @param weights the cell of each curve
 */
public record Cells(List<String> factors, List<List<String>> cells, TermWeights.Levels weights) {
    /** The order of cells. */
    public static final Comparator<List<String>> ORDER =
            (a, b) -> Arrays.compare(a.toArray(String[]::new), b.toArray(String[]::new), Traits.LEVEL_ORDER);

    public static Cells of(List<String> factors, List<String> ids, Traits traits) {
        List<List<String>> own = ids.stream()
                .map(id ->
                        factors.stream().map(factor -> traits.level(id, factor)).toList())
                .toList();
        List<List<String>> cells = own.stream().distinct().sorted(ORDER).toList();
        Map<List<String>, Integer> codes = new HashMap<>();
        cells.forEach(cell -> codes.put(cell, codes.size()));
        return new Cells(
                factors,
                cells,
                new TermWeights.Levels(
                        own.stream()
                                .mapToInt(cell -> codes.getOrDefault(cell, 0))
                                .toArray(),
                        cells.size()));
    }

    public int size() {
        return cells.size();
    }

    /** The name of the term that these cells are the levels of. */
    public String name() {
        return String.join(":", factors);
    }

    /** The names of the cells, which must differ. */
    public List<String> levels() {
        List<String> levels = cells.stream().map(cell -> String.join(":", cell)).toList();
        InputException.require(
                Set.copyOf(levels).size() == levels.size(),
                "colons in the levels of '" + name() + "' give two cells the same name; rename them");
        return levels;
    }

    /** A cell's levels of some of the factors. */
    public List<String> part(List<String> cell, List<String> some) {
        return some.stream().map(factor -> cell.get(factors.indexOf(factor))).toList();
    }
}
