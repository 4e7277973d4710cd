package org.curvewise.anova.internal.results;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.curves.Window;
import org.curvewise.numeric.Grids;
import org.curvewise.text.Phrase;

/** Averages over time of functions that are known at some times, and straight between them. */
public final class Averages {
    private Averages() {}

    /** The weight of each point in the average over a window. On a line, the window must lie among the points. */
    public static double[] weights(Locations points, Window window) {
        double[] times = points.coordinates();
        double period = points.domain().period();
        NavigableMap<Double, Integer> known = new TreeMap<>();
        for (int point = 0; point < times.length; point++) {
            double turns = period > 0 ? Math.floor((times[point] - window.from()) / period) : 0;
            for (int turn = -1; turn <= 1; turn++) {
                known.put(times[point] + (turn - turns) * period, point);
            }
        }
        double[] weights = new double[times.length];
        known.headMap(known.lastKey(), false).forEach((left, point) -> {
            Map.Entry<Double, Integer> right = Objects.requireNonNull(known.higherEntry(left));
            double from = Math.max(left, window.from());
            double to = Math.min(right.getKey(), window.to());
            if (to > from) {
                double toward = ((from + to) / 2 - left) / (right.getKey() - left);
                weights[point] += (1 - toward) * (to - from) / window.length();
                weights[right.getValue()] += toward * (to - from) / window.length();
            }
        });
        return weights;
    }

    /** The part of a window that lies among some points, or all of it on a circle. */
    public static Window clipped(Locations points, Window window) {
        double[] times = Grids.union(points.coordinates());
        window.requireOverlap(times, points.domain(), points.timeScale());
        return points.domain().period() > 0
                ? window
                : new Window(Math.max(window.from(), times[0]), Math.min(window.to(), times[times.length - 1]));
    }

    /** The warning that a window is cut to some points, if it is. */
    public static Optional<Warning> warningOf(Locations points, Window window) {
        return Optional.of(clipped(points, window))
                .filter(known -> !known.equals(window))
                .map(known -> Phrase.setting("window")
                        .then(" reaches beyond the data, so averages and features describe the times "
                                + known.describe(points.timeScale()))
                        .as(WarningCode.EXTRAPOLATION));
    }

    /** Each draw's weighted sum. */
    public static double[] of(double[][] draws, double[] weights) {
        int[] counted = IntStream.range(0, weights.length)
                .filter(point -> weights[point] != 0)
                .toArray();
        double[] sums = new double[draws.length];
        for (int draw = 0; draw < sums.length; draw++) {
            for (int point : counted) {
                sums[draw] += weights[point] * draws[draw][point];
            }
        }
        return sums;
    }

    /**
     * The least α at which the interval of level 1 − α of some draws leaves out zero. It is at least one draw's share.
     */
    static double alpha(double[] draws) {
        long above = Arrays.stream(draws).filter(draw -> draw >= 0).count();
        long below = Arrays.stream(draws).filter(draw -> draw <= 0).count();
        return Math.min(1, Math.max(1.0, 2 * Math.min(above, below)) / draws.length);
    }
}
