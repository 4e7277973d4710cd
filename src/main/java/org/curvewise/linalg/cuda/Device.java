package org.curvewise.linalg.cuda;

import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.CUresult;
import jcuda.driver.CUuuid;
import jcuda.driver.JCudaDriver;
import org.curvewise.linalg.DeviceException;

/** One GPU's primary context, with our kernels loaded in it. */
final class Device implements AutoCloseable {
    private static final int CUDA_12 = 12_000;

    private final CUdevice device = new CUdevice();
    private final CUcontext context = new CUcontext();
    private final CUmodule module = new CUmodule();
    private final CUfunction taskKernel = new CUfunction();
    private final CUfunction sequenceKernel = new CUfunction();
    private final String description;
    private final long freeBytes;

    Device(int number) {
        int count = count();
        if (number >= count) {
            throw new DeviceException(
                    "there is no GPU " + number + ": the driver finds " + count + ", numbered from 0");
        }
        NativeCalls.driver(JCudaDriver.cuDeviceGet(device, number), "find GPU " + number);
        NativeCalls.driver(JCudaDriver.cuDevicePrimaryCtxRetain(context, device), "open GPU " + number);
        try {
            bind();
            int capability = 10 * attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
                    + attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
            long[] free = {0};
            long[] total = {0};
            NativeCalls.driver(JCudaDriver.cuMemGetInfo(free, total), "measure the GPU's memory");
            freeBytes = free[0];
            description = name() + ", sm_" + capability + ", " + (total[0] >> 20) + " MB";
            NativeCalls.driver(
                    JCudaDriver.cuModuleLoadData(module, KernelImage.forCapability(capability)), "load the kernels");
            NativeCalls.driver(JCudaDriver.cuModuleGetFunction(taskKernel, module, "run_task"), "find a kernel");
            NativeCalls.driver(
                    JCudaDriver.cuModuleGetFunction(sequenceKernel, module, "run_sequences"), "find a kernel");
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
            throw new DeviceException("the NVIDIA driver is too old for CUDA 12: it must be 525 or later");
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

    CUfunction taskKernel() {
        return taskKernel;
    }

    CUfunction sequenceKernel() {
        return sequenceKernel;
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
        JCudaDriver.cuModuleUnload(module);
        JCudaDriver.cuDevicePrimaryCtxRelease(device);
        JCudaDriver.cuCtxSetCurrent(new CUcontext());
    }
}
