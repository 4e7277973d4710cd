package org.curvewise.observation;

import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.text.Wording;

/**
 * The few values, such as a code of −9999, that lie so far beyond all the others that no model is needed to see it.
 * Unlike a model, this finds a run of them as surely as one.
 *
 * @param below every value under this is far
 * @param above and so is every value over this
 */
public record GrossOutliers(double below, double above) {
    private static final int MOST_AT_EACH_END = 4;
    private static final int FEWEST_LEFT = 6;
    /** A value is far if it lies beyond the others by this many times their range. */
    private static final double RANGES = 8;

    /** Finds the limits, from the distinct values in rising order. */
    public static GrossOutliers among(double[] distinct) {
        int last = distinct.length - 1;
        for (int dropped = 2 * MOST_AT_EACH_END; dropped > 0; dropped--) {
            for (int low = Math.max(0, dropped - MOST_AT_EACH_END); low <= Math.min(dropped, MOST_AT_EACH_END); low++) {
                int high = last - (dropped - low);
                if (high - low + 1 >= FEWEST_LEFT) {
                    GrossOutliers limits = beyond(distinct[low], distinct[high]);
                    if ((low == 0 || limits.includes(distinct[low - 1]))
                            && (high == last || limits.includes(distinct[high + 1]))) {
                        return limits;
                    }
                }
            }
        }
        return beyond(distinct[0], distinct[last]);
    }

    private static GrossOutliers beyond(double least, double greatest) {
        double margin = RANGES * (greatest - least);
        return new GrossOutliers(least - margin, greatest + margin);
    }

    /**
     * The far values of some curves. Those that differ from each other, at a time when most values are far, are a peak
     * that the curves share, and are passed over.
     */
    public Set<ObservedValue> in(ObservedCurves data) {
        double[] counts = data.counts();
        double[] farCounts = data.sumByTime(value -> includes(value) ? 1 : 0);
        Map<Double, Long> repeats = data.values()
                .filter(this::includes)
                .boxed()
                .collect(Collectors.groupingBy(value -> value, Collectors.counting()));
        Set<ObservedValue> found = new HashSet<>();
        data.forEachValue((value, point, size) -> {
            if (includes(size) && (repeats.getOrDefault(size, 0L) > 1 || 2 * farCounts[point] <= counts[point] + 1)) {
                found.add(value);
            }
        });
        return found;
    }

    /** Whether a value is far. */
    public boolean includes(double value) {
        return value < below || value > above;
    }

    /**
     * A warning, if the lowest or the highest of some values is far from all others, for a model that sets none aside.
     *
     * @param owner what holds the values, such as "the series 'a'"
     */
    public static Optional<Warning> warning(String owner, Supplier<DoubleStream> values) {
        DoubleSummaryStatistics all = values.get().filter(Double::isFinite).summaryStatistics();
        return DoubleStream.of(all.getMin(), all.getMax())
                .filter(end -> isFar(
                        end,
                        values.get()
                                .filter(value -> Double.isFinite(value) && value != end)
                                .summaryStatistics()))
                .mapToObj(end -> new Warning(
                        WarningCode.KEPT_OUTLIERS,
                        "the value " + Wording.number(end) + " lies far from all others in " + owner
                                + ", and can swamp the fit. If it is an error or a code, make it missing"))
                .findFirst();
    }

    private static boolean isFar(double value, DoubleSummaryStatistics others) {
        double range = others.getMax() - others.getMin();
        return others.getCount() >= FEWEST_LEFT
                && range > 0
                && Math.max(others.getMin() - value, value - others.getMax()) > RANGES * range;
    }
}
