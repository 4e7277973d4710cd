package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.CountedNormals;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.GpuChecks;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.check.Conformance;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
    void passesTheChecksWithItsOwnKernelsAlone() {
        HostDouble.set("driver", 12_000);
        HostDouble.withoutLibraries(() -> {
            try (CudaBackend backend = CudaBackend.open(1)) {
                assertTrue(backend.description().endsWith("sm_120, 4096 MB, with Curvewise's own kernels"));
                assertEquals(0, HostDouble.count("handles", () -> GpuChecks.run(backend, Conformance.middling())));
            }
        });
    }

    @Test
    @Tag("slow")
    void itsOwnKernelsPassEveryConformanceCheck() {
        HostDouble.withoutLibraries(() -> {
            try (CudaBackend backend = CudaBackend.open(0)) {
                assertAll(Conformance.checks().stream().map(check -> () -> check.run(backend)));
            }
        });
    }

    @ParameterizedTest
    @CsvSource({"0,0,true", "1,6,false", "1,8,true"})
    void takesOnlyACublasThatKnowsTheCard(int card, int minorVersion, boolean taken) {
        HostDouble.set("cublas", minorVersion);
        try (CudaBackend backend = CudaBackend.open(card)) {
            assertEquals(taken, backend.description().endsWith("cuBLAS and cuSOLVER"));
            assertEquals(!taken, backend.libraryNote().endsWith("is too old for sm_120"), backend.libraryNote());
            assertEquals(taken, HostDouble.count("handles", () -> factorAndMeasure(backend.unrecorded())) > 0);
        }
    }

    /** A pair for each stream would take five times the card's memory. */
    @Test
    void anyNumberOfStreamsShareAFewHandles() {
        try (CudaBackend backend = CudaBackend.open(0);
                Workers workers = new Workers(64)) {
            List<Workspace> open =
                    Stream.generate(backend.unrecorded()::open).limit(64).toList();
            long handles = HostDouble.count(
                    "handles",
                    () -> workers.forEach(64, i -> {
                        assertEquals(3 * Math.log(2), factorAndMeasure(open.get(i)), 1e-14);
                    }));
            open.forEach(Workspace::close);
            assertEquals(2, handles);
        }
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
    void spillsTakeNoMoreThanTheirShareOfTheHost() {
        try (CudaBackend backend = CudaBackend.open(0);
                DeviceMemory small = new DeviceMemory(0, 3 << 20);
                DeviceMemory large = new DeviceMemory(0, 1L << 40)) {
            MemoryBlock first = small.spill(1 << 18);
            assertEquals(
                    "the GPU is out of memory: one step needs 2 MB more; use backend(CPU)",
                    assertThrows(DeviceException.class, () -> small.spill(1 << 18))
                            .getMessage());
            small.give(first);
            small.give(small.spill(1 << 18));
            assertTrue(assertThrows(DeviceException.class, () -> large.spill(1L << 28))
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
            return factorAndMeasure(workspace);
        }
    }

    private static double factorAndMeasure(Workspace workspace) {
        Batch factors = workspace.allocate(3, 1, 1);
        workspace.factor(workspace.identity(1), 1, factors);
        workspace.solveLeft(workspace.identity(1), factors);
        return workspace.logDeterminant(factors);
    }
}
