package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;

/**
 * The cells of an interaction that have no observed curve, although the formula crosses their levels. A factor that is
 * nested in another leaves none, since its levels are not meant to meet the other's.
 *
 * @param names the first of the cells, by name
 * @param more whether there are others
 */
record EmptyCells(String term, List<String> names, boolean more) {
    private static final int MOST_NAMED = 50;

    static EmptyCells of(Formula formula, Cells cells, int[] observed) {
        List<String> factors = cells.factors();
        List<List<String>> margins = formula.terms().stream()
                .filter(term -> term.size() == factors.size() - 1 && factors.containsAll(term))
                .toList();
        if (margins.size() < 2) {
            return new EmptyCells(cells.name(), List.of(), false);
        }
        Set<List<String>> seen = Arrays.stream(cells.weights().select(observed).codes())
                .mapToObj(cells.cells()::get)
                .collect(Collectors.toSet());
        Map<List<String>, Set<List<String>>> occurring = new HashMap<>();
        margins.forEach(margin -> occurring.put(
                margin,
                cells.cells().stream().map(cell -> cells.part(cell, margin)).collect(Collectors.toSet())));
        int free = IntStream.range(0, factors.size())
                .filter(i -> !margins.get(0).contains(factors.get(i)))
                .sum();
        List<String> levels =
                cells.cells().stream().map(cell -> cell.get(free)).distinct().toList();
        List<String> names = cells.cells().stream()
                .flatMap(cell -> levels.stream().map(level -> with(cell, free, level)))
                .distinct()
                .filter(cell -> !seen.contains(cell)
                        && occurring.entrySet().stream()
                                .allMatch(margin -> margin.getValue().contains(cells.part(cell, margin.getKey()))))
                .map(cell -> "'" + String.join(":", cell) + "'")
                .limit(MOST_NAMED + 1)
                .toList();
        return new EmptyCells(
                cells.name(), names.subList(0, Math.min(MOST_NAMED, names.size())), names.size() > MOST_NAMED);
    }

    private static List<String> with(List<String> cell, int position, String level) {
        List<String> changed = new ArrayList<>(cell);
        changed.set(position, level);
        return changed;
    }

    private String listed() {
        return (names.size() == 1 ? "the cell " : "the cells ") + String.join(", ", names) + (more ? " and more" : "");
    }

    /** What a refusal of the term adds, to say that these cells may be why. */
    String asCause() {
        return names.isEmpty() ? "" : ", with no data in " + listed();
    }

    Optional<Warning> warning() {
        return names.isEmpty()
                ? Optional.empty()
                : Optional.of(new Warning(
                        WarningCode.EMPTY_CELLS,
                        "the term '" + term + "' has no data in " + listed()
                                + ". The prior takes the interaction there to be zero. The grand mean, the main effects"
                                + " of those levels and their contrasts rest on that, and their intervals do not allow"
                                + " for it to be wrong. To compare only the cells that have data, fit the term '" + term
                                + "' without its main effects"));
    }
}
