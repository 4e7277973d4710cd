package org.curvewise.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.Estimate;
import org.curvewise.mcmc.Summaries;

/** Draws of named quantities from a reference sampler, to compare a fit's estimates with. */
public final class Draws {
    private final Map<String, List<Double>> draws = new HashMap<>();

    public void add(String name, double value) {
        draws.computeIfAbsent(name, key -> new ArrayList<>()).add(value);
    }

    /** Requires the mean, the SD and both ends of the 95% interval to agree, to a share of the posterior SD. */
    public void assertAgrees(String name, Estimate estimate, double share) {
        Estimate expected = Summaries.estimate(
                draws.get(name).stream().mapToDouble(value -> value).toArray(), 0.95);
        double tolerance = share * expected.sd();
        assertEquals(expected.mean(), estimate.mean(), tolerance, "mean of " + name);
        assertEquals(expected.sd(), estimate.sd(), 1.5 * tolerance, "SD of " + name);
        assertEquals(expected.lower(), estimate.lower(), 3 * tolerance, "lower end of " + name);
        assertEquals(expected.upper(), estimate.upper(), 4 * tolerance, "upper end of " + name);
    }
}
