package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.Group;
import org.curvewise.Preset;
import org.curvewise.Table;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.check.Conformance;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Many threads' work in shared launches. */
@OnDouble
@Tag("slow")
class MergingTest {
    private static final int ITERATIONS = 24;

    private static Map<String, Fit> fit(BackendChoice backend, int device, int groups, int warmup) {
        return fit(Preset.PAPER, backend, device, groups, warmup);
    }

    private static Map<String, Fit> fit(Preset preset, BackendChoice backend, int device, int groups, int warmup) {
        Map<String, Fit> fits = new ConcurrentHashMap<>();
        Smoother.builder()
                .preset(preset)
                .backend(backend)
                .device(device)
                .chains(2)
                .warmup(warmup)
                .draws(4)
                .build()
                .fitEach(
                        IntStream.range(0, groups)
                                .mapToObj(i -> Group.of("g" + i, new SmoothSimulation(1, 4, 5, 0, 1).data())),
                        outcome -> fits.put(outcome.key(), outcome.fit().orElseThrow()));
        return fits;
    }

    @Test
    void passesEveryConformanceCheck() {
        try (CudaBackend backend = CudaBackend.merging(0, new Semaphore(1))) {
            backend.threadListener().expect();
            backend.threadListener().enter();
            Conformance.checks().forEach(check -> check.run(backend));
            assertEquals("", HostDouble.takeBreaches());
        }
    }

    @Test
    void sixtyFourGroupsTakeAtMostTwiceTheLaunchesOfOne() {
        double one = launchesPerIteration(1);
        double many = launchesPerIteration(64);
        System.out.println("launches an iteration: " + one + " for one group, " + many + " for 64");
        assertTrue(many <= 2 * one);
    }

    private static double launchesPerIteration(int groups) {
        return (double) (HostDouble.count("launches", () -> fit(BackendChoice.CUDA, 0, groups, ITERATIONS))
                        - HostDouble.count("launches", () -> fit(BackendChoice.CUDA, 0, groups, 0)))
                / ITERATIONS;
    }

    @Test
    void aGroupIsTheSameAloneAndOnEitherCardAndMatchesTheCpu() {
        List<Table> alone = fit(BackendChoice.CUDA, 1, 1, 3).get("g0").tables();
        Tables.assertAlike(
                alone,
                fit(BackendChoice.CUDA, Execution.ANY_DEVICE, 3, 3).get("g0").tables(),
                0);
        Tables.assertAlike(fit(BackendChoice.CPU, 0, 1, 3).get("g0").tables(), alone, 1e-6);
    }

    @Test
    void groupsOfTheDefaultModelMatchTheCpu() {
        Tables.assertAlike(
                fit(Preset.DEFAULT, BackendChoice.CPU, 0, 1, 3).get("g0").tables(),
                fit(Preset.DEFAULT, BackendChoice.CUDA, 0, 2, 3).get("g0").tables(),
                1e-5);
    }

    /** There is one processor, and the device is held up, so the second round is made while the first is in flight. */
    @Test
    void theHostPreparesOneRoundWhileTheDeviceRunsAnother() {
        try (CudaBackend backend = CudaBackend.merging(0, new Semaphore(1))) {
            backend.threadListener().expect();
            backend.threadListener().expect();
            long before = HostDouble.get("launches");
            HostDouble.set("stalled", 1);
            Executor ownThread = task -> new Thread(task).start();
            List<CompletableFuture<Double>> norms = IntStream.of(2, 3)
                    .mapToObj(value -> CompletableFuture.supplyAsync(() -> square(backend, value), ownThread))
                    .toList();
            for (int waited = 0; waited < 20_000 && HostDouble.get("launches") < before + 2; waited++) {
                LockSupport.parkNanos(1_000_000);
            }
            long inFlight = HostDouble.get("launches") - before;
            HostDouble.set("stalled", 0);
            assertEquals(
                    List.of(4.0, 9.0),
                    norms.stream().map(CompletableFuture::join).toList());
            assertEquals(2, inFlight);
        }
    }

    private static double square(CudaBackend backend, double value) {
        backend.threadListener().enter();
        try (Workspace workspace = backend.open()) {
            return workspace.squaredNorm(workspace.constant(1, 1, value));
        } finally {
            backend.threadListener().leave();
        }
    }

    @Test
    void aFailedLaunchStopsAllGroupsWithoutALeak() {
        HostDouble.set("failing launch", 40);
        assertThrows(DeviceException.class, () -> fit(BackendChoice.CUDA, 0, 4, 3));
    }
}
