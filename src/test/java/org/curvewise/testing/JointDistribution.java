package org.curvewise.testing;

import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * A joint-distribution test after Geweke (2004), with independent replicates.
 *
 * <p>Parameters drawn from the prior are also a draw from the posterior of the data that they generate. So a correct
 * sampler that starts from them leaves the joint distribution of parameters and data as it was, and every statistic
 * has the same mean before and after.
 */
public final class JointDistribution {
    /** Chance alone passes this, among some tens of statistics, about once in a thousand seeds. */
    private static final double LIMIT = 4.2;

    private final Map<String, SummaryStatistics> changes = new LinkedHashMap<>();

    /** Adds one replicate's statistics, by name, from before and after some sweeps. */
    public void add(Map<String, Double> before, Map<String, Double> after) {
        before.forEach((name, value) ->
                changes.computeIfAbsent(name, key -> new SummaryStatistics()).addValue(after.get(name) - value));
    }

    /** The statistics whose mean moved, with their z scores. One that never moves at all is among them. */
    public Map<String, Double> failures() {
        Map<String, Double> failures = new LinkedHashMap<>();
        changes.forEach((name, change) -> {
            double z = change.getMean() / change.getStandardDeviation() * Math.sqrt(change.getN());
            if (!(Math.abs(z) < LIMIT)) {
                failures.put(name, z);
            }
        });
        return failures;
    }
}
