package org.curvewise.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.text.Counted;

/**
 * Curves observed at any times: a common grid, a grid with gaps, or times of their own.
 *
 * <p>Curves keep the order in which their ids first appeared. A curve's points are sorted by time, then by value. A
 * time may repeat. A NaN value is unobserved: a fit predicts it. A censored value stands for any beyond it.
 */
public final class Curves {
    private static final List<Censoring> SIDES = List.of(Censoring.values());

    private final List<String> ids;
    private final double[][] times;
    private final double[][] values;
    /** The ordinal of each value's {@link Censoring}, or an empty array for a curve that has none. */
    private final byte[][] sides;

    private final TimeScale timeScale;

    private Curves(List<String> ids, double[][] times, double[][] values, byte[][] sides, TimeScale timeScale) {
        this.sides = sides;
        this.ids = ids;
        this.times = times;
        this.values = values;
        this.timeScale = timeScale;
    }

    /** Starts an empty set of curves. */
    public static Builder builder() {
        return new Builder();
    }

    /** Curves on a common grid, one row of values each, with ids counted from 1. */
    public static Curves onGrid(double[] times, double[][] values) {
        Builder builder = builder();
        for (int curve = 0; curve < values.length; curve++) {
            builder.add(Integer.toString(curve + 1), times, values[curve]);
        }
        return builder.build();
    }

    /** The number of curves. */
    public int size() {
        return ids.size();
    }

    /** The curves' ids, in order. */
    public List<String> ids() {
        return ids;
    }

    /** One curve's times. */
    public double[] times(int curve) {
        return times[curve].clone();
    }

    /** One curve's values, with NaN where unobserved. */
    public double[] values(int curve) {
        return values[curve].clone();
    }

    /** Whether one of a curve's values is a limit, and which side of it the truth is on. */
    public Censoring censoring(int curve, int point) {
        Objects.checkIndex(point, values[curve].length);
        return sides[curve].length == 0 ? Censoring.NONE : SIDES.get(sides[curve][point]);
    }

    /** The number of observed values that are censored. */
    public long censored() {
        return Arrays.stream(sides)
                .mapToLong(own ->
                        IntStream.range(0, own.length).filter(j -> own[j] != 0).count())
                .sum();
    }

    /** What the times mean. */
    public TimeScale timeScale() {
        return timeScale;
    }

    /** The distinct times of all curves, observed or not, in order. */
    public double[] pooledTimes() {
        double[] all = Arrays.stream(times).flatMapToDouble(Arrays::stream).toArray();
        Arrays.sort(all);
        int distinct = 0;
        for (double time : all) {
            if (distinct == 0 || time != all[distinct - 1]) {
                all[distinct++] = time;
            }
        }
        return Arrays.copyOf(all, distinct);
    }

    /** The number of observed values. */
    public long observations() {
        return Arrays.stream(values).mapToLong(curve -> curve.length).sum() - missing();
    }

    /** The number of unobserved values. */
    public long missing() {
        long count = 0;
        for (double[] curve : values) {
            for (double value : curve) {
                count += Double.isNaN(value) ? 1 : 0;
            }
        }
        return count;
    }

    /** Adds these curves to a fit's state. */
    public void save(FitState state) {
        state.put("data.ids", ids.toArray(String[]::new))
                .put("data.time_scale", new String[] {timeScale.name()})
                .put(
                        "data.lengths",
                        Arrays.stream(times).mapToInt(curve -> curve.length).toArray())
                .put(
                        "data.times",
                        Arrays.stream(times).flatMapToDouble(Arrays::stream).toArray())
                .put(
                        "data.values",
                        Arrays.stream(values).flatMapToDouble(Arrays::stream).toArray());
        if (censored() > 0) {
            state.put(
                    "data.censoring",
                    IntStream.range(0, size())
                            .flatMap(curve -> IntStream.range(0, values[curve].length)
                                    .map(j -> censoring(curve, j).ordinal()))
                            .toArray());
        }
    }

    /** The curves of a saved fit. */
    public static Curves restore(FitState state) {
        int[] lengths = state.ints("data.lengths");
        double[][] times = new double[lengths.length][];
        double[][] values = new double[lengths.length][];
        int[] saved = state.has("data.censoring") ? state.ints("data.censoring") : new int[0];
        byte[][] sides = new byte[lengths.length][];
        for (int curve = 0, at = 0; curve < lengths.length; at += lengths[curve++]) {
            sides[curve] = new byte[saved.length == 0 ? 0 : lengths[curve]];
            for (int j = 0; j < sides[curve].length; j++) {
                sides[curve][j] = (byte) saved[at + j];
            }
            times[curve] = SavedArrays.slice(state, "data.times", at, lengths[curve]);
            values[curve] = SavedArrays.slice(state, "data.values", at, lengths[curve]);
        }
        TimeScale scale = TimeScale.valueOf(state.strings("data.time_scale")[0]);
        return new Curves(List.of(state.strings("data.ids")), times, values, sides, scale);
    }

