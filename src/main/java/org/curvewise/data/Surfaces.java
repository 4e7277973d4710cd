package org.curvewise.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.numeric.Ordering;
import org.curvewise.text.Counted;

/**
 * Surfaces observed at points of a plane: images, or scattered points that may differ from surface to surface.
 *
 * <p>Surfaces keep the order in which their ids first appeared. A NaN value is unobserved: a fit predicts it.
 */
public final class Surfaces {
    private final List<String> ids;
    private final List<String> labels;

    /** For each surface, x and y in turn. Surfaces with the same points may share an array. */
    private final double[][] points;

    private final double[][] values;

    private Surfaces(List<String> ids, List<String> labels, double[][] points, double[][] values) {
        this.labels = List.copyOf(labels);
        this.ids = List.copyOf(ids);
        this.points = points;
        this.values = values;
    }

    /** Starts an empty set of surfaces. */
    public static Builder builder() {
        return new Builder();
    }

    /** Images with ids counted from 1. See {@link #images(int, int, List, double[][])}. */
    public static Surfaces images(int rows, int columns, double[][] pixels) {
        return images(
                rows,
                columns,
                IntStream.rangeClosed(1, pixels.length)
                        .mapToObj(Integer::toString)
                        .toList(),
                pixels);
    }

    /** Images, each with its top row first. The pixel in row r and column c, from 1, is at x = c, y = rows + 1 − r. */
    public static Surfaces images(int rows, int columns, List<String> ids, double[][] pixels) {
        InputException.require(rows >= 1 && columns >= 1, "an image needs at least one row and one column");
        InputException.require(
                ids.size() == pixels.length && Set.copyOf(ids).size() == ids.size(),
                "each image needs an id of its own");
        double[][] values = new double[pixels.length][];
        for (int i = 0; i < pixels.length; i++) {
            InputException.require(
                    pixels[i].length == (long) rows * columns,
                    "image '" + ids.get(i) + "' has " + Counted.of(pixels[i].length, "pixel") + ", not " + rows + " x "
                            + columns);
            InputException.require(
                    Arrays.stream(pixels[i]).noneMatch(Double::isInfinite),
                    "image '" + ids.get(i) + "' has an infinite value");
            values[i] = pixels[i].clone();
        }
        double[] grid = new double[pixels.length == 0 ? 0 : 2 * rows * columns];
        Arrays.setAll(grid, i -> i % 2 == 0 ? i / 2 % columns + 1 : rows - Math.floorDiv(i, 2 * columns));
        double[][] points = new double[pixels.length][];
        Arrays.fill(points, grid);
        return new Surfaces(ids, List.of(), points, values);
    }

    /** The number of surfaces. */
    public int size() {
        return ids.size();
    }

    /** The surfaces' ids, in order. */
    public List<String> ids() {
        return ids;
    }

    /** These surfaces, each with the name of its class, in the order of the ids. */
    public Surfaces withLabels(List<String> classes) {
        InputException.require(
                classes.size() == size(),
                (size() == 1 ? "there is " : "there are ") + Counted.of(size(), "surface") + ", but "
                        + Counted.of(classes.size(), "label"));
        return new Surfaces(ids, classes, points, values);
    }

    /** These surfaces, with the values that pass a test unobserved. */
    public Surfaces withMissing(DoublePredicate test) {
        double[][] rest = new double[size()][];
        Arrays.setAll(
                rest,
                i -> Arrays.stream(values[i])
                        .map(value -> test.test(value) ? Double.NaN : value)
                        .toArray());
        return new Surfaces(ids, labels, points, rest);
    }

    /** Each surface's class, or nothing if they have no labels. */
    public List<String> labels() {
        return labels;
    }

    /** Adds these surfaces to a fit's state. Points that are those of the surface before are not repeated. */
    public void save(FitState state) {
        IntPredicate own = i -> i == 0 || !Arrays.equals(points[i], points[i - 1]);
        state.put("data.ids", ids.toArray(String[]::new))
                .put("data.labels", labels.toArray(String[]::new))
                .put(
                        "data.lengths",
                        IntStream.range(0, size())
                                .map(i -> own.test(i) ? values[i].length : -1)
                                .toArray())
                .put(
                        "data.points",
                        IntStream.range(0, size())
                                .filter(own)
                                .mapToObj(i -> points[i])
                                .flatMapToDouble(Arrays::stream)
                                .toArray())
                .put(
                        "data.values",
                        Arrays.stream(values).flatMapToDouble(Arrays::stream).toArray());
    }

