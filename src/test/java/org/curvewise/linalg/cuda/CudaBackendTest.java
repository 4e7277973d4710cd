package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.CountedNormals;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.check.Conformance;
import org.junit.jupiter.api.Test;

@OnDouble
class CudaBackendTest {
    @Test
    void passesEveryConformanceCheck() {
        try (CudaBackend backend = CudaBackend.open(0)) {
            assertAll(Conformance.checks().stream().map(check -> () -> check.run(backend.unrecorded())));
            assertAll(Conformance.middling().stream().map(check -> () -> check.run(backend)));
        }
    }

    @Test
    void fallsBackToPtxOnACardThatNvrtcDoesNotKnow() {
        try (Backend backend = CudaBackend.open(1)) {
            assertTrue(backend.description().contains("sm_120"));
            Conformance.quick().forEach(check -> check.run(backend));
        }
    }

    @Test
    void compilesOnceAndDistrustsADamagedCache() throws IOException {
        Runnable open = () -> CudaBackend.open(0).close();
        open.run();
        assertEquals(0, HostDouble.count("compilations", open));
        try (Stream<Path> files = Files.list(HostDouble.FOLDER.resolve("cache"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 40));
            }
        }
        assertEquals(1, HostDouble.count("compilations", open));
    }

    @Test
    void passesTheChecksWhenEveryBatchHasSpilled() {
        HostDouble.set("memory", 0);
        try (Backend backend = CudaBackend.open(0)) {
            HostDouble.set("memory", 1 << 24);
            assertTrue(HostDouble.count(
                            "host allocations", () -> Conformance.quick().forEach(check -> check.run(backend)))
                    > 100);
        }
    }

    @Test
    void worksThroughABatchLargerThanTheDevice() {
        HostDouble.set("memory", 1 << 20);
        try (Backend backend = CudaBackend.open(0);
                Workspace workspace = backend.open()) {
            Batch batch = workspace.allocate(5000, 8, 8);
            workspace.multiplyEntries(
                    1,
                    workspace.identity(8),
                    workspace
                            .matrix(
                                    5000,
                                    1,
                                    IntStream.range(0, 5000).asDoubleStream().toArray())
                            .regroup(1),
                    0,
                    batch);
            assertEquals(1, workspace.cholesky(batch, 0, batch, null));
            double[] logs = new double[5000];
            workspace.logDeterminants(batch, logs);
            assertArrayEquals(
                    IntStream.range(0, 5000)
                            .mapToDouble(m -> 8 * Math.log(Math.max(1, m)))
                            .toArray(),
                    logs,
                    1e-12);
            Batch whole = batch.stacked();
            assertTrue(assertThrows(DeviceException.class, () -> workspace.squaredNorm(whole))
                    .getMessage()
                    .contains("out of memory"));
        }
    }

    @Test
    void aSpillOfTwoGibibytesHoldsItsValuesOrIsRefused() {
        long values = 1L << 28;
        NativeLibraries.require();
        try (Device device = new Device(0);
                DeviceMemory memory = new DeviceMemory(device.freeBytes());
                DeviceStream stream = new DeviceStream()) {
            MemoryBlock block = memory.spill(values);
            long last = block.address() + (values - 1) * Double.BYTES;
            double[] back = {0};
            stream.write(new double[] {7}, 1, last);
            stream.read(last, 1, back);
            stream.finish();
            assertEquals(7, back[0]);
            memory.give(block);
            HostDouble.set("failing allocation", 1);
            assertTrue(assertThrows(DeviceException.class, () -> memory.spill(values))
                    .getMessage()
                    .contains("2048 MB"));
        }
    }

    @Test
    void survivesAFailureAtAnyLaunchOrAllocationWithoutALeak() {
        for (int call = 1; call <= 12; call++) {
            try (CudaBackend backend = CudaBackend.open(0)) {
                HostDouble.set("failing allocation", call);
                assertEquals(3 * Math.log(2), factorAndMeasure(backend), 1e-14);
                assertEquals(3 * Math.log(2), factorAndMeasure(backend.unrecorded()), 1e-14);
                HostDouble.set("failing launch", 1 + call % 7);
                assertThrows(DeviceException.class, () -> factorAndMeasure(backend.unrecorded()));
                HostDouble.set("failing launch", 1);
                assertThrows(DeviceException.class, () -> factorAndMeasure(backend));
            }
        }
    }

    @Test
    void normalsKeepTheirPlacesInABatchLargerThanTheDevice() {
        HostDouble.set("memory", 1 << 20);
        try (Backend backend = CudaBackend.open(0);
                Workspace workspace = backend.open()) {
            Batch batch = workspace.allocate(5000, 5, 8);
            workspace.fillNormals(3, 4, batch);
            double[] due = IntStream.range(0, 200_000)
                    .mapToDouble(i -> CountedNormals.at(3, 4, i))
                    .toArray();
            assertArrayEquals(due, workspace.download(batch), 1e-14);
        }
    }

    @Test
    void smallWorkAndAllItsResultsTakeOneSubmissionAndOneWait() {
        try (Backend backend = CudaBackend.open(0)) {
            long waits = HostDouble.get("synchronisations");
            assertEquals(1, HostDouble.count("submissions", () -> factorAndMeasure(backend)));
            assertEquals(waits + 1, HostDouble.get("synchronisations"));
        }
    }

    private static double factorAndMeasure(Backend backend) {
        try (Workspace workspace = backend.open()) {
            Batch factors = workspace.allocate(3, 1, 1);
            workspace.factor(workspace.identity(1), 1, factors);
            workspace.solveLeft(workspace.identity(1), factors);
            return workspace.logDeterminant(factors);
        }
    }
}
