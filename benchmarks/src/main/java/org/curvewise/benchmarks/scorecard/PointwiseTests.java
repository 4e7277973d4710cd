package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.data.Experiment;

/**
 * Classical t tests of a contrast, each from one time's values alone. With as many trials in every cell, those on
 * subjects' means have the standard errors of lme4's mixed model, except where lme4 estimates a variance to be zero.
 */
final class PointwiseTests {
    /** One time's test. */
    record Result(double difference, double standardError, int freedom) {
        double pValue() {
            return 2 * new TDistribution(null, freedom).cumulativeProbability(-Math.abs(difference) / standardError);
        }
    }

    private final Experiment data;
    private final String factor;
    private final String level;
    private final String other;

    PointwiseTests(Experiment data, String factor, String level, String other) {
        this.data = data;
        this.factor = factor;
        this.level = level;
        this.other = other;
    }

    /** Whether any test is significant after Bonferroni's correction. */
    static boolean anySignificant(List<Result> tests, double alpha) {
        return tests.stream().anyMatch(test -> test.pValue() < alpha / tests.size());
    }

    /** For independent curves. Each of the two levels has its own variance, as in Welch's test. */
    List<Result> betweenCurves() {
        return cells(id -> id).stream().map(this::unpaired).toList();
    }

    /** For two groups of as many subjects. */
    List<Result> betweenSubjects() {
        return cells(this::subject).stream().map(this::unpaired).toList();
    }

    /** For subjects that were each measured at every level. With two levels, these are paired t tests. */
    List<Result> withinSubjects() {
        return cells(this::subject).stream().map(this::blocked).toList();
    }

    private String subject(String id) {
        return data.traits().level(id, "subject");
    }

    private Result unpaired(Map<String, double[]> means) {
        double[] first = means.get(level);
        double[] second = means.get(other);
        return new Result(
                StatUtils.mean(first) - StatUtils.mean(second),
                Math.sqrt(StatUtils.variance(first) / first.length + StatUtils.variance(second) / second.length),
                first.length + second.length - 2);
    }

    /** The error is the interaction of subjects with all the levels. */
    private Result blocked(Map<String, double[]> means) {
        List<double[]> centred = means.values().stream()
                .map(row -> Arrays.stream(row).map(x -> x - StatUtils.mean(row)).toArray())
                .toList();
        int subjects = centred.get(0).length;
        double meanSquare = IntStream.range(0, subjects)
                        .mapToDouble(i -> StatUtils.variance(
                                centred.stream().mapToDouble(row -> row[i]).toArray()))
                        .sum()
                / (subjects - 1);
        return new Result(
                StatUtils.mean(means.get(level)) - StatUtils.mean(means.get(other)),
                Math.sqrt(2 * meanSquare / subjects),
                (subjects - 1) * (means.size() - 1));
    }

    /** For each time in order, the mean of each unit's values at each level. */
    private List<Map<String, double[]>> cells(UnaryOperator<String> unit) {
        Map<Double, Map<String, Map<String, List<Double>>>> byTime = new TreeMap<>();
        for (int i = 0; i < data.ids().size(); i++) {
            String id = data.ids().get(i);
            double[] times = data.points(i);
            double[] values = data.values(i);
            for (int j = 0; j < times.length; j++) {
                if (!Double.isNaN(values[j])) {
                    byTime.computeIfAbsent(times[j], key -> new TreeMap<>())
                            .computeIfAbsent(data.traits().level(id, factor), key -> new TreeMap<>())
                            .computeIfAbsent(unit.apply(id), key -> new ArrayList<>())
                            .add(values[j]);
                }
            }
        }
        return byTime.values().stream()
                .map(levels -> {
                    Map<String, double[]> means = new TreeMap<>();
                    levels.forEach((name, units) -> means.put(name, means(units.values())));
                    return means;
                })
                .toList();
    }

    private static double[] means(Collection<List<Double>> units) {
        return units.stream()
                .mapToDouble(values -> values.stream().mapToDouble(x -> x).sum() / values.size())
                .toArray();
    }
}
