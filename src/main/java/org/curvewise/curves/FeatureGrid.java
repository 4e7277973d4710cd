package org.curvewise.curves;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.Link;

/**
 * Finds the features of a drawn curve from its values and derivatives at close times, between which it is taken
 * as the cubic that matches them.
 *
 * <p>Equation 31 of docs/methods/smooth.md.
 *
 * @param period that of the curves, or zero
 */
public record FeatureGrid(double[] times, double period) {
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
    public static FeatureGrid over(double[] pooled, double period, int functions) {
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

    /** The times for a window, which may reach beyond these. Only a whole period is still a circle. */
    public FeatureGrid within(Window window) {
        double[] inside = Arrays.stream(times)
                .map(time -> period > 0 ? time - period * Math.floor((time - window.from()) / period) : time)
                .filter(time -> time > window.from() && time < window.to())
                .toArray();
        return new FeatureGrid(
                Grids.union(inside, Grids.even(window.from(), window.to(), EVEN_TIMES)),
                window.length() < period ? 0 : period);
    }

    /**
     * Brings a curve's values, slopes and curvatures, each at so many times, to the data's units, by the chain rule.
     */
    public static void invert(Link link, double[] orders, int count) {
        for (int i = 0; i < count && !link.equals(Link.IDENTITY); i++) {
            double value = link.invert(orders[i]);
            double first = link.slope(orders[i]);
            double second = link.curvature(orders[i]);
            orders[2 * count + i] = first * orders[2 * count + i] + second * orders[count + i] * orders[count + i];
            orders[count + i] *= first;
            orders[i] = value;
        }
    }

    /**
     * Writes one curve's features, in the order of {@link CurveFeature}. Those of growth are NaN unless it is positive.
     *
     * @param orders its values, slopes and curvatures, {@code stride} apart, each starting with these times
     */
    public void find(double[] orders, int stride, double[] features) {
        double area = 0;
        for (int i = 1; i < times.length; i++) {
            double width = times[i] - times[i - 1];
            area += width
                    * ((orders[i - 1] + orders[i]) / 2 + width * (orders[stride + i - 1] - orders[stride + i]) / 12);
        }
        features[CurveFeature.AREA.ordinal()] = area;
        top(orders, 0, stride, features, CurveFeature.MAXIMUM.ordinal());
        top(orders, stride, 2 * stride, features, CurveFeature.MAXIMUM_SLOPE.ordinal());
        int count = times.length;
        double[] derived = new double[2 * count];
        for (int i = 0; i < count; i++) {
            derived[i] = -orders[i];
            derived[count + i] = -orders[stride + i];
        }
        int minimum = CurveFeature.MINIMUM.ordinal();
        top(derived, 0, count, features, minimum);
        features[minimum] = -features[minimum];
        if (features[minimum] > 0) {
            growth(orders, stride, derived, features);
        } else {
            Arrays.fill(features, CurveFeature.MAXIMUM_GROWTH_RATE.ordinal(), CurveFeature.ALL.size(), Double.NaN);
        }
    }

    /**
     * Writes the greatest slope of the logarithm, and the time at which its tangent there meets the logarithm's first
     * value (Zwietering et al., 1990). A curve that never grows lags to the end.
     */
    private void growth(double[] orders, int stride, double[] rates, double[] features) {
        int count = times.length;
        for (int i = 0; i < count; i++) {
            rates[i] = orders[stride + i] / orders[i];
            rates[count + i] = orders[2 * stride + i] / orders[i] - rates[i] * rates[i];
        }
        int rate = CurveFeature.MAXIMUM_GROWTH_RATE.ordinal();
        int lag = CurveFeature.LAG.ordinal();
        top(rates, 0, count, features, rate);
        // The tangent touches the logarithm so closely that the last time before its point serves as well.
        int touching = Grids.floor(times, features[lag]);
        double met = times[touching] - Math.log(orders[touching] / orders[0]) / features[rate];
        features[lag] = features[rate] > 0 ? Math.max(times[0], Math.min(times[count - 1], met)) : times[count - 1];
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
    public Estimates summarise(double[][] draws, double level) {
        return Estimates.of(
                draws.length, i -> estimate(CurveFeature.ALL.get(i).isTime() ? unwrapped(draws[i]) : draws[i], level));
    }

    /** It is all NaN if more draws lack the feature than one tail of the interval holds. */
    public static Estimate estimate(double[] draws, double level) {
        double[] known = Arrays.stream(draws).filter(Double::isFinite).toArray();
        return known.length >= draws.length * (1 + level) / 2
                ? Summaries.estimate(known, level)
                : new Estimate(Double.NaN, Double.NaN, Double.NaN, Double.NaN);
    }

    /** Times, which on a circle are each moved by whole periods to lie nearest their mean direction. */
    public double[] unwrapped(double[] draws) {
        if (period == 0) {
            return draws;
        }
        DoubleUnaryOperator angle = time -> 2 * Math.PI * (time - times[0]) / period;
        double direction = Math.atan2(
                Arrays.stream(draws)
                        .filter(Double::isFinite)
                        .map(angle)
                        .map(Math::sin)
                        .sum(),
                Arrays.stream(draws)
                        .filter(Double::isFinite)
                        .map(angle)
                        .map(Math::cos)
                        .sum());
        double centre = times[0] + period * (direction / (2 * Math.PI) + (direction < 0 ? 1 : 0));
        return Arrays.stream(draws)
                .map(time -> time - period * Math.rint((time - centre) / period))
                .toArray();
    }
}
