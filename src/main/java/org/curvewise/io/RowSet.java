package org.curvewise.io;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Some rows of a file's table, where the header is row 0: a range, or a range of a list of rows. */
record RowSet(int @Nullable [] list, int start, int size) {

    static RowSet from(int start, int end) {
        return new RowSet(null, start, end - start);
    }

    int get(int row) {
        int at = start + Objects.checkIndex(row, size);
        return list == null ? at : list[at];
    }
}
