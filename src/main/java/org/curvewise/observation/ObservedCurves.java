package org.curvewise.observation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.fitting.Standardisation;
import org.curvewise.numeric.Grids;

/**
 * Observed values, as the algorithms see them.
 *
 * @param times the distinct times at which something was observed, in order
 * @param curves the curves in an order that depends on their content alone, so that neither ids nor the order of rows
 *     can change a result
 */
public record ObservedCurves(double[] times, List<ObservedCurve> curves) {
    /** Longer curves count as independent pieces wherever the cost is cubic in their length. */
    public static final int LONGEST_PIECE = 512;

    /** Standardised variances are kept above this, far below what doubles can resolve in data. */
    public static final double LEAST_VARIANCE = 1e-24;

    /** Of every so many curves that are cut into pieces, one may be dealt out instead. */
    private static final int DEALT_EVERY = 4;

    /** The observed values of some of the user's curves, on the scale of a transform. */
    public static ObservedCurves of(Curves data, int from, int to, Transform transform) {
        return of(data, from, to, transform, FillCodes.NONE);
    }

    /** The same, of which some codes are unobserved. */
    public static ObservedCurves of(Curves data, int from, int to, Transform transform, FillCodes codes) {
        double[][] observedTimes = new double[to - from][];
        List<ObservedCurve> curves = new ArrayList<>();
        for (int i = from; i < to; i++) {
            double[] times = data.times(i);
            double[] values = data.values(i);
            int[] indices = IntStream.range(0, values.length)
                    .filter(j -> !Double.isNaN(values[j]) && !codes.has(values[j]))
                    .toArray();
            double[] transformed = new double[indices.length];
            observedTimes[i - from] = new double[indices.length];
            for (int j = 0; j < indices.length; j++) {
                double value = values[indices[j]];
                if (!transform.accepts(value)) {
                    throw new InputException("the curve '" + data.ids().get(i) + "' has the value " + value + ", "
                            + transform.refusal());
                }
                transformed[j] = transform.apply(value);
                observedTimes[i - from][j] = times[indices[j]];
            }
            curves.add(new ObservedCurve(i, indices, new int[indices.length], transformed));
        }
        double[] pooled = Grids.union(observedTimes);
        for (ObservedCurve curve : curves) {
            Arrays.setAll(curve.points(), j -> Arrays.binarySearch(pooled, observedTimes[curve.source() - from][j]));
        }
        curves.sort(Comparator.comparing(ObservedCurve::points, Arrays::compare)
                .thenComparing(ObservedCurve::values, Arrays::compare));
        return new ObservedCurves(pooled, curves);
    }

    /** The curves that have a value besides the given ones, without those. */
    public ObservedCurves without(Set<ObservedValue> values) {
        return withAllCurvesWithout(values).withoutEmpty();
    }

    /** Every curve, without some values. */
    public ObservedCurves withAllCurvesWithout(Set<ObservedValue> values) {
        if (values.isEmpty()) {
            return this;
        }
        List<ObservedCurve> kept = curves.stream()
                .map(curve ->
                        curve.select(IntStream.range(0, curve.length()).filter(j -> !values.contains(curve.value(j)))))
                .toList();
        return new ObservedCurves(times, kept).withoutUnusedTimes();
    }

    /** The same curves, with only the pooled times at which they have values. */
    public ObservedCurves withoutUnusedTimes() {
        double[] counts = counts();
        int[] used = IntStream.range(0, times.length).filter(i -> counts[i] > 0).toArray();
        return used.length == times.length
                ? this
                : new ObservedCurves(
                        Arrays.stream(used).mapToDouble(i -> times[i]).toArray(),
                        curves.stream()
                                .map(curve -> new ObservedCurve(
                                        curve.source(),
                                        curve.indices(),
                                        Arrays.stream(curve.points())
                                                .map(point -> Arrays.binarySearch(used, point))
                                                .toArray(),
                                        curve.values(),
                                        curve.sites()))
                                .toList());
    }

    /** Every value. */
    public DoubleStream values() {
        return curves.stream().flatMapToDouble(curve -> Arrays.stream(curve.values()));
    }

    /** Hears of one value: where it is in the user's data, its time's position among the pooled ones, and its size. */
    public interface ValueVisitor {
        void visit(ObservedValue value, int point, double size);
    }

    public void forEachValue(ValueVisitor visitor) {
        for (ObservedCurve curve : curves) {
            for (int j = 0; j < curve.length(); j++) {
                visitor.visit(curve.value(j), curve.points()[j], curve.values()[j]);
            }
        }
    }

    public ObservedCurves standardised(Standardisation units) {
        double[] level = new double[times.length];
        Arrays.fill(level, units.centre());
        return minus(level, units.sd());
    }

    /** The curves that have a value. */
    public ObservedCurves withoutEmpty() {
        return new ObservedCurves(
                times, curves.stream().filter(curve -> curve.length() > 0).toList());
    }

    /** The values less a function, given at each of the pooled times, and then divided by a standard deviation. */
    public ObservedCurves minus(double[] function, double sd) {
        return map((point, value) -> value - function[point]).dividedBy((curve, j) -> sd);
    }

