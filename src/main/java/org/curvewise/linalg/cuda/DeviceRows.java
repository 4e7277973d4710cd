package org.curvewise.linalg.cuda;

import org.curvewise.linalg.Storage;
import org.jspecify.annotations.Nullable;

/** The storage of a batch or of index lists: rows of doubles with no padding. */
final class DeviceRows implements Storage {
    private final WorkspaceMemory memory;
    private final long values;
    private @Nullable MemoryBlock block;

    DeviceRows(WorkspaceMemory memory, long values) {
        this.memory = memory;
        this.values = values;
        this.block = memory.take(values);
    }

    /** All the values, as one row. */
    DeviceMatrices asRow() {
        return DeviceMatrices.of(block(), 1, 1, Math.toIntExact(values));
    }

    MemoryBlock block() {
        if (block == null) {
            throw new IllegalStateException("the batch is closed");
        }
        return block;
    }

    @Override
    public void release() {
        if (block != null) {
            memory.release(block);
            block = null;
        }
    }
}
