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

    DeviceStream() {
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

    /** Queues a kernel whose one parameter is a struct of these words. */
    void launch(CUfunction kernel, int blocks, long[] words) {
        parameter.put(0, words);
        NativeCalls.driver(
                JCudaDriver.cuLaunchKernel(kernel, blocks, 1, 1, DeviceTask.THREADS, 1, 1, 0, use(), parameters, null),
                "launch a kernel");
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

    /** Queues one launch that runs each sequence on a block of its own. Their downloads arrive with {@link #finish}. */
    void launch(CUfunction kernel, List<TaskSequence> sequences) {
        int steps = sequences.stream().mapToInt(TaskSequence::steps).sum();
        int moved = sequences.stream().mapToInt(TaskSequence::moved).sum();
        // The buffer gets where each sequence starts, then the tasks, and then the values that go either way.
        int starts = reserve(sequences.size() + 1 + steps * DeviceTask.WORDS + moved);
        int tasks = starts + sequences.size() + 1;
        buffer.words.position(tasks);
        int place = tasks + steps * DeviceTask.WORDS;
        buffer.values.put(starts, 0);
        for (int i = 0; i < sequences.size(); i++) {
            sequences.get(i).writeTo(buffer, place, deliveries::add);
            place += sequences.get(i).moved();
            buffer.values.put(
                    starts + i + 1,
                    buffer.values.get(starts + i) + sequences.get(i).steps());
        }
        launch(kernel, sequences.size(), new long[] {buffer.deviceAddress(starts), buffer.deviceAddress(tasks)});
    }

    /** Queues an upload. The caller may then reuse the array. */
    void write(double[] values, int length, long address) {
        for (int from = 0, size; from < length; from += size) {
            size = Math.min(BUFFER_VALUES, length - from);
            int place = reserve(size);
            buffer.values.put(place, values, from, size);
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

    boolean isIdle() {
        return idle;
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
