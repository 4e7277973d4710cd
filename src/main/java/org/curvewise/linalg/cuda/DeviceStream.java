package org.curvewise.linalg.cuda;

import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import jcuda.Pointer;
import jcuda.driver.CUfunction;
import jcuda.driver.CUstream;
import jcuda.driver.CUstream_flags;
import jcuda.driver.JCudaDriver;

/** A CUDA stream, with the page-locked buffer that lets its transfers run without waiting. */
final class DeviceStream implements AutoCloseable {
    private static final int BUFFER_VALUES = 1 << 18;

    private final CUstream stream = new CUstream();
    private final NativeCalls.Allocation pinned = new NativeCalls.Allocation();
    private final DoubleBuffer buffer;

    /** Off the heap: a launch may wait for room in the stream, and a pinned array would stop all garbage collection. */
    private final LongBuffer parameter = NativeCalls.offHeap(DeviceTask.WORDS).asLongBuffer();

    private final Pointer parameters = Pointer.to(Pointer.to(parameter));

    /** The buffer up to here may still be waiting to be sent. */
    private int used;

    private boolean idle = true;

    DeviceStream() {
        NativeCalls.driver(
                JCudaDriver.cuMemAllocHost(pinned, (long) BUFFER_VALUES * Double.BYTES), "allocate a transfer buffer");
        buffer = pinned.getByteBuffer(0, (long) BUFFER_VALUES * Double.BYTES)
                .order(ByteOrder.nativeOrder())
                .asDoubleBuffer();
        int status = JCudaDriver.cuStreamCreate(stream, CUstream_flags.CU_STREAM_NON_BLOCKING);
        if (status != 0) {
            JCudaDriver.cuMemFreeHost(pinned);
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

    /** Queues an upload. The caller may then reuse the array. */
    void write(double[] values, int length, long address) {
        for (int from = 0, size; from < length; from += size) {
            size = Math.min(BUFFER_VALUES, length - from);
            if (used + size > BUFFER_VALUES) {
                finish();
            }
            buffer.put(used, values, from, size);
            copy(pinned.address() + (long) used * Double.BYTES, address + (long) from * Double.BYTES, size);
            used += size;
        }
    }

    /** Downloads, after all that is queued. By then earlier uploads have left the buffer. */
    void read(long address, int length, double[] values) {
        for (int from = 0, size; from < length; from += size) {
            size = Math.min(BUFFER_VALUES, length - from);
            copy(address + (long) from * Double.BYTES, pinned.address(), size);
            finish();
            buffer.get(0, values, from, size);
        }
    }

    void finish() {
        if (!idle) {
            NativeCalls.driver(JCudaDriver.cuStreamSynchronize(stream), "finish its work");
            idle = true;
            used = 0;
        }
    }

    @Override
    public void close() {
        JCudaDriver.cuStreamDestroy(stream);
        JCudaDriver.cuMemFreeHost(pinned);
    }
}
