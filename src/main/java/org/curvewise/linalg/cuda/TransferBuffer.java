package org.curvewise.linalg.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import jcuda.driver.JCudaDriver;

/** Page-locked memory of the host that is mapped into the device, so that kernels read and write it without a copy. */
final class TransferBuffer implements AutoCloseable {
    private final NativeCalls.Allocation onHost = new NativeCalls.Allocation();
    private final NativeCalls.Allocation onDevice = new NativeCalls.Allocation();

    /** The memory as doubles, and again as words and as their halves. */
    final DoubleBuffer values;

    final LongBuffer words;
    final IntBuffer halves;

    TransferBuffer(int capacity) {
        long size = (long) capacity * Double.BYTES;
        NativeCalls.driver(
                JCudaDriver.cuMemHostAlloc(onHost, size, JCudaDriver.CU_MEMHOSTALLOC_DEVICEMAP),
                "allocate a transfer buffer");
        int status = JCudaDriver.cuMemHostGetDevicePointer(onDevice, onHost, 0);
        if (status != 0) {
            JCudaDriver.cuMemFreeHost(onHost);
        }
        NativeCalls.driver(status, "map a transfer buffer");
        ByteBuffer bytes = onHost.getByteBuffer(0, size).order(ByteOrder.nativeOrder());
        values = bytes.asDoubleBuffer();
        words = bytes.asLongBuffer();
        halves = bytes.asIntBuffer();
    }

    /** Where a value is, for a copy. */
    long hostAddress(int position) {
        return onHost.address() + (long) position * Double.BYTES;
    }

    /** Where it is for a kernel. */
    long deviceAddress(int position) {
        return onDevice.address() + (long) position * Double.BYTES;
    }

    @Override
    public void close() {
        JCudaDriver.cuMemFreeHost(onHost);
    }
}
