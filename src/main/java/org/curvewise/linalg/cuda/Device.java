package org.curvewise.linalg.cuda;

import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUresult;
import jcuda.driver.CUuuid;
import jcuda.driver.JCudaDriver;
import org.curvewise.Progress;
import org.curvewise.linalg.DeviceException;

/** One GPU's primary context, with our kernels loaded in it. */
final class Device implements AutoCloseable {
    private static final int CUDA_12 = 12_000;

    /** The target of the kernels' PTX. */
    private static final int OLDEST_CAPABILITY = 50;

    private final CUdevice device = new CUdevice();
    private final CUcontext context = new CUcontext();
    private final KernelModule kernels;
    private final int capability;
    private final String description;
    private final long freeBytes;

    Device(int number, Progress progress) {
        int count = count();
        if (number >= count) {
            throw new DeviceException(
                    "there is no GPU " + number + ": the driver finds " + count + ", numbered from 0");
        }
        NativeCalls.driver(JCudaDriver.cuDeviceGet(device, number), "find GPU " + number);
        NativeCalls.driver(JCudaDriver.cuDevicePrimaryCtxRetain(context, device), "open GPU " + number);
        try {
            bind();
            capability = 10 * attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
                    + attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
            if (capability < OLDEST_CAPABILITY) {
                throw new DeviceException(
                        "this GPU (sm_" + capability + ") is too old: the oldest is sm_" + OLDEST_CAPABILITY);
            }
            long[] free = {0};
            long[] total = {0};
            NativeCalls.driver(JCudaDriver.cuMemGetInfo(free, total), "measure the GPU's memory");
            freeBytes = free[0];
            description = name() + ", sm_" + capability + ", " + (total[0] >> 20) + " MB";
            kernels = new KernelModule(progress);
        } catch (RuntimeException e) {
            JCudaDriver.cuDevicePrimaryCtxRelease(device);
            throw e;
        }
    }

    /** The number of GPUs, which is at least one if this returns. */
    static int count() {
        int status = JCudaDriver.cuInit(0);
        if (status == CUresult.CUDA_ERROR_NO_DEVICE) {
            throw new DeviceException("the NVIDIA driver finds no GPU");
        }
        NativeCalls.driver(status, "start the driver");
        if (driverVersion() < CUDA_12) {
            throw new DeviceException("the NVIDIA driver is too old: it must be 525 or later");
        }
        int[] value = {0};
        NativeCalls.driver(JCudaDriver.cuDeviceGetCount(value), "count the GPUs");
        return value[0];
    }

    private int attribute(int which) {
        int[] value = {0};
        NativeCalls.driver(JCudaDriver.cuDeviceGetAttribute(value, which, device), "read the GPU's properties");
        return value[0];
    }

    private String name() {
        byte[] name = new byte[256];
        NativeCalls.driver(JCudaDriver.cuDeviceGetName(name, name.length, device), "read the GPU's name");
        String text = new String(name, StandardCharsets.UTF_8) + '\0';
        return text.substring(0, text.indexOf('\0'));
    }

    /** Makes the context current. A workspace may move between threads, so every operation starts with this. */
    void bind() {
        NativeCalls.driver(JCudaDriver.cuCtxSetCurrent(context), "use the GPU on this thread");
    }

    KernelModule kernels() {
        return kernels;
    }

    /** Such as 86 for sm_86. */
    int capability() {
        return capability;
    }

    String description() {
        return description;
    }

    /** What tells this card from every other. */
    String uuid() {
        CUuuid uuid = new CUuuid();
        NativeCalls.driver(JCudaDriver.cuDeviceGetUuid(uuid, device), "identify the GPU");
        return HexFormat.of().formatHex(uuid.bytes);
    }

    /** The newest CUDA that the driver runs, such as 12060 for 12.6. */
    static int driverVersion() {
        int[] value = {0};
        NativeCalls.driver(JCudaDriver.cuDriverGetVersion(value), "read the driver's version");
        return value[0];
    }

    /** The memory that was free when the device was opened. */
    long freeBytes() {
        return freeBytes;
    }

    @Override
    public void close() {
        kernels.close();
        JCudaDriver.cuDevicePrimaryCtxRelease(device);
        JCudaDriver.cuCtxSetCurrent(new CUcontext());
    }
}
