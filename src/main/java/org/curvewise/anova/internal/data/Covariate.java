package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.curvewise.InputException;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.fitting.Standardisation;
import org.curvewise.observation.places.PooledPoints;

/** A covariate, standardised by the mean and SD of all its values. It may change along each curve. */
public final class Covariate {
    private final double[] given;
    private final Standardisation units;

    /** Each curve's average. */
    private final double[] averages;

    /**
     * The pooled points at which each curve has a value, in order, and those values. Both are empty if it is constant.
     */
    private final int[][] points;

    private final double[][] values;

    private Covariate(String name, double[][] byCurve, int[][] points) {
        this.points = points;
        given = Arrays.stream(byCurve).flatMapToDouble(Arrays::stream).toArray();
        InputException.require(
                Arrays.stream(given).anyMatch(value -> value != given[0]),
                "the covariate '" + name + "' is the same for every curve");
        Standardisation own = Standardisation.of(() -> Arrays.stream(given));
        units = own;
        values = Arrays.stream(byCurve)
                .map(curve -> Arrays.stream(curve).map(own::standard).toArray())
                .toArray(double[][]::new);
        averages = Arrays.stream(values)
                .mapToDouble(curve -> Arrays.stream(curve).average().orElse(0))
                .toArray();
    }

    /** One that has a single value for each of some curves. */
    public static Covariate of(String name, List<String> ids, Traits traits) {
        return new Covariate(
                name,
                ids.stream()
                        .map(id -> new double[] {traits.covariate(id, name)})
                        .toArray(double[][]::new),
                new int[0][]);
    }

    /** One of either kind, on an experiment's curves in the order of some ids. */
    public static Covariate of(String name, List<String> ids, Experiment data) {
        if (!data.varyingCovariates().contains(name)) {
            return of(name, ids, data.traits());
        }
        Map<String, Integer> positions = new HashMap<>();
        data.ids().forEach(id -> positions.put(id, positions.size()));
        List<Integer> order =
                ids.stream().map(id -> positions.getOrDefault(id, -1)).toList();
        List<int[]> pooled = PooledPoints.of(
                        data.coordinates(), order.stream().map(data::points).toList())
                .positions();
        int[][] points = new int[ids.size()][];
        double[][] values = new double[ids.size()][];
        for (int curve = 0; curve < ids.size(); curve++) {
            double[] own = data.covariate(name, order.get(curve));
            Map<Integer, Double> known = new TreeMap<>();
            for (int j = 0; j < own.length; j++) {
                if (!Double.isNaN(own[j])) {
                    known.put(pooled.get(curve)[j], own[j]);
                }
            }
            points[curve] = known.keySet().stream().mapToInt(point -> point).toArray();
            values[curve] = known.values().stream().mapToDouble(value -> value).toArray();
        }
        return new Covariate(name, values, points);
    }

    /** Whether it changes from point to point. */
    public boolean varies() {
        return points.length > 0;
    }

    /** Its value at a pooled point of a curve. Where that is unknown, it is the curve's average. */
    public double at(int curve, int point) {
        int found = varies() ? Arrays.binarySearch(points[curve], point) : -1;
        return found < 0 ? averages[curve] : values[curve][found];
    }

    /** Each curve's value, or its average. */
    public double[] ofCurves() {
        return averages.clone();
    }

    /** Its values as the user gave them, curve by curve. */
    public double[] given() {
        return given.clone();
    }

    /** Its standard deviation in the user's units. */
    public double sd() {
        return units.sd();
    }
}
