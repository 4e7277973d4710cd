package org.curvewise.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.text.Counted;

/**
 * Several series, observed together at values of one or more predictors, such as time.
 *
 * <p>A row is one joint observation. Rows are sorted by their predictors, which may repeat. A NaN is unobserved.
 */
public final class Series {
    private final List<String> ids;
    private final List<Predictor> predictors;

    /** The predictors of each row, and then its values. */
    private final double[][] rows;

    /** A predictor's name, and whether its values are numbers or dates. */
    public record Predictor(String name, TimeScale scale) {}

    private Series(List<String> ids, List<Predictor> predictors, double[][] rows) {
        this.ids = ids;
        this.predictors = predictors;
        this.rows = rows;
    }

    /** Starts some series of one numeric predictor, named {@code time}. */
    public static Builder builder(List<String> ids) {
        return builder(ids, List.of(new Predictor("time", TimeScale.NUMBER)));
    }

    /** Starts some series of the given predictors. */
    public static Builder builder(List<String> ids, List<Predictor> predictors) {
        return new Builder(ids, predictors);
    }

    /** The series' names. */
    public List<String> ids() {
        return ids;
    }

    /** The predictors. */
    public List<Predictor> predictors() {
        return predictors;
    }

    /** The number of rows. */
    public int rows() {
        return rows.length;
    }

    /** One row's predictors. */
    public double[] point(int row) {
        return Arrays.copyOf(rows[row], predictors.size());
    }

    /** The distinct points, one after another. */
    public double[] points() {
        return IntStream.range(0, rows.length)
                .filter(row -> row == 0 || !Arrays.equals(point(row), point(row - 1)))
                .boxed()
                .flatMapToDouble(row -> Arrays.stream(point(row)))
                .toArray();
    }

    /** One series' value in a row, or NaN. */
    public double value(int row, int series) {
        return rows[row][predictors.size() + series];
    }

    /** Adds these series to a fit's state. */
    public void save(FitState state) {
        state.put("data.ids", ids.toArray(String[]::new))
                .put("data.predictors", predictors.stream().map(Predictor::name).toArray(String[]::new))
                .put(
                        "data.scales",
                        predictors.stream()
                                .map(predictor -> predictor.scale().name())
                                .toArray(String[]::new))
                .put(
                        "data.rows",
                        Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
    }

    /** The series of a saved fit. */
    public static Series restore(FitState state) {
        List<String> ids = List.of(state.strings("data.ids"));
        String[] names = state.strings("data.predictors");
        double[] flat = state.doubles("data.rows");
        int width = names.length + ids.size();
        return new Series(
                ids,
                IntStream.range(0, names.length)
                        .mapToObj(i -> new Predictor(names[i], TimeScale.valueOf(state.strings("data.scales")[i])))
                        .toList(),
                IntStream.range(0, flat.length / width)
                        .mapToObj(row -> Arrays.copyOfRange(flat, row * width, (row + 1) * width))
                        .toArray(double[][]::new));
    }

    @Override
    public String toString() {
        return ids.size() + " series in " + Counted.of(rows(), "row") + ", over "
                + predictors.stream().map(Predictor::name).toList();
    }

    /** Collects rows in any order. */
    public static final class Builder {
        private final List<String> ids;
        private final List<Predictor> predictors;
        private final List<double[]> rows = new ArrayList<>();

        private Builder(List<String> ids, List<Predictor> predictors) {
            InputException.require(
                    !ids.isEmpty() && !predictors.isEmpty(), "there must be at least one series and one predictor");
            Set<String> seen = new HashSet<>();
            ids.forEach(id -> InputException.require(seen.add(id), "two series are named '" + id + "'; rename one"));
            this.ids = List.copyOf(ids);
            this.predictors = List.copyOf(predictors);
        }

        /** Adds a row at a value of the only predictor. */
        public Builder add(double time, double... values) {
            return add(new double[] {time}, values);
        }

        /** Adds a row. The predictors must be finite, and each value finite or NaN. */
        public Builder add(double[] point, double[] values) {
            InputException.require(
                    point.length == predictors.size() && values.length == ids.size(),
                    "a row needs " + Counted.of(predictors.size(), "predictor") + " and "
                            + Counted.of(ids.size(), "value"));
            if (!Arrays.stream(point).allMatch(Double::isFinite)
                    || Arrays.stream(values).anyMatch(Double::isInfinite)) {
                throw new InputException("the row at " + Arrays.toString(point) + " has a number that is not finite");
            }
            rows.add(DoubleStream.concat(Arrays.stream(point), Arrays.stream(values))
                    .map(value -> value + 0.0)
                    .toArray());
            return this;
        }

        /** The series so far. */
        public Series build() {
            return new Series(
                    ids, predictors, rows.stream().sorted(Arrays::compare).toArray(double[][]::new));
        }
    }
}
