package org.curvewise.io.internal.table;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.MissingCodes;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/**
 * A header of several lines, in which the lower ones tell apart columns that the first names alike. pandas writes one
 * line for each level of the columns, and then one with the names of the index.
 *
 * @param lines how many lines it has
 */
record HeaderLevels(List<String> names, int lines) {
    private static final int MOST_LEVELS = 3;

    /** The header that starts with some names and goes on in the rows below them, or null if it has just one line. */
    static @Nullable HeaderLevels find(List<String> top, List<SourceRow> below) {
        int[] repeated = repeated(top);
        List<SourceRow> levels = new ArrayList<>(List.of(new SourceRow(0, top)));
        for (int i = 0; repeated.length > 0 && i < MOST_LEVELS - 1 && i + 1 < below.size(); i++) {
            levels.add(below.get(i));
            SourceRow next = below.get(i + 1);
            boolean namesIndex =
                    next.width() <= repeated[0] && next.cells().stream().noneMatch(DurationText::isAnyTime);
            boolean allText = levels.stream()
                    .flatMap(level -> level.cells().stream())
                    .noneMatch(cell -> DurationText.isAnyTime(cell) || MissingCodes.marksFailure(cell));
            List<String> names = joined(levels, repeated);
            if (repeated(names).length == 0 && (namesIndex || allText) && !isLevel(next, namesIndex)) {
                IntStream.range(0, namesIndex ? next.width() : 0).forEach(k -> names.set(k, next.cell(k)));
                return new HeaderLevels(names, levels.size() + (namesIndex ? 1 : 0));
            }
        }
        return null;
    }

    private static boolean isLevel(SourceRow row, boolean namesIndex) {
        return !namesIndex && row.cells().stream().noneMatch(DurationText::isAnyTime);
    }

    /** The positions of the names that are words and occur more than once. */
    private static int[] repeated(List<String> names) {
        Set<String> seen = new HashSet<>();
        Set<String> twice = names.stream().filter(name -> !seen.add(name)).collect(Collectors.toSet());
        twice.removeIf(name -> name.isEmpty() || DurationText.isAnyTime(name));
        return IntStream.range(0, names.size())
                .filter(i -> twice.contains(names.get(i)))
                .toArray();
    }

    /** Each repeated name becomes its cells joined by colons, in the levels that differ among those columns. */
    private static List<String> joined(List<SourceRow> levels, int[] repeated) {
        List<SourceRow> telling = levels.stream()
                .filter(level ->
                        IntStream.of(repeated).anyMatch(i -> !level.cell(i).equals(level.cell(repeated[0]))))
                .toList();
        List<String> names = new ArrayList<>(levels.get(0).cells());
        for (int i : telling.isEmpty() ? new int[0] : repeated) {
            names.set(i, telling.stream().map(level -> level.cell(i)).collect(Collectors.joining(":")));
        }
        return names;
    }
}
