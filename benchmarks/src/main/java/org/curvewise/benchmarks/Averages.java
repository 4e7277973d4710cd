package org.curvewise.benchmarks;

import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.curvewise.Estimate;

/** Running means, by name. */
public final class Averages {
    private final Map<String, DoubleSummaryStatistics> values = new HashMap<>();

    /** Adds a value. */
    public void add(String name, double value) {
        values.computeIfAbsent(name, key -> new DoubleSummaryStatistics()).accept(value);
    }

    /** Adds how an estimate did against the truth: its squared error, its coverage and its interval's length. */
    public void score(String name, Estimate estimate, double truth) {
        add(name + " squared error", Math.pow(estimate.mean() - truth, 2));
        add(name + " coverage", estimate.lower() <= truth && truth <= estimate.upper() ? 1 : 0);
        add(name + " length", estimate.upper() - estimate.lower());
    }

    /** The mean of a name's values. */
    public double mean(String name) {
        return Objects.requireNonNull(values.get(name), name).getAverage();
    }

    /** The root mean squared error of what was scored. */
    public double rmse(String name) {
        return Math.sqrt(mean(name + " squared error"));
    }

    /** The share of scored intervals that held the truth. */
    public double coverage(String name) {
        return mean(name + " coverage");
    }
}
