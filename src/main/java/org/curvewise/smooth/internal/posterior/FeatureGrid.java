package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.Estimates;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;

/**
 * Finds the features of a drawn curve from its values and derivatives at close times, between which it is taken
 * as the cubic that matches them.
 *
 * <p>Equation 31 of docs/methods/smooth.md.
 *
 * @param period that of the curves, or zero
 */
record FeatureGrid(double[] times, double period) {
    private static final int EVEN_TIMES = 81;
    /** Pooled times are thinned to so many for each function that makes up a curve, within these bounds. */
    private static final int POOLED_EACH = 4;

    private static final int THINNED_LEAST = 400;
    private static final int THINNED_MOST = 2048;
    /** The intervals between fewer pooled times than this are halved, as often as it takes. */
    private static final int FEWEST_POOLED = 60;

    /**
     * The times for curves that were fitted at some pooled times: those, more between them, and even ones.
     *
     * @param functions how many functions make up a curve, which tells how fine its detail can be
     */
    static FeatureGrid over(double[] pooled, double period, int functions) {
        double first = pooled[0];
        double last = period > 0 ? first + period : pooled[pooled.length - 1];
        double[] times = Grids.thin(
                Grids.union(Arrays.stream(pooled)
                        .map(time -> time > last ? first + (time - first) % period : time)
                        .toArray()),
                Math.max(THINNED_LEAST, Math.min(THINNED_MOST, POOLED_EACH * functions)));
        while (times.length < FEWEST_POOLED) {
            double[] coarse = times;
            times = Grids.union(
                    coarse,
                    IntStream.range(1, coarse.length)
                            .mapToDouble(i -> (coarse[i - 1] + coarse[i]) / 2)
                            .toArray());
            if (times.length == coarse.length) {
                break;
            }
        }
        return new FeatureGrid(Grids.union(times, Grids.even(first, last, EVEN_TIMES)), period);
    }

    /**
     * Writes one curve's features, in the public order: the area, the maximum and its time, and then the
     * steepest rise and its time.
     *
     * @param orders its values, slopes and curvatures, {@code stride} apart, each starting with these times
     */
    void find(double[] orders, int stride, double[] features) {
        double area = 0;
        for (int i = 1; i < times.length; i++) {
            double width = times[i] - times[i - 1];
            area += width
                    * ((orders[i - 1] + orders[i]) / 2 + width * (orders[stride + i - 1] - orders[stride + i]) / 12);
        }
        features[0] = area;
        top(orders, 0, stride, features, 1);
        top(orders, stride, 2 * stride, features, 3);
    }

    /** Writes a maximum, and then its time. */
    private void top(double[] orders, int values, int slopes, double[] features, int at) {
        double best = orders[values];
        double time = times[0];
        for (int i = 1; i < times.length; i++) {
            double rise = orders[slopes + i - 1];
            double fall = orders[slopes + i];
            if (orders[values + i] > best) {
                best = orders[values + i];
                time = times[i];
            }
            if (rise > 0 && fall < 0) {
                double width = times[i] - times[i - 1];
                double left = orders[values + i - 1];
                double u = summit(rise, fall, (orders[values + i] - left) / width);
                double value = left
                        + u * u * (3 - 2 * u) * (orders[values + i] - left)
                        + width * u * (1 - u) * ((1 - u) * rise - u * fall);
                if (value > best) {
                    best = value;
                    time = times[i - 1] + u * width;
                }
            }
        }
        features[at] = best;
        features[at + 1] = time;
    }

    /** The share of an interval at which a cubic peaks, given its slope at each end and its mean slope. */
    private static double summit(double rise, double fall, double meanSlope) {
        // The slope is rise + 2·linear·u + square·u², and this form of its root holds when the square is zero.
        double square = 3 * (rise + fall - 2 * meanSlope);
        double linear = (fall - rise - square) / 2;
        return Math.min(1, rise / (Math.sqrt(Math.max(0, linear * linear - square * rise)) - linear));
    }

    /** The estimates of one curve's features, from draws by feature and then by draw. */
    Estimates summarise(double[][] draws, double level) {
        return Estimates.of(
                draws.length,
                i -> Summaries.estimate(period > 0 && (i == 2 || i == 4) ? unwrapped(draws[i]) : draws[i], level));
    }

    /** Times on a circle, each moved by whole periods to lie nearest their mean direction. */
    private double[] unwrapped(double[] draws) {
        DoubleUnaryOperator angle = time -> 2 * Math.PI * (time - times[0]) / period;
        double direction = Math.atan2(
                Arrays.stream(draws).map(angle).map(Math::sin).sum(),
                Arrays.stream(draws).map(angle).map(Math::cos).sum());
        double centre = times[0] + period * (direction / (2 * Math.PI) + (direction < 0 ? 1 : 0));
        return Arrays.stream(draws)
                .map(time -> time - period * Math.rint((time - centre) / period))
                .toArray();
    }
}
