package org.curvewise.linalg.cuda;

import org.curvewise.linalg.Storage;
import org.jspecify.annotations.Nullable;

/** The storage of a batch or of index lists: rows of doubles with no padding. */
final class DeviceRows implements Storage {
    private final Arena arena;
    private @Nullable Block block;

    DeviceRows(Arena arena, long values) {
        this.arena = arena;
        this.block = arena.take(values);
    }

    Block block() {
        if (block == null) {
            throw new IllegalStateException("the batch is closed");
        }
        return block;
    }

    @Override
    public void release() {
        if (block != null) {
            arena.release(block);
            block = null;
        }
    }
}
