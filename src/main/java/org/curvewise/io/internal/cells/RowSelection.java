package org.curvewise.io.internal.cells;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Some rows of a file's table, where the header is row 0: a range, or a range of a list of rows. */
public record RowSelection(int @Nullable [] list, int start, int size) {

    public static RowSelection from(int start, int end) {
        return new RowSelection(null, start, end - start);
    }

    public int get(int row) {
        int at = start + Objects.checkIndex(row, size);
        return list == null ? at : list[at];
    }
}
