package org.curvewise.linalg.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUresult;
import jcuda.jcublas.cublasStatus;
import jcuda.jcusolver.cusolverStatus;
import org.curvewise.linalg.DeviceException;

/**
 * Checks the status codes of calls to NVIDIA's libraries, and makes the pointers that they take. JCuda's own exceptions
 * are a switch for the whole JVM, so we leave them alone.
 */
final class NativeCalls {
    private static final CUdeviceptr ORIGIN = new CUdeviceptr();

    private NativeCalls() {}

    static void driver(int status, String action) {
        if (status != 0) {
            throw failure(action, CUresult.stringFor(status));
        }
    }

    static void blas(int status, String action) {
        if (status != 0) {
            throw failure(action, cublasStatus.stringFor(status));
        }
    }

    static void solver(int status, String action) {
        if (status != 0) {
            throw failure(action, cusolverStatus.stringFor(status));
        }
    }

    private static DeviceException failure(String action, String status) {
        return new DeviceException("CUDA could not " + action + ": " + status);
    }

    /** An address in the space that the host and the devices share, as JCuda takes it. */
    static CUdeviceptr pointer(long address) {
        return ORIGIN.withByteOffset(address);
    }

    /** A pointer for an allocation to fill, which then gives its address. */
    static final class Allocation extends CUdeviceptr {
        long address() {
            return getNativePointer();
        }
    }

    /** Room for so many words of eight bytes, which a call can read without pinning the heap. */
    static ByteBuffer offHeap(int words) {
        return ByteBuffer.allocateDirect(words * Long.BYTES).order(ByteOrder.nativeOrder());
    }
}
