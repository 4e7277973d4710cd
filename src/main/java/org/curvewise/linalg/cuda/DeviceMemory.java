package org.curvewise.linalg.cuda;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.curvewise.linalg.DeviceException;
import org.jspecify.annotations.Nullable;

/** A device's memory. Blocks come in a few sizes and are reused, since allocating and freeing stall every stream. */
final class DeviceMemory implements AutoCloseable {
    private static final long SMALLEST = 32;
    private static final long LARGEST_POWER_OF_TWO = 1 << 16;

    /** JCuda wraps page-locked memory in a {@code ByteBuffer}, which holds under 2 GiB. */
    private static final long LARGEST_SPILL = Integer.MAX_VALUE / Double.BYTES;

    private final long budget;
    private final Shelf idle = new Shelf();
    private long held;

    /** The doubles that spills may still take on the host. */
    private long hostRoom;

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
     *
     * @param hostBytes the most of the host's memory that spills may lock
     */
    DeviceMemory(long freeBytes, long hostBytes) {
        budget = freeBytes / Double.BYTES / 4 * 3;
        hostRoom = hostBytes / Double.BYTES;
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

    /** A block in the host's page-locked memory. Managed memory could be larger, but too much of it can hang a card. */
    synchronized MemoryBlock spill(long capacity) {
        if (capacity > Math.min(LARGEST_SPILL, hostRoom)) {
            throw shortage(capacity);
        }
        NativeCalls.Allocation memory = new NativeCalls.Allocation();
        NativeCalls.driver(
                JCudaDriver.cuMemAllocHost(memory, capacity * Double.BYTES),
                "find " + (capacity >> 17) + " MB on the GPU or the host");
        hostRoom -= capacity;
        return new MemoryBlock(memory.address(), capacity, true);
    }

    /** The error for so many doubles that have no place. */
    static DeviceException shortage(long values) {
        return new DeviceException("the GPU is out of memory: one step needs " + (1 + ((values - 1) >> 17))
                + " MB more; use backend(CPU)");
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
        if (block.spilled()) {
            JCudaDriver.cuMemFreeHost(NativeCalls.pointer(block.address()));
            hostRoom += block.capacity();
        } else {
            JCudaDriver.cuMemFree(NativeCalls.pointer(block.address()));
            held -= block.capacity();
        }
    }

    @Override
    public synchronized void close() {
        idle.drain(this::free);
    }
}
