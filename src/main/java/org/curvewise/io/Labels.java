package org.curvewise.io;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.curvewise.io.internal.cells.CellText;
import org.jspecify.annotations.Nullable;

/** A column of text as a factor: its distinct labels in order of first appearance, and which one each row has. */
public final class Labels {
    private final List<String> levels;
    private final int[] codes;

    private Labels(List<String> levels, int[] codes) {
        this.levels = List.copyOf(levels);
        this.codes = codes;
    }

    /** The labels of so many rows. */
    public static Labels of(int rows, IntFunction<String> cells) {
        Map<String, Integer> known = new HashMap<>();
        List<String> levels = new ArrayList<>();
        int[] codes = new int[rows];
        for (int row = 0; row < rows; row++) {
            String label = cells.apply(row);
            Integer code = known.get(label);
            if (code == null) {
                code = levels.size();
                known.put(label, code);
                levels.add(label);
            }
            codes[row] = code;
        }
        return new Labels(levels, codes);
    }

    /** The distinct labels. */
    public List<String> levels() {
        return levels;
    }

    /** The number of rows. */
    public int rows() {
        return codes.length;
    }

    /** The position of a row's label among the levels. */
    public int code(int row) {
        return codes[row];
    }

    /** A row's label. */
    public String get(int row) {
        return levels.get(codes[row]);
    }

    /** Whether another column of the same table is the same in all rows that share a label. Missing cells aside. */
    public boolean determines(DataColumn column) {
        @Nullable String[] firsts = new String[levels.size()];
        for (int row = 0; row < codes.length; row++) {
            String cell = column.text(row);
            if (!CellText.isMissing(cell)) {
                if (firsts[codes[row]] != null && !cell.equals(firsts[codes[row]])) {
                    return false;
                }
                firsts[codes[row]] = cell;
            }
        }
        return true;
    }
}
