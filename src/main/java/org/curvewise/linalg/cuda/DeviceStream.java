package org.curvewise.linalg.cuda;

import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import jcuda.Pointer;
import jcuda.driver.CUfunction;
import jcuda.driver.CUstream;
import jcuda.driver.CUstream_flags;
import jcuda.driver.JCudaDriver;

/** A CUDA stream, with the page-locked buffer that lets its transfers run without waiting. */
final class DeviceStream implements AutoCloseable {
    private static final int BUFFER_VALUES = 1 << 18;

    private final KernelModule kernels;
    private final CUstream stream = new CUstream();
    private TransferBuffer buffer = new TransferBuffer(BUFFER_VALUES);

    /** What takes each download out of the buffer, once it has arrived. */
    private final List<Runnable> deliveries = new ArrayList<>();

    /** Off the heap: a launch may wait for room in the stream, and a pinned array would stop all garbage collection. */
    private final LongBuffer parameter = NativeCalls.offHeap(DeviceTask.WORDS).asLongBuffer();

    private final Pointer parameters = Pointer.to(Pointer.to(parameter));

    /** The buffer up to here may still be in use. */
    private int used;

    private boolean idle = true;

    DeviceStream(KernelModule kernels) {
        this.kernels = kernels;
        int status = JCudaDriver.cuStreamCreate(stream, CUstream_flags.CU_STREAM_NON_BLOCKING);
        if (status != 0) {
            buffer.close();
        }
        NativeCalls.driver(status, "create a stream");
    }

    /** The stream, for a caller that is about to queue work on it. */
    CUstream use() {
        idle = false;
        return stream;
    }

    /** Queues a task on its routine's kernel. */
    void launch(DeviceTask task) {
        task.writeTo(parameter.clear());
        launch(task.routine().name(), task.blocks());
    }

    /** Queues one launch that runs a whole sequence. Its downloads arrive with {@link #finish}. */
    void launch(TaskSequence sequence) {
        // The buffer gets the tasks, and then the values that go either way.
        int words = sequence.steps() * DeviceTask.WORDS;
        int tasks = reserve(words + sequence.moved());
        buffer.words.position(tasks);
        sequence.writeTo(buffer, tasks + words, deliveries::add);
        parameter.clear().put(sequence.steps()).put(buffer.deviceAddress(tasks));
        launch("sequence", 1);
    }

    private void launch(String name, int blocks) {
        CUfunction kernel = kernels.kernel(name);
        NativeCalls.driver(
                JCudaDriver.cuLaunchKernel(kernel, blocks, 1, 1, DeviceTask.THREADS, 1, 1, 0, use(), parameters, null),
                "launch " + name);
    }

    void copy(long from, long to, long values) {
        NativeCalls.driver(
                JCudaDriver.cuMemcpyAsync(
                        NativeCalls.pointer(to), NativeCalls.pointer(from), values * Double.BYTES, use()),
                "copy memory");
    }

    void zero(long address, long values) {
        NativeCalls.driver(
                JCudaDriver.cuMemsetD8Async(NativeCalls.pointer(address), (byte) 0, values * Double.BYTES, use()),
                "clear memory");
    }

    /** Queues an upload. The caller may then reuse the array. */
    void write(double[] values, int length, long address) {
        write(length, address, (place, from, size) -> buffer.values.put(place, values, from, size));
    }

    /** Queues an upload of an even number of 32-bit words. */
    void write(int[] words, long address) {
        write(
                words.length / 2,
                address,
                (place, from, size) -> buffer.halves.put(2 * place, words, 2 * from, 2 * size));
    }

    private interface Filler {
        /** Puts so many of the values, from a given one on, at a place in the buffer. */
        void fill(int place, int from, int size);
    }

    private void write(int length, long address, Filler filler) {
        for (int from = 0, size; from < length; from += size) {
            size = Math.min(BUFFER_VALUES, length - from);
            int place = reserve(size);
            filler.fill(place, from, size);
            copy(buffer.hostAddress(place), address + (long) from * Double.BYTES, size);
        }
    }

    /** Queues a download, which arrives with {@link #finish}. */
    void read(long address, int length, double[] values) {
        for (int part = 0; part <= (length - 1) / BUFFER_VALUES; part++) {
            int from = part * BUFFER_VALUES;
            int size = Math.min(BUFFER_VALUES, length - from);
            int place = reserve(size);
            copy(address + (long) from * Double.BYTES, buffer.hostAddress(place), size);
            deliveries.add(() -> buffer.values.get(place, values, from, size));
        }
    }

    /** The start of room for so many values in the buffer. If there is none, it waits until the buffer is free. */
    private int reserve(int size) {
        if (used + size > buffer.values.capacity()) {
            finish();
        }
        if (size > buffer.values.capacity()) {
            TransferBuffer larger = new TransferBuffer(2 * Integer.highestOneBit(size));
            buffer.close();
            buffer = larger;
        }
        idle = false;
        used += size;
        return used - size;
    }

    /** Waits for all that is queued, and delivers the downloads. */
    void finish() {
        if (idle) {
            return;
        }
        try {
            NativeCalls.driver(JCudaDriver.cuStreamSynchronize(stream), "finish its work");
            idle = true;
            used = 0;
            deliveries.forEach(Runnable::run);
        } finally {
            deliveries.clear();
        }
    }

    @Override
    public void close() {
        JCudaDriver.cuStreamDestroy(stream);
        buffer.close();
    }
}
