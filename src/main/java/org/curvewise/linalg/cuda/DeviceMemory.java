package org.curvewise.linalg.cuda;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import jcuda.driver.CUmemAttach_flags;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/** A device's memory. Blocks come in a few sizes and are reused, since allocating and freeing stall every stream. */
final class DeviceMemory implements AutoCloseable {
    private static final long SMALLEST = 32;
    private static final long LARGEST_POWER_OF_TWO = 1 << 16;

    /**
     * JCuda wraps page-locked memory in a {@code ByteBuffer}, which holds under 2 GiB. A larger spill is managed
     * memory, which the driver keeps on the host when the device has no room for it.
     */
    private static final long MOST_PAGE_LOCKED = Integer.MAX_VALUE / Double.BYTES;

    private final long budget;
    private final Shelf idle = new Shelf();
    private long held;

    /** Blocks that nothing uses, by capacity. */
    static final class Shelf {
        private final Map<Long, Deque<MemoryBlock>> blocks = new HashMap<>();

        @Nullable
        MemoryBlock take(long capacity) {
            Deque<MemoryBlock> alike = blocks.get(capacity);
            return alike == null ? null : alike.poll();
        }

        void put(MemoryBlock block) {
            blocks.computeIfAbsent(block.capacity(), key -> new ArrayDeque<>()).push(block);
        }

        void drain(Consumer<MemoryBlock> taker) {
            blocks.values().forEach(alike -> alike.forEach(taker));
            blocks.clear();
        }
    }

    /**
     * Batches may fill three quarters of the free memory. The rest is for the libraries, and for parts of spilled ones.
     */
    DeviceMemory(long freeBytes) {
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
    synchronized @Nullable MemoryBlock take(long capacity, boolean scratch) {
        MemoryBlock block = idle.take(capacity);
        if (block == null) {
            block = allocate(capacity, scratch);
        }
        if (block == null) {
            idle.drain(this::free);
            block = allocate(capacity, scratch);
        }
        return block;
    }

    private @Nullable MemoryBlock allocate(long capacity, boolean scratch) {
        if (!scratch && held + capacity > budget) {
            return null;
        }
        NativeCalls.Allocation memory = new NativeCalls.Allocation();
        int status = JCudaDriver.cuMemAlloc(memory, capacity * Double.BYTES);
        if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
            return null;
        }
        NativeCalls.driver(status, "allocate memory");
        held += capacity;
        return new MemoryBlock(memory.address(), capacity, false);
    }

    /** A block that need not fit on the device. */
    MemoryBlock spill(long capacity) {
        NativeCalls.Allocation memory = new NativeCalls.Allocation();
        long bytes = capacity * Double.BYTES;
        NativeCalls.driver(
                capacity <= MOST_PAGE_LOCKED
                        ? JCudaDriver.cuMemAllocHost(memory, bytes)
                        : JCudaDriver.cuMemAllocManaged(memory, bytes, CUmemAttach_flags.CU_MEM_ATTACH_GLOBAL),
                "find " + (capacity >> 17) + " MB on the GPU or the host");
        return new MemoryBlock(memory.address(), capacity, true);
    }

    /** Takes back a block that no stream is using. */
    synchronized void give(MemoryBlock block) {
        if (block.spilled()) {
            free(block);
        } else {
            idle.put(block);
        }
    }

    private void free(MemoryBlock block) {
        if (block.spilled() && block.capacity() <= MOST_PAGE_LOCKED) {
            JCudaDriver.cuMemFreeHost(NativeCalls.pointer(block.address()));
        } else {
            JCudaDriver.cuMemFree(NativeCalls.pointer(block.address()));
        }
        held -= block.spilled() ? 0 : block.capacity();
    }

    @Override
    public synchronized void close() {
        idle.drain(this::free);
    }
}
