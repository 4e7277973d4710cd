package org.curvewise.io.internal.cells;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Finds the columns that the user has asked to leave out. */
public final class DroppedColumns {
    private static final int MOST_LABELS = 2;

    private DroppedColumns() {}

    /** The positions of all columns of some names. If the first line is data, columns go by their numbers from 1. */
    public static Set<Integer> find(List<String> header, List<String> dropped) {
        Set<Integer> positions = new HashSet<>();
        List<String> names =
                !dropped.isEmpty() && isData(header) && dropped.stream().allMatch(name -> name.matches("\\d+"))
                        ? IntStream.rangeClosed(1, header.size())
                                .mapToObj(Integer::toString)
                                .toList()
                        : header;
        for (String name : dropped) {
            List<Integer> same = IntStream.range(0, names.size())
                    .filter(i -> names.get(i).equals(name))
                    .boxed()
                    .toList();
            positions.addAll(same.isEmpty() ? List.of(NameMatching.find("column", names, name)) : same);
        }
        return positions;
    }

    /** Whether a line is nearly all numbers, which neither rise nor fall throughout as times would. */
    private static boolean isData(List<String> line) {
        double[] numbers = line.stream()
                .mapToDouble(cell -> NumberText.plain(cell.replace(',', '.'), '.'))
                .filter(Double::isFinite)
                .toArray();
        return line.size() - numbers.length <= MOST_LABELS
                && IntStream.range(1, numbers.length).anyMatch(i -> numbers[i] <= numbers[i - 1])
                && IntStream.range(1, numbers.length).anyMatch(i -> numbers[i] >= numbers[i - 1]);
    }
}
