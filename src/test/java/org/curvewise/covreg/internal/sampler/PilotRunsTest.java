package org.curvewise.covreg.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import org.curvewise.Estimate;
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
}
