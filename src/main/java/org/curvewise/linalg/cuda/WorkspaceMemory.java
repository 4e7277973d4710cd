package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One workspace's share of a device's memory. Its work runs in order, so it may reuse a block as soon as it has
 * released it. Others may have the block only when that work is done.
 */
final class WorkspaceMemory {
    private final DeviceMemory deviceMemory;
    private final Runnable finish;
    private final DeviceMemory.Shelf released = new DeviceMemory.Shelf();
    private final List<MemoryBlock> scratch = new ArrayList<>();

    /** Memory for a queue, which {@code finish} waits for. */
    WorkspaceMemory(DeviceMemory deviceMemory, Runnable finish) {
        this.deviceMemory = deviceMemory;
        this.finish = finish;
    }

    /** Room for a batch: on the device if possible, and otherwise spilled. */
    MemoryBlock take(long values) {
        MemoryBlock block = onDevice(values, false);
        return block != null ? block : deviceMemory.spill(values);
    }

    /** Room on the device, until {@link #releaseScratch} is called with an earlier {@link #mark}. */
    DeviceMatrices scratch(int count, int rows, int columns) {
        long values = (long) count * rows * columns;
        MemoryBlock block = onDevice(values, true);
        if (block == null) {
            throw DeviceMemory.shortage(values);
        }
        scratch.add(block);
        return DeviceMatrices.of(block, count, rows, columns);
    }

    int mark() {
        return scratch.size();
    }

    void releaseScratch(int mark) {
        while (scratch.size() > mark) {
            release(scratch.remove(scratch.size() - 1));
        }
    }

    private @Nullable MemoryBlock onDevice(long values, boolean isScratch) {
        long capacity = DeviceMemory.capacityFor(values);
        MemoryBlock block = released.take(capacity);
        if (block != null && block.spilled()) {
            released.put(block);
            block = null;
        }
        if (block == null) {
            block = deviceMemory.take(capacity, isScratch);
        }
        if (block == null) {
            giveBack();
            block = deviceMemory.take(capacity, isScratch);
        }
        return block;
    }

    void release(MemoryBlock block) {
        released.put(block);
    }

    /** Waits for the queue, and returns every released block to the device's memory. */
    void giveBack() {
        try {
            finish.run();
        } finally {
            released.drain(deviceMemory::give);
        }
    }
}