    @Override
    public String toString() {
        return Counted.of(size(), "curve") + " with " + observations() + " observed and "
                + Counted.of(missing(), "missing value");
    }

    /** Collects points in any order. */
    public static final class Builder {
        private final Map<String, GrowingCurve> curves = new LinkedHashMap<>();
        private TimeScale timeScale = TimeScale.NUMBER;

        private Builder() {}

        /** Says what the times mean. The default is plain numbers. */
        public Builder timeScale(TimeScale value) {
            timeScale = value;
            return this;
        }

        /** Adds one point. The time must be finite, and the value finite or NaN. */
        public Builder add(String id, double time, double value) {
            return add(id, time, value, Censoring.NONE);
        }

        /** Adds one point, whose value may be only known to lie at or beyond the one that is given. */
        public Builder add(String id, double time, double value, Censoring censoring) {
            if (Double.isNaN(value) && censoring != Censoring.NONE) {
                throw new InputException("curve '" + id + "' has a censored value without a limit at time " + time);
            }
            if (!Double.isFinite(time)) {
                throw new InputException("curve '" + id + "' has a time that is not finite: " + time);
            }
            if (Double.isInfinite(value)) {
                throw new InputException("curve '" + id + "' has an infinite value at time " + time);
            }
            // Adding zero turns -0.0 into 0.0, so that the two are one time.
            curves.computeIfAbsent(id, key -> new GrowingCurve())
                    .add(time + 0.0, value + 0.0, (byte) censoring.ordinal());
            return this;
        }

        /** Adds points to one curve. */
        public Builder add(String id, double[] times, double[] values) {
            if (times.length != values.length) {
                throw new InputException("curve '" + id + "' has " + Counted.of(times.length, "time") + " but "
                        + Counted.of(values.length, "value"));
            }
            for (int i = 0; i < times.length; i++) {
                add(id, times[i], values[i]);
            }
            return this;
        }

        /** The curves so far. */
        public Curves build() {
            List<GrowingCurve> all = new ArrayList<>(curves.values());
            double[][] times = new double[all.size()][];
            double[][] values = new double[all.size()][];
            byte[][] sides = new byte[all.size()][];
            for (int curve = 0; curve < all.size(); curve++) {
                GrowingCurve points = all.get(curve);
                points.sort();
                times[curve] = Arrays.copyOf(points.times, points.size);
                values[curve] = Arrays.copyOf(points.values, points.size);
                sides[curve] = Arrays.copyOf(points.sides, points.isCensored ? points.size : 0);
            }
            return new Curves(List.copyOf(curves.keySet()), times, values, sides, timeScale);
        }
    }

    /** One curve's points while they are collected. */
    private static final class GrowingCurve {
        private double[] times = new double[4];
        private double[] values = new double[4];
        private byte[] sides = new byte[4];
        private int size;
        private boolean isCensored;
        private boolean increasing = true;

        void add(double time, double value, byte side) {
            if (size == times.length) {
                times = Arrays.copyOf(times, size + size / 2 + 1);
                values = Arrays.copyOf(values, times.length);
                sides = Arrays.copyOf(sides, times.length);
            }
            increasing &= size == 0 || time > times[size - 1];
            isCensored |= side != 0;
            sides[size] = side;
            times[size] = time;
            values[size++] = value;
        }

        void sort() {
            if (increasing) {
                return;
            }
            int[] order = IntStream.range(0, size)
                    .boxed()
                    .sorted(Comparator.<Integer>comparingDouble(i -> times[i])
                            .thenComparingDouble(i -> values[i])
                            .thenComparingInt(i -> sides[i]))
                    .mapToInt(Integer::intValue)
                    .toArray();
            times = Arrays.stream(order).mapToDouble(i -> times[i]).toArray();
            values = Arrays.stream(order).mapToDouble(i -> values[i]).toArray();
            byte[] before = sides.clone();
            for (int j = 0; j < size; j++) {
                sides[j] = before[order[j]];
            }
        }
    }
}
