package org.curvewise.observation;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.text.Phrase;

/** Finds the exact zeros that some sources put before a series begins, or after it ends, in place of empty cells. */
public final class ZeroRuns {
    private static final int SHORTEST = 5;

    /** A run must be less likely than this, given the share of zeros in the rest. */
    private static final double CHANCE = 1e-4;

    /** Values with fewer distinct sizes are states, of which zero is one. */
    private static final int FEWEST_SIZES = 6;
    /** Zero is a value like any other if it is this share of what lies outside the curves' runs. */
    private static final double ORDINARY = 0.01;

    private ZeroRuns() {}

    /**
     * A run at one end of a series.
     *
     * @param abrupt whether the value next to it is already of a usual size, as it is not when a curve rises from zero
     * @param alone whether the series has no other zero
     */
    public record Run(int series, boolean atStart, int length, boolean abrupt, boolean alone) {}

    /** The runs of some series, each of whose values are in the order of time. */
    public static List<Run> of(int count, IntFunction<double[]> series) {
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    double[] values = Arrays.stream(series.apply(i))
                            .filter(Double::isFinite)
                            .toArray();
                    return at(i, values, true).or(() -> at(i, values, false));
                })
                .flatMap(Optional::stream)
                .toList();
    }

    /** Those of curves. Zeros are real if a curve rises from them gradually, or if they are common. */
    public static List<Run> ofCurves(int count, IntFunction<double[]> curves) {
        List<Run> runs = of(count, curves);
        DoubleSummaryStatistics zeros = IntStream.range(0, runs.isEmpty() ? 0 : count)
                .mapToObj(curves)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .map(value -> value == 0 ? 1 : 0)
                .summaryStatistics();
        long inRuns = runs.stream().mapToLong(Run::length).sum();
        return 2 * runs.size() > count || zeros.getSum() - inRuns > ORDINARY * (zeros.getCount() - inRuns)
                ? List.of()
                : runs.stream().filter(Run::abrupt).toList();
    }

    private static Optional<Run> at(int series, double[] values, boolean start) {
        int length = 0;
        while (length < values.length && values[start ? length : values.length - 1 - length] == 0) {
            length++;
        }
        if (length < SHORTEST || length == values.length) {
            return Optional.empty();
        }
        double[] sizes = Arrays.stream(values, start ? length : 0, start ? values.length : values.length - length)
                .map(Math::abs)
                .toArray();
        double next = sizes[start ? 0 : sizes.length - 1];
        double share = (Arrays.stream(sizes).filter(size -> size == 0).count() + 1.0) / (sizes.length + 2);
        Arrays.sort(sizes);
        return Optional.of(new Run(series, start, length, next >= sizes[sizes.length / 2] / 2, sizes[0] > 0))
                .filter(run -> Math.pow(share, run.length) < CHANCE
                        && Arrays.stream(sizes).distinct().count() >= FEWEST_SIZES);
    }

    /** The warning about some runs, if there are any. The kind is "series" or "curve". */
    public static Optional<Warning> warning(List<Run> runs, List<String> ids, String kind) {
        return runs.stream()
                .findFirst()
                .map(run -> Phrase.of(
                                "the " + kind + " '" + ids.get(run.series) + "' " + (run.atStart ? "starts" : "ends")
                                        + " with " + run.length + " zeros"
                                        + (runs.size() > 1 ? ", and " + (runs.size() - 1) + " more have such runs" : "")
                                        + ". If they only say that it had " + (run.atStart ? "not begun" : "ended")
                                        + ", they spoil its mean and its variance: make them empty")
                        .then(Phrase.of(", or give 0 to ").then(Phrase.NA).onlyIf(run.alone))
                        .as(WarningCode.ZERO_RUN));
    }
}