    /** Each value over a number of its own, with the errors of working values scaled alike. */
    public ObservedCurves dividedBy(EachValue divisor) {
        return mapEach((curve, j) -> curve.values()[j] / divisor.at(curve, j))
                .withSites(curve -> curve.sites().dividedBy(j -> divisor.at(curve, j)));
    }

    /** The same values, with other sites. */
    public ObservedCurves withSites(Function<ObservedCurve, Sites> sites) {
        return new ObservedCurves(
                times,
                curves.stream()
                        .map(curve -> new ObservedCurve(
                                curve.source(), curve.indices(), curve.points(), curve.values(), sites.apply(curve)))
                        .toList());
    }

    /** Whether any value is a working one. */
    public boolean hasSites() {
        return curves.stream().anyMatch(curve -> !curve.sites().isEmpty());
    }

    /** Every curve, with only the values that were measured, and the same pooled times. */
    public ObservedCurves measured() {
        return !hasSites()
                ? this
                : new ObservedCurves(
                                times,
                                curves.stream()
                                        .map(curve -> curve.select(IntStream.range(0, curve.length())
                                                .filter(j -> curve.sites().variance(j) == 0)))
                                        .toList())
                        .withSites(curve -> Sites.NONE);
    }

    /** Gives a new value, from an old one and the position of its time among the pooled ones. */
    public interface ValueMap {
        double apply(int point, double value);
    }

    public ObservedCurves map(ValueMap function) {
        return mapEach((curve, j) -> function.apply(curve.points()[j], curve.values()[j]));
    }

    /** Gives a number for the value at some position in a curve. */
    public interface EachValue {
        double at(ObservedCurve curve, int position);
    }

    public ObservedCurves mapEach(EachValue function) {
        List<ObservedCurve> changed = new ArrayList<>();
        for (ObservedCurve curve : curves) {
            double[] values = new double[curve.length()];
            Arrays.setAll(values, j -> function.at(curve, j));
            changed.add(new ObservedCurve(curve.source(), curve.indices(), curve.points(), values, curve.sites()));
        }
        return new ObservedCurves(times, changed);
    }

    /** At most so many of the curves, evenly spread. */
    public ObservedCurves spread(int most) {
        return new ObservedCurves(
                        times,
                        Arrays.stream(Grids.spread(curves.size(), most))
                                .mapToObj(curves::get)
                                .toList())
                .withoutUnusedTimes();
    }

    /** The curves with at most so many values each, evenly spread. */
    public ObservedCurves thinnedTo(int longest) {
        return new ObservedCurves(
                times,
                curves.stream()
                        .map(curve -> curve.select(Arrays.stream(Grids.spread(curve.length(), longest))))
                        .toList());
    }

    /**
     * The curves cut into consecutive pieces of at most the given length.
     *
     * @param dealSome whether to deal some curves' values out to their pieces in turn, so that those show slow changes
     */
    public ObservedCurves inPieces(int longest, boolean dealSome) {
        List<ObservedCurve> pieces = new ArrayList<>();
        for (int i = 0; i < curves.size(); i++) {
            ObservedCurve curve = curves.get(i);
            long length = curve.length();
            int count = (int) ((length + longest - 1) / longest);
            for (int piece = 0; piece < count; piece++) {
                pieces.add(curve.select(
                        dealSome && i % DEALT_EVERY == 1
                                ? IntStream.iterate(piece, j -> j < length, j -> j + count)
                                : IntStream.range(
                                        (int) (piece * length / count), (int) ((piece + 1) * length / count))));
            }
        }
        return new ObservedCurves(times, pieces);
    }

    public long observations() {
        return curves.stream().mapToLong(ObservedCurve::length).sum();
    }

    /** The lower quartile of the steps between successive times within curves, or 0 if no curve has two. */
    public double typicalStep() {
        double[] steps = curves.stream()
                .flatMapToDouble(curve -> IntStream.range(1, curve.length())
                        .mapToDouble(j -> times[curve.points()[j]] - times[curve.points()[j - 1]]))
                .filter(step -> step > 0)
                .sorted()
                .toArray();
        return steps.length == 0 ? 0 : steps[steps.length / 4];
    }

    /** The number of values at each time. */
    public double[] counts() {
        return sumByTime(value -> 1);
    }

    /** The number of measured values that those at each time are worth, where their noise has the given SDs. */
    public double[] worth(double[] noiseSds) {
        return mapEach((curve, j) -> 1 / (1 + curve.sites().variance(j) / Math.pow(noiseSds[curve.points()[j]], 2)))
                .sumByTime(share -> share);
    }

    /** The sum of a function of the values at each time. */
    public double[] sumByTime(DoubleUnaryOperator function) {
        double[] sums = new double[times.length];
        for (ObservedCurve curve : curves) {
            for (int j = 0; j < curve.length(); j++) {
                sums[curve.points()[j]] += function.applyAsDouble(curve.values()[j]);
            }
        }
        return sums;
    }

    /** The average of a function of the values. */
    public double average(DoubleUnaryOperator function) {
        return Arrays.stream(sumByTime(function)).sum() / observations();
    }
}
