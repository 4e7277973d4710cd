package org.curvewise.covreg;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.junit.jupiter.api.Test;

class ScoutsTest {
    @Test
    void onlyAClearlyLowerModeIsReplaced() {
        double[] heights = {-40, 0, -10, -3};
        List<Scouts.Scout> scouts = IntStream.range(0, heights.length)
                .mapToObj(i -> new Scouts.Scout(new double[] {i}, new Estimate(heights[i], 45, 0, 0)))
                .toList();
        assertEquals(
                List.of(1.0, 1.0, 2.0, 3.0),
                Scouts.withoutStragglers(scouts).stream().map(state -> state[0]).toList());
    }
}
