package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.BackendChoice;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Fit;
import org.curvewise.FitBuilder;
import org.curvewise.FitSummary;
import org.curvewise.SamplerBuilder;

/** One replicate of a case: its random numbers, and the marks that its fit earns. */
final class Trial {
    /** The interval score adds this many times any miss. */
    private static final double PENALTY = 2 / 0.05;

    /** Intervals of 95% have failed if fewer than this hold, and hold if this many do. */
    private static final double FAILED = 0.75;

    private static final double HELD = 0.9;

    /** A real data set is scored in so many blocks, whose spread gives the standard error. */
    private static final int BLOCKS = 12;

    final int number;
    final Random random;
    final Map<Mark, Map<Integer, DoubleSummaryStatistics>> marks = new LinkedHashMap<>();
    final List<String> warnings = new ArrayList<>();

    private final boolean alone;
    private final boolean brief;
    private int unit;

    /** What is measured of what, such as the coverage of hidden values. */
    record Mark(String target, Measure measure) {}

    Trial(Case owner, int number, boolean brief) {
        this.number = number;
        this.brief = brief;
        alone = owner.replicates() == 1;
        unit = number;
        random = new Random(new SplittableRandom(owner.name().hashCode() * 1000L + number).nextLong());
    }

    /** A model's settings, which are its defaults on one thread. */
    <B extends FitBuilder<B>> B settings(B builder) {
        return builder.threads(1).backend(BackendChoice.CPU).seed(number + 1);
    }

    <B extends SamplerBuilder<B>> B sampler(B builder) {
        return brief ? settings(builder).chains(2).warmup(100).draws(200) : settings(builder);
    }

    /** Says which curve, series or region of a real data set the next marks belong to. */
    void in(int part) {
        unit = alone ? part % BLOCKS : number;
    }

    void add(String target, Measure measure, double value) {
        marks.computeIfAbsent(new Mark(target, measure), key -> new TreeMap<>())
                .computeIfAbsent(unit, key -> new DoubleSummaryStatistics())
                .accept(value);
    }

    void add(String target, Measure measure, boolean happened) {
        add(target, measure, happened ? 1 : 0);
    }

    /** Marks an estimate against its truth. */
    void score(String target, Estimate estimate, double truth) {
        double miss = Math.max(0, Math.max(estimate.lower() - truth, truth - estimate.upper()));
        add(target, Measure.ERROR, Math.pow(estimate.mean() - truth, 2));
        add(target, Measure.SCORE, estimate.upper() - estimate.lower() + PENALTY * miss);
        add(target, Measure.COVERAGE, miss == 0);
    }

    /** Marks a function at each point, and its band as a whole. */
    void score(String target, Band band, IntToDoubleFunction truth) {
        int points = band.pointwise().size();
        IntStream.range(0, points).forEach(j -> score(target, band.pointwise().get(j), truth.applyAsDouble(j)));
        add(
                target + " band",
                Measure.COVERAGE,
                IntStream.range(0, points)
                        .allMatch(j ->
                                band.lower(j) <= truth.applyAsDouble(j) && truth.applyAsDouble(j) <= band.upper(j)));
    }

    /** Marks the fit as a whole, last of all. Its warnings are judged by how the intervals of one target did. */
    void finish(Fit fit, String judged) {
        FitSummary summary = fit.summary();
        in(0);
        double coverage = marks.getOrDefault(new Mark(judged, Measure.COVERAGE), Map.of()).values().stream()
                .mapToDouble(DoubleSummaryStatistics::getAverage)
                .average()
                .orElse(1);
        summary.warnings().stream()
                .filter(text -> !brief || !text.contains("converge"))
                .forEach(warnings::add);
        add("fit", Measure.NEEDLESS_WARNING, !warnings.isEmpty() && coverage >= HELD);
        add("fit", Measure.SILENT_FAILURE, warnings.isEmpty() && coverage < FAILED);
        add("fit", Measure.UNCONVERGED, !brief && !summary.convergence().converged());
        add("fit", Measure.SECONDS, summary.seconds());
    }
}
