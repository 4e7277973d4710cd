package org.curvewise.covreg.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.Checkpoints;
import org.curvewise.Estimate;
import org.curvewise.Execution;
import org.curvewise.FitBuilder;
import org.curvewise.Preset;
import org.curvewise.covreg.internal.data.LeadingComponents;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;

class PilotRunsTest {
    /** Each pilot's log likelihood has an SD of 10 from draw to draw. */
    private static List<Integer> stragglers(double... logLikelihoods) {
        return PilotRuns.stragglers(Arrays.stream(logLikelihoods)
                .mapToObj(mean -> new PilotRuns.Pilot(new double[0], new Estimate(mean, 10, 0, 0)))
                .toList());
    }

    @Test
    void onlyAClearlyLowerPilotIsStartedAgain() {
        assertEquals(List.of(0), stragglers(-26, 0, -24, -3));
        assertEquals(List.of(0, 1, 3), stragglers(100, 101, 500, 99));
        assertEquals(List.of(), stragglers(-510, -500, -520, -505));
        assertEquals(List.of(), stragglers(-500));
    }

    @Test
    void aLowerPilotIsReplacedByANewChainAndNotByACopy() {
        Randoms random = Randoms.stream(1, 0);
        DenseModel model = new DenseModel(
                new ParameterLayout(4, 2, 3, 2), Dense.matrix(30, 2, (i, b) -> Math.cos(i / 9.0 + b)), random);
        double[][] data = model.simulate(random);
        var settings = new FitBuilder.Settings(1, 0.95, Preset.DEFAULT, Execution.defaults(), Checkpoints.NONE);
        FitInProgress.run(settings, inProgress -> {
            Backend backend = inProgress.backend(new Workload(2, 30));
            try (Workspace workspace = backend.open()) {
                PilotRuns runs = new PilotRuns(
                        inProgress,
                        backend,
                        model.matrices(workspace, data),
                        new ChainStart(DenseModel.PRIOR, LeadingComponents.of(workspace, data, 2, random)));
                List<PilotRuns.Pilot> pilots = new ArrayList<>(runs.fresh(3));
                double[] kept = pilots.get(0).state();
                pilots.add(new PilotRuns.Pilot(kept.clone(), new Estimate(-1e6, 5, 0, 0)));

                PilotRuns.Result result = runs.withRestarts(pilots, new double[0]);

                assertEquals(1, result.restarted());
                assertEquals(0, result.lower());
                assertSame(kept, result.starts().get(0));
                assertEquals(
                        4,
                        result.starts().stream()
                                .map(state -> state[0])
                                .distinct()
                                .count());
                return result;
            }
        });
    }
}
