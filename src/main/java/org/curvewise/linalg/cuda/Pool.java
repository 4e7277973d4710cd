package org.curvewise.linalg.cuda;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/** A device's memory. Blocks come in a few sizes and are reused, since allocating and freeing stall every stream. */
final class Pool implements AutoCloseable {
    private static final long SMALLEST = 32;
    private static final long LARGEST_POWER_OF_TWO = 1 << 16;

    private final long budget;
    private final Shelf idle = new Shelf();
    private long held;

    /** Blocks that nothing uses, by capacity. */
    static final class Shelf {
        private final Map<Long, Deque<Block>> blocks = new HashMap<>();

        @Nullable
        Block take(long capacity) {
            Deque<Block> alike = blocks.get(capacity);
            return alike == null ? null : alike.poll();
        }

        void put(Block block) {
            blocks.computeIfAbsent(block.capacity(), key -> new ArrayDeque<>()).push(block);
        }

        void drain(Consumer<Block> taker) {
            blocks.values().forEach(alike -> alike.forEach(taker));
            blocks.clear();
        }
    }

    /**
     * Batches may fill three quarters of the free memory. The rest is for the libraries, and for parts of spilled ones.
     */
    Pool(long freeBytes) {
        budget = freeBytes / Double.BYTES / 4 * 3;
    }

    /** The doubles that batches may take on the device. */
    long budget() {
        return budget;
    }

    /** The size of the block for so many doubles: a power of two, or for a large block at most an eighth too much. */
    static long capacityFor(long values) {
        long power = Long.highestOneBit(Math.max(SMALLEST, values));
        long step = power < LARGEST_POWER_OF_TWO ? power : power / 8;
        return (Math.max(1, values) + step - 1) / step * step;
    }

    /** A block on the device, or null if there is no room. Only scratch may go past the budget. */
    synchronized @Nullable Block take(long capacity, boolean scratch) {
        Block block = idle.take(capacity);
        if (block == null) {
            block = allocate(capacity, scratch);
        }
        if (block == null) {
            idle.drain(this::free);
            block = allocate(capacity, scratch);
        }
        return block;
    }

    private @Nullable Block allocate(long capacity, boolean scratch) {
        if (!scratch && held + capacity > budget) {
            return null;
        }
        Calls.Allocation memory = new Calls.Allocation();
        int status = JCudaDriver.cuMemAlloc(memory, capacity * Double.BYTES);
        if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
            return null;
        }
        Calls.driver(status, "allocate memory");
        held += capacity;
        return new Block(memory.address(), capacity, false);
    }

    /** A block on the host. */
    Block spill(long capacity) {
        Calls.Allocation memory = new Calls.Allocation();
        Calls.driver(
                JCudaDriver.cuMemAllocHost(memory, capacity * Double.BYTES),
                "find " + (capacity >> 17) + " MB on the GPU or the host");
        return new Block(memory.address(), capacity, true);
    }

    /** Takes back a block that no stream is using. */
    synchronized void give(Block block) {
        if (block.spilled()) {
            free(block);
        } else {
            idle.put(block);
        }
    }

    private void free(Block block) {
        if (block.spilled()) {
            JCudaDriver.cuMemFreeHost(Calls.pointer(block.address()));
        } else {
            JCudaDriver.cuMemFree(Calls.pointer(block.address()));
            held -= block.capacity();
        }
    }

    @Override
    public synchronized void close() {
        idle.drain(this::free);
    }
}
