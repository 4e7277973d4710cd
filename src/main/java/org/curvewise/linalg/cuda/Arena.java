package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.DeviceException;
import org.jspecify.annotations.Nullable;

/**
 * One workspace's share of the pool. Its work runs in order, so it may reuse a block as soon as it has released it.
 * Others may have the block only when that work is done.
 */
final class Arena {
    private final Pool pool;
    private final Runnable finish;
    private final Pool.Shelf released = new Pool.Shelf();
    private final List<Block> scratch = new ArrayList<>();

    /** Memory for a queue, which {@code finish} waits for. */
    Arena(Pool pool, Runnable finish) {
        this.pool = pool;
        this.finish = finish;
    }

    /** Room for a batch: on the device if possible, and otherwise spilled. */
    Block take(long values) {
        Block block = onDevice(values, false);
        return block != null ? block : pool.spill(values);
    }

    /** Room on the device, until {@link #releaseScratch} is called with an earlier {@link #mark}. */
    View scratch(int count, int rows, int columns) {
        long values = (long) count * rows * columns;
        Block block = onDevice(values, true);
        if (block == null) {
            throw new DeviceException(
                    "the GPU is out of memory: one step needs " + (1 + (values >> 17)) + " MB more; use --backend cpu");
        }
        scratch.add(block);
        return View.of(block, count, rows, columns);
    }

    int mark() {
        return scratch.size();
    }

    void releaseScratch(int mark) {
        while (scratch.size() > mark) {
            release(scratch.remove(scratch.size() - 1));
        }
    }

    private @Nullable Block onDevice(long values, boolean isScratch) {
        long capacity = Pool.capacityFor(values);
        Block block = released.take(capacity);
        if (block != null && block.spilled()) {
            released.put(block);
            block = null;
        }
        if (block == null) {
            block = pool.take(capacity, isScratch);
        }
        if (block == null) {
            giveBack();
            block = pool.take(capacity, isScratch);
        }
        return block;
    }

    void release(Block block) {
        released.put(block);
    }

    /** Waits for the queue, and returns every released block to the pool. */
    void giveBack() {
        try {
            finish.run();
        } finally {
            released.drain(pool::give);
        }
    }
}
