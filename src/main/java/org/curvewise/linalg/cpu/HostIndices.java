package org.curvewise.linalg.cpu;

import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Storage;
import org.jspecify.annotations.Nullable;

/** Index lists in one array. */
final class HostIndices implements Storage {
    private static final int[] RELEASED = new int[0];

    private int[] values;

    HostIndices(int[] values) {
        this.values = values.clone();
    }

    static int[] values(Indices lists) {
        int[] values = ((HostIndices) lists.storage()).values;
        if (values.length == 0) {
            throw new IllegalStateException("the indices are closed");
        }
        return values;
    }

    /** An entry of a list. With no lists, each position selects itself. */
    static int at(@Nullable Indices lists, int list, int position) {
        return lists == null ? position : values(lists)[(lists.count() == 1 ? 0 : list * lists.length()) + position];
    }

    @Override
    public void release() {
        values = RELEASED;
    }
}
