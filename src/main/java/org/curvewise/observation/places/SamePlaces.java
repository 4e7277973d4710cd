package org.curvewise.observation.places;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.TimeScale;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.text.Counted;

/**
 * Gives one spelling to a place or a time that the data write in two ways: as longitudes a whole turn apart, or in
 * single and double precision. Each method returns its data if there is none, and otherwise makes a note.
 */
public final class SamePlaces {
    private static final double TURN = 360;

    private SamePlaces() {}

    public static Curves merged(Curves data, Consumer<String> notes) {
        return times(all(data.size(), data::times), data.timeScale(), notes)
                .map(times -> curves(data.ids(), times, data::values, data::censoring))
                .orElse(data);
    }

    public static Surfaces merged(Surfaces data, Consumer<String> notes) {
        return merged(2, all(data.size(), data::points), List.of(), notes)
                .map(points -> surfaces(data.ids(), points, data::values))
                .map(merged -> data.labels().isEmpty() ? merged : merged.withLabels(data.labels()))
                .orElse(data);
    }

    public static Experiment merged(Experiment data, boolean onGlobe, Consumer<String> notes) {
        List<double[]> points = all(data.ids().size(), data::points);
        Optional<List<double[]>> moved = data.coordinates() == 1
                ? times(points, data.timeScale(), notes)
                : merged(2, points, onGlobe ? inOneTurn(points, data::values) : List.of(), notes);
        return moved.map(places -> at(places, data)).orElse(data);
    }

    private static Experiment at(List<double[]> points, Experiment data) {
        List<String> ids = data.ids();
        boolean curves = data.coordinates() == 1;
        Experiment moved = curves
                ? Experiment.of(curves(ids, points, data::values, data::censoring), data.traits())
                : Experiment.of(surfaces(ids, points, data::values), data.traits());
        for (String name : data.varyingCovariates()) {
            IntFunction<double[]> values = response -> data.covariate(name, response);
            moved = curves
                    ? moved.withCovariate(name, curves(ids, points, values, (curve, j) -> Censoring.NONE))
                    : moved.withCovariate(name, surfaces(ids, points, values));
        }
        return moved;
    }

    /** The times of some curves or series, if any of them change. Dates are text, and are never rounded. */
    public static Optional<List<double[]>> times(List<double[]> times, TimeScale scale, Consumer<String> notes) {
        return scale == TimeScale.NUMBER ? merged(1, times, List.of(), notes) : Optional.empty();
    }

    /** The points of each curve or map, if they become fewer, given the same in one turn of longitude or nothing. */
    private static Optional<List<double[]>> merged(
            int dimension, List<double[]> given, List<double[]> turned, Consumer<String> notes) {
        if (turned.isEmpty() && given.stream().allMatch(own -> Arrays.equals(own, given.get(0)))) {
            return Optional.empty();
        }
        PooledPoints pooled = PooledPoints.of(dimension, turned.isEmpty() ? given : turned);
        int before = turned.isEmpty()
                ? pooled.size()
                : PooledPoints.of(dimension, given).size();
        int[] chosen = new RoundedPoints(pooled, turned.isEmpty() ? 0 : TURN).representatives();
        long after = IntStream.range(0, chosen.length)
                .filter(point -> chosen[point] == point)
                .count();
        if (after == before) {
            return Optional.empty();
        }
        List<String> causes = new ArrayList<>(turned.isEmpty() ? List.of() : List.of("360 degrees of longitude"));
        if (after < chosen.length) {
            causes.add("rounding to single precision");
        }
        String kind = dimension == 1 ? "time" : "point";
        notes.accept("merged " + Counted.of(before, kind) + " into " + after + ", since some differ only by "
                + String.join(" or by ", causes) + "; the results give each in one way");
        return Optional.of(pooled.positions().stream()
                .map(own -> IntStream.range(0, own.length * dimension)
                        .mapToDouble(k -> pooled.coordinates()[chosen[own[k / dimension]] * dimension + k % dimension])
                        .toArray())
                .toList());
    }

    /**
     * The maps with all longitudes from 0 to 360 or from −180 to 180, whichever more of them are; or nothing if they
     * span less than a turn. A map that closes its grid by repeating its first meridian keeps both.
     */
    private static List<double[]> inOneTurn(List<double[]> maps, IntFunction<double[]> values) {
        double[] longitudes = maps.stream()
                .flatMapToDouble(own -> IntStream.range(0, own.length / 2).mapToDouble(i -> own[2 * i]))
                .toArray();
        double least = Arrays.stream(longitudes).min().orElse(0);
        if (Arrays.stream(longitudes).noneMatch(longitude -> longitude > least + TURN - 1e-3)) {
            return List.of();
        }
        double west = Arrays.stream(longitudes)
                                .map(x -> x > TURN / 2 ? 1 : x < 0 ? -1 : 0)
                                .sum()
                        > 0
                ? 0
                : -TURN / 2;
        return all(maps.size(), map -> turned(maps.get(map), values.apply(map), west));
    }

    private static double[] turned(double[] points, double[] values, double west) {
        Map<Double, Double> known = new HashMap<>();
        Map<List<Double>, Integer> moved = new HashMap<>();
        double[] turned = points.clone();
        for (int i = 0; i < values.length; i++) {
            if (points[2 * i] < west || points[2 * i] >= west + TURN) {
                turned[2 * i] = known.computeIfAbsent(points[2 * i], longitude -> turned(longitude, west));
                moved.put(List.of(turned[2 * i], points[2 * i + 1], values[i]), i);
            }
        }
        for (int i = 0; i < values.length && !moved.isEmpty(); i++) {
            Integer copy = moved.get(List.of(points[2 * i], points[2 * i + 1], values[i]));
            if (copy != null) {
                turned[2 * copy] = points[2 * copy];
            }
        }
        return turned;
    }

    /** In decimals, so that 250.1 becomes exactly −109.9. */
    private static double turned(double longitude, double west) {
        double turns = Math.floor((longitude - west) / TURN);
        return BigDecimal.valueOf(longitude)
                        .subtract(BigDecimal.valueOf(turns * TURN))
                        .doubleValue()
                + 0.0;
    }

    private static List<double[]> all(int count, IntFunction<double[]> each) {
        return IntStream.range(0, count).mapToObj(each).toList();
    }

    private static Curves curves(
            List<String> ids,
            List<double[]> times,
            IntFunction<double[]> values,
            BiFunction<Integer, Integer, Censoring> censoring) {
        Curves.Builder builder = Curves.builder();
        for (int i = 0; i < ids.size(); i++) {
            double[] own = values.apply(i);
            for (int j = 0; j < own.length; j++) {
                builder.add(ids.get(i), times.get(i)[j], own[j], censoring.apply(i, j));
            }
        }
        return builder.build();
    }

    private static Surfaces surfaces(List<String> ids, List<double[]> points, IntFunction<double[]> values) {
        Surfaces.Builder builder = Surfaces.builder();
        for (int i = 0; i < ids.size(); i++) {
            double[] own = values.apply(i);
            for (int j = 0; j < own.length; j++) {
                builder.add(ids.get(i), points.get(i)[2 * j], points.get(i)[2 * j + 1], own[j]);
            }
        }
        return builder.build();
    }
}
