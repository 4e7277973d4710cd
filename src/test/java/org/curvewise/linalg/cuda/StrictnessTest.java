package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import jcuda.driver.CUcontext;
import jcuda.driver.JCudaDriver;
import org.curvewise.linalg.DeviceException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The double must notice each kind of misuse, or passing through it would show nothing. */
@OnDouble
class StrictnessTest {
    private Device device;
    private DeviceMemory deviceMemory;
    private StreamExecutor executor;
    private WorkspaceMemory memory;

    @BeforeEach
    void open() {
        NativeLibraries.require();
        device = new Device(0);
        deviceMemory = new DeviceMemory(device.freeBytes());
        executor = new StreamExecutor(device);
        memory = new WorkspaceMemory(deviceMemory, executor.stream()::finish);
    }

    @AfterEach
    void close() {
        device.bind();
        memory.releaseScratch(0);
        memory.giveBack();
        executor.close();
        deviceMemory.close();
        device.close();
    }

    private void assertRejected(String breach, Runnable misuse) {
        assertThrows(DeviceException.class, () -> {
            misuse.run();
            executor.stream().finish();
        });
        String breaches = HostDouble.takeBreaches();
        assertTrue(breaches.contains(breach), breaches);
    }

    private void copy(DeviceMatrices from, DeviceMatrices to) {
        executor.run(DeviceTask.copy(1, from, to), memory);
    }

    @Test
    void rejectsHostMemoryAndOverruns() {
        DeviceMatrices view = memory.scratch(1, 8, 8);
        MemoryBlock host = deviceMemory.spill(64);
        assertRejected("memory of the host", () -> copy(DeviceMatrices.of(host, 1, 8, 8), view));
        deviceMemory.give(host);
        assertRejected(
                "outside any allocation", () -> copy(memory.scratch(1, 8, 8), view.at(view.address() + Double.BYTES)));
        assertRejected("outside any allocation", () -> executor.stream().zero(view.address(), 65));
    }

    @Test
    void letsKernelsTouchOnlyHostMemoryThatIsMapped() {
        DeviceMatrices view = memory.scratch(1, 8, 8);
        try (TransferBuffer mapped = new TransferBuffer(64)) {
            assertEquals(512, HostDouble.count("bytes up", () -> {
                copy(view.at(mapped.deviceAddress(0)), view);
                executor.stream().finish();
            }));
            assertRejected("outside any allocation", () -> copy(view, view.at(mapped.deviceAddress(1))));
        }
        NativeCalls.Allocation unmapped = new NativeCalls.Allocation();
        JCudaDriver.cuMemAllocHost(unmapped, 512);
        assertRejected(
                "not mapped",
                () -> NativeCalls.driver(
                        JCudaDriver.cuMemHostGetDevicePointer(new NativeCalls.Allocation(), unmapped, 0),
                        "map memory"));
        JCudaDriver.cuMemFreeHost(unmapped);
    }

    @Test
    void rejectsABadLeadingDimension() {
        List<DeviceMatrices> views = List.of(memory.scratch(1, 4, 4), memory.scratch(1, 4, 3), memory.scratch(1, 4, 4));
        assertRejected(
                "leading dimension",
                () -> executor.run(new DeviceTask(DeviceRoutine.PRODUCT, 1, 4, 4, 4, false, 1, 0, views), memory));
    }

    @Test
    void rejectsAMissingContextAndAnEmptyGrid() {
        assertRejected(
                "grid beyond", () -> executor.stream().launch(device.taskKernel(), 0, new long[DeviceTask.WORDS]));
        DeviceMatrices view = memory.scratch(1, 1, 1);
        JCudaDriver.cuCtxSetCurrent(new CUcontext());
        assertRejected("no context", () -> copy(view, view));
    }

    /** The first thread reads the entry that the last one writes. All are zero, so the answer would be right. */
    @Test
    void rejectsARaceWithinABlockAndBetweenBlocks() {
        for (int length : new int[] {2, DeviceTask.THREADS + 1}) {
            long start = memory.scratch(1, 1, 2 * length).address();
            executor.stream().zero(start, 2 * length);
            DeviceMatrices row = new DeviceMatrices(start, 0, 1, length, false, false);
            assertRejected("a race", () -> copy(row.at(start + (length - 1L) * Double.BYTES), row));
        }
    }

    @Test
    void countsWhatIsHeld() {
        assertEquals(1, HostDouble.count("held", () -> memory.scratch(1, 1, 1)));
    }
}
