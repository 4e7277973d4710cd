package org.curvewise.io.internal.cells;

import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;

/** One row of a file, with clean cells. */
public record SourceRow(long line, List<String> cells) {

    /** The number of cells up to the last that holds anything. */
    public int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }

    /** A cell, which is empty past the end of the row. */
    public String cell(int index) {
        return index < cells.size() ? cells.get(index) : "";
    }

    /** The first cell that holds anything. */
    public String label() {
        return cells.stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
    }

    /** The position of the first cell that passes a test, or -1. */
    public int find(Predicate<String> test) {
        for (int i = 0; i < cells.size(); i++) {
            if (test.test(cells.get(i))) {
                return i;
            }
        }
        return -1;
    }

    /** The cells of a range, as far as the row has them. */
    public List<String> range(int from, int to) {
        int end = Math.min(to, cells.size());
        return cells.subList(Math.min(from, end), end);
    }

    public int filled() {
        return cells.size() - Collections.frequency(cells, "");
    }

    public boolean hasNumbers() {
        for (String cell : cells) {
            if (NumberText.isNumber(cell)) {
                return true;
            }
        }
        return false;
    }

    /** Whether any cell has a digit in it, as the header of a wide table must. */
    public boolean hasDigits() {
        return cells.stream().flatMapToInt(String::chars).anyMatch(Character::isDigit);
    }

    public boolean startsWithHash() {
        return cells.get(0).startsWith("#");
    }
}
