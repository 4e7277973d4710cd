package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.curvewise.Band;
import org.curvewise.anova.AnovaFit;
import org.curvewise.benchmarks.Places;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;

/**
 * Two groups of real curves, or two curves of each subject.
 *
 * @param first each subject's values at even times, in the first group or under the first condition
 */
record RealExperiment(String name, boolean paired, List<double[]> first, List<double[]> second) {
    /** Ten muscles, three knee angles, the walking data and the brain scans. */
    static final int COUNT = 15;

    private static final int MUSCLES = 10;
    private static final List<String> ANGLES = List.of("first", "second", "third");
    private static final int PERMUTATIONS = 2000;

    /** A permutation test within this factor of the level has no clear conclusion. */
    private static final double NEAR = 2;

    private static RealExperiment numbered(int number) {
        if (number < MUSCLES) {
            String name = String.format(Locale.ROOT, "m%02d", number + 1);
            return of(
                    name,
                    false,
                    part(Places.table("muscles.csv.gz"), "muscle", name),
                    "group",
                    List.of("A", "B"),
                    "force");
        } else if (number < MUSCLES + ANGLES.size()) {
            String angle = ANGLES.get(number - MUSCLES);
            return of(
                    angle + " angle",
                    true,
                    part(Places.table("knees.csv.gz"), "angle", angle),
                    "move",
                    List.of("a", "b"),
                    "degrees");
        } else if (number < COUNT - 1) {
            return of("walking", true, Places.table("walking.csv.gz"), "pace", List.of("fast", "slow"), "force");
        }
        DataTable scans = part(Places.table("dti-visits.csv.gz"), "visit", "1");
        List<String> groups = scans.groups("group").keySet().stream().sorted().toList();
        return of("scans", false, scans, "group", groups, "fa");
    }

    private static DataTable part(DataTable table, String column, String value) {
        return Objects.requireNonNull(table.groups(column).get(value));
    }

    private static RealExperiment of(
            String name, boolean paired, DataTable table, String factor, List<String> levels, String value) {
        return new RealExperiment(
                name,
                paired,
                means(part(table, factor, levels.get(0)), value),
                means(part(table, factor, levels.get(1)), value));
    }

    /** The mean curve of each subject who lacks no value. */
    private static List<double[]> means(DataTable table, String value) {
        DataColumn times = table.column(value.equals("fa") ? "position" : "stance");
        Map<String, Map<Double, DoubleSummaryStatistics>> sums = new TreeMap<>();
        for (int row = 0; row < table.rows(); row++) {
            sums.computeIfAbsent(table.column("subject").text(row), key -> new TreeMap<>())
                    .computeIfAbsent(times.number(row), key -> new DoubleSummaryStatistics())
                    .accept(table.column(value).number(row));
        }
        int length = sums.values().stream().mapToInt(Map::size).max().orElseThrow();
        return sums.values().stream()
                .map(own -> own.values().stream()
                        .mapToDouble(DoubleSummaryStatistics::getAverage)
                        .toArray())
                .filter(curve -> curve.length == length && Arrays.stream(curve).allMatch(Double::isFinite))
                .toList();
    }

    /** The SDs beside the classical ones, and the conclusion beside that of a permutation test of the largest t. */
    static void asItIs(Trial trial) {
        RealExperiment real = numbered(trial.number % COUNT);
        AnovaFit fit = real.fit(1, trial);
        double[] errors = real.standardErrors();
        Band contrast = fit.effects().contrast("group", "a", "b");
        double ratio = StatUtils.percentile(
                IntStream.range(0, errors.length)
                        .mapToDouble(j -> contrast.pointwise().get(j).sd() / errors[j])
                        .toArray(),
                50);
        trial.add("contrast", Measure.SD_RATIO, ratio);
        trial.add(real.name, Measure.SD_RATIO, ratio);
        double own = real.largestT();
        double chance = IntStream.range(0, PERMUTATIONS)
                        .filter(i -> real.permuted(trial.random).largestT() >= own * (1 - 1e-9))
                        .count()
                / (double) PERMUTATIONS;
        if (chance < AnovaCases.ALPHA / NEAR || chance > AnovaCases.ALPHA * NEAR) {
            trial.add(
                    "effect",
                    chance < AnovaCases.ALPHA ? Measure.FOUND : Measure.FALSE,
                    fit.effects().leastAlpha("group") < AnovaCases.ALPHA);
        }
        trial.finish(fit, "");
    }

