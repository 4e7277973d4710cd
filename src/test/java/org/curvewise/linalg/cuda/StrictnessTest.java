package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import jcuda.Pointer;
import jcuda.driver.CUcontext;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.runtime.cudaStream_t;
import org.curvewise.Progress;
import org.curvewise.linalg.DeviceException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The double must notice each kind of misuse, or passing through it would show nothing. */
@OnDouble
class StrictnessTest {
    private Device device;
    private DeviceMemory deviceMemory;
    private DeviceStream stream;
    private WorkspaceMemory memory;

    @BeforeEach
    void open() {
        NativeLibraries.requireDriver();
        device = new Device(0, Progress.NONE);
        deviceMemory = new DeviceMemory(device.freeBytes(), 1 << 20);
        stream = new DeviceStream(device.kernels());
        memory = new WorkspaceMemory(deviceMemory, stream::finish);
    }

    @AfterEach
    void close() {
        device.bind();
        memory.releaseScratch(0);
        memory.giveBack();
        stream.close();
        deviceMemory.close();
        device.close();
    }

    private void assertRejected(String breach, Runnable misuse) {
        assertThrows(DeviceException.class, () -> {
            misuse.run();
            stream.finish();
        });
        String breaches = HostDouble.takeBreaches();
        assertTrue(breaches.contains(breach), breaches);
    }

    private void copy(DeviceMatrices from, DeviceMatrices to) {
        stream.launch(DeviceTask.copy(1, from, to));
    }

    @Test
    void rejectsHostMemoryAndOverruns() {
        DeviceMatrices view = memory.scratch(1, 8, 8);
        MemoryBlock host = deviceMemory.spill(64);
        assertRejected("memory of the host", () -> copy(DeviceMatrices.of(host, 1, 8, 8), view));
        deviceMemory.give(host);
        assertRejected(
                "outside any allocation", () -> copy(memory.scratch(1, 8, 8), view.at(view.address() + Double.BYTES)));
        assertRejected("outside any allocation", () -> stream.zero(view.address(), 65));
    }

    @Test
    void letsKernelsTouchOnlyHostMemoryThatIsMapped() {
        DeviceMatrices view = memory.scratch(1, 8, 8);
        try (TransferBuffer mapped = new TransferBuffer(64)) {
            assertEquals(512, HostDouble.count("bytes up", () -> {
                copy(view.at(mapped.deviceAddress(0)), view);
                stream.finish();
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
        NativeLibraries.requireToolkit();
        try (LibraryPool pool = new LibraryPool(1)) {
            DeviceTask task = new DeviceTask(Routines.PRODUCT, 1, 4, 4, 4, false, 1, 0, views);
            assertRejected("leading dimension", () -> new LibraryAlgebra(stream, pool).product(task, memory));
        }
    }

    @Test
    void rejectsAHandleThatMovesWhileItsCallsMayBeRunning() {
        NativeLibraries.requireToolkit();
        List<DeviceMatrices> views = List.of(memory.scratch(1, 4, 4), memory.scratch(1, 4, 4), memory.scratch(1, 4, 4));
        try (LibraryPool pool = new LibraryPool(1);
                DeviceStream other = new DeviceStream(device.kernels())) {
            new LibraryAlgebra(stream, pool)
                    .product(new DeviceTask(Routines.PRODUCT, 1, 4, 4, 4, false, 1, 0, views), memory);
            assertRejected(
                    "a handle that moves",
                    () -> pool.withBlas(
                            stream,
                            handle -> NativeCalls.blas(
                                    JCublas2.cublasSetStream(handle, new cudaStream_t(other.use())), "move it")));
            pool.withBlas(other, handle -> {});
            other.finish();
            assertEquals("", HostDouble.takeBreaches());
        }
    }

    @Test
    void chargesForHandles() {
        NativeLibraries.requireToolkit();
        HostDouble.set("memory", 300 << 20);
        try (LibraryPool pool = new LibraryPool(1)) {
            assertEquals(155 << 20, HostDouble.count("used 0", () -> pool.withSolver(stream, handle -> {})));
            assertThrows(DeviceException.class, () -> pool.withBlas(stream, handle -> {}));
        }
    }

    @Test
    void rejectsPtxThatIsStaleOrTooNew() {
        Map.of(
                        "stale PTX",
                                KernelModule.PTX.substring(
                                        KernelModule.fingerprint().length()),
                        "newer than the driver", KernelModule.PTX.replace(".version 8.0", ".version 9.0"),
                        "a newer card", KernelModule.PTX.replace(".target sm_50", ".target sm_90"))
                .forEach((breach, ptx) -> assertRejected(
                        breach,
                        () -> NativeCalls.driver(
                                JCudaDriver.cuModuleLoadDataEx(
                                        new CUmodule(), ptx, 0, new int[0], Pointer.to(new int[1])),
                                "load it")));
    }

    @Test
    void rejectsAMissingContextAndAnEmptyGrid() {
        assertRejected(
                "grid beyond", () -> stream.launch(DeviceTask.copy(0, DeviceMatrices.NONE, DeviceMatrices.NONE)));
        DeviceMatrices view = memory.scratch(1, 1, 1);
        JCudaDriver.cuCtxSetCurrent(new CUcontext());
        assertRejected("no context", () -> copy(view, view));
    }

    /** The first thread reads the entry that the last one writes. All are zero, so the answer would be right. */
    @Test
    void rejectsARaceWithinABlockAndBetweenBlocks() {
        for (int length : new int[] {2, DeviceTask.THREADS + 1}) {
            long start = memory.scratch(1, 1, 2 * length).address();
            stream.zero(start, 2 * length);
            DeviceMatrices row = new DeviceMatrices(start, 0, 1, length, false, false);
            assertRejected("a race", () -> copy(row.at(start + (length - 1L) * Double.BYTES), row));
        }
    }

    @Test
    void countsWhatIsHeld() {
        assertEquals(1, HostDouble.count("held", () -> memory.scratch(1, 1, 1)));
    }
}