    /** The surfaces of a saved fit. */
    public static Surfaces restore(FitState state) {
        int[] lengths = state.ints("data.lengths");
        double[][] points = new double[lengths.length][];
        double[][] values = new double[lengths.length][];
        for (int i = 0, point = 0, value = 0; i < lengths.length; value += values[i++].length) {
            points[i] =
                    lengths[i] < 0 ? points[i - 1] : SavedArrays.slice(state, "data.points", point, 2L * lengths[i]);
            point += 2 * Math.max(0, lengths[i]);
            values[i] = SavedArrays.slice(state, "data.values", value, points[i].length / 2);
        }
        return new Surfaces(List.of(state.strings("data.ids")), List.of(state.strings("data.labels")), points, values);
    }

    /** One surface's points: x and y in turn. */
    public double[] points(int surface) {
        return points[surface].clone();
    }

    /** One surface's values, with NaN where unobserved. */
    public double[] values(int surface) {
        return values[surface].clone();
    }

    /** The number of observed values. */
    public long observations() {
        return Arrays.stream(values).mapToLong(each -> each.length).sum() - missing();
    }

    /** The number of unobserved values. */
    public long missing() {
        return Arrays.stream(values)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isNaN)
                .count();
    }

    @Override
    public String toString() {
        return Counted.of(size(), "surface") + " with " + observations() + " observed and "
                + Counted.of(missing(), "missing value")
                + (labels.isEmpty()
                        ? ""
                        : ", in " + Counted.of(Set.copyOf(labels).size(), "class", "classes"));
    }

    /** Collects points in any order. Each surface's are then sorted as an image's: from the top, and from the left. */
    public static final class Builder {
        private final Map<String, GrowingSurface> surfaces = new LinkedHashMap<>();

        private Builder() {}

        /** Adds one point. The coordinates must be finite, and the value finite or NaN. */
        public Builder add(String id, double x, double y, double value) {
            if (!Double.isFinite(x) || !Double.isFinite(y) || Double.isInfinite(value)) {
                throw new InputException(
                        "surface '" + id + "' has a number that is not finite at (" + x + ", " + y + ")");
            }
            surfaces.computeIfAbsent(id, key -> new GrowingSurface()).add(x + 0.0, y + 0.0, value + 0.0);
            return this;
        }

        /** The surfaces so far. */
        public Surfaces build() {
            double[][] points = new double[surfaces.size()][];
            double[][] values = new double[surfaces.size()][];
            int i = 0;
            for (GrowingSurface rows : surfaces.values()) {
                int[] order = Ordering.byKeys(rows.column(1, -1), rows.column(0, 1), rows.column(2, 1));
                double[] own = new double[2 * order.length];
                Arrays.setAll(own, k -> rows.cells[3 * order[k / 2] + k % 2]);
                points[i] = i > 0 && Arrays.equals(own, points[i - 1]) ? points[i - 1] : own;
                values[i++] = IntStream.of(order)
                        .mapToDouble(row -> rows.cells[3 * row + 2])
                        .toArray();
            }
            return new Surfaces(new ArrayList<>(surfaces.keySet()), List.of(), points, values);
        }
    }

    /** One surface's x, y and value in turn, while they are collected. */
    private static final class GrowingSurface {
        private double[] cells = new double[12];
        private int size;

        void add(double x, double y, double value) {
            if (size + 3 > cells.length) {
                cells = Arrays.copyOf(cells, size + size / 2);
            }
            cells[size++] = x;
            cells[size++] = y;
            cells[size++] = value;
        }

        double[] column(int position, double sign) {
            double[] column = new double[size / 3];
            Arrays.setAll(column, row -> sign * cells[3 * row + position]);
            return column;
        }
    }
}