    /** From 6 to 10 subjects a group, at every other time. Groups are cut from the second, and pairs swap at random. */
    static void shuffled(Trial trial) {
        RealExperiment real = numbered(trial.number % COUNT);
        List<Integer> people =
                IntStream.range(0, real.second.size()).boxed().collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(people, trial.random);
        int size = Math.min(people.size(), 6 + trial.number / COUNT % 5);
        List<Integer> others = real.paired ? people.subList(0, size) : people.subList(size, 2 * size);
        AnovaFit fit = new RealExperiment(
                        real.name,
                        real.paired,
                        others.stream()
                                .map((real.paired ? real.first : real.second)::get)
                                .toList(),
                        people.subList(0, size).stream().map(real.second::get).toList())
                .permuted(trial.random)
                .fit(2, trial);
        trial.score("contrast", fit.effects().contrast("group", "a", "b"), j -> 0);
        for (String target : List.of("effect", real.name)) {
            trial.add(target, Measure.FALSE, fit.effects().leastAlpha("group") < AnovaCases.ALPHA);
        }
        trial.finish(fit, "contrast");
    }

    private RealExperiment permuted(Random random) {
        List<double[]> all = new ArrayList<>(first);
        all.addAll(second);
        if (paired) {
            IntStream.range(0, first.size())
                    .filter(i -> random.nextBoolean())
                    .forEach(i -> Collections.swap(all, i, first.size() + i));
        } else {
            Collections.shuffle(all, random);
        }
        return new RealExperiment(name, paired, all.subList(0, first.size()), all.subList(first.size(), all.size()));
    }

    private AnovaFit fit(int step, Trial trial) {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (String level : List.of("a", "b")) {
            List<double[]> group = level.equals("a") ? first : second;
            for (int i = 0; i < group.size(); i++) {
                traits.level(level + i, "group", level).level(level + i, "subject", paired ? "s" + i : level + i);
                for (int j = 0; j < group.get(i).length; j += step) {
                    curves.add(level + i, j, group.get(i)[j]);
                }
            }
        }
        return AnovaCases.fit(
                paired ? "group+(1|subject)" : "group", Experiment.of(curves.build(), traits.build()), trial);
    }

    private static double[] at(List<double[]> curves, int time) {
        return curves.stream().mapToDouble(curve -> curve[time]).toArray();
    }

    /** Those of the paired t test, or of the one with a pooled variance. */
    private double[] standardErrors() {
        return IntStream.range(0, first.get(0).length)
                .mapToDouble(j -> {
                    double[] a = at(first, j);
                    double[] b = at(second, j);
                    if (paired) {
                        return Math.sqrt(StatUtils.variance(MathArrays.ebeSubtract(a, b)) / a.length);
                    }
                    double squares = (a.length - 1) * StatUtils.variance(a) + (b.length - 1) * StatUtils.variance(b);
                    return Math.sqrt(squares / (a.length + b.length - 2) * (1.0 / a.length + 1.0 / b.length));
                })
                .toArray();
    }

    private double largestT() {
        double[] errors = standardErrors();
        return IntStream.range(0, errors.length)
                .filter(j -> errors[j] > 0)
                .mapToDouble(j -> Math.abs(StatUtils.mean(at(first, j)) - StatUtils.mean(at(second, j))) / errors[j])
                .max()
                .orElseThrow();
    }
}
