package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.Group;
import org.curvewise.Preset;
import org.curvewise.Table;
import org.curvewise.linalg.DeviceException;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Many fits at once on the CUDA backend. */
@OnDouble
@Tag("slow")
class GroupsOnCudaTest {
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

    @Test
    void aFailedLaunchStopsAllGroupsWithoutALeak() {
        HostDouble.set("failing launch", 40);
        assertThrows(DeviceException.class, () -> fit(BackendChoice.CUDA, 0, 4, 3));
    }
}
