package org.curvewise.data;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.text.Counted;
import org.curvewise.text.Wording;

/** Curves or maps with their factors and covariates: the data of a functional analysis of variance. */
public final class Experiment {
    private final List<String> ids;
    private final int coordinates;
    private final TimeScale timeScale;
    private final IntFunction<double[]> points;
    private final IntFunction<double[]> values;
    private final BiFunction<Integer, Integer, Censoring> censoring;
    private final Traits traits;

    /** Each response's values of the covariates that change from point to point, in the order of its points. */
    private final SortedMap<String, double[][]> varying;

    private Experiment(
            List<String> ids,
            int coordinates,
            TimeScale timeScale,
            IntFunction<double[]> points,
            IntFunction<double[]> values,
            BiFunction<Integer, Integer, Censoring> censoring,
            Traits traits,
            SortedMap<String, double[][]> varying) {
        this.varying = varying;
        this.ids = ids;
        this.coordinates = coordinates;
        this.timeScale = timeScale;
        this.points = points;
        this.values = values;
        this.censoring = censoring;
        this.traits = traits;
    }

    /** An experiment whose responses are curves. */
    public static Experiment of(Curves curves, Traits traits) {
        return new Experiment(
                curves.ids(),
                1,
                curves.timeScale(),
                curves::times,
                curves::values,
                curves::censoring,
                traits,
                new TreeMap<>());
    }

    /** An experiment whose responses are maps. */
    public static Experiment of(Surfaces maps, Traits traits) {
        return new Experiment(
                maps.ids(),
                2,
                TimeScale.NUMBER,
                maps::points,
                maps::values,
                (map, point) -> Censoring.NONE,
                traits,
                new TreeMap<>());
    }

    /**
     * These curves, with a covariate that changes along them. It is given as curves with the same ids, which need a
     * value at every time at which the response has one.
     */
    public Experiment withCovariate(String name, Curves covariate) {
        InputException.require(
                covariate.censored() == 0,
                "the covariate '" + name + "' has a value beyond a limit, as only a response may");
        return withCovariate(name, of(covariate, traits));
    }

    /** These maps, with a covariate that changes over them, likewise. */
    public Experiment withCovariate(String name, Surfaces covariate) {
        return withCovariate(name, of(covariate, traits));
    }

    private Experiment withCovariate(String name, Experiment covariate) {
        InputException.require(
                covariate.coordinates == coordinates,
                "the covariate '" + name + "' must be given as " + (coordinates == 1 ? "curves" : "maps"));
        InputException.require(
                !varying.containsKey(name) && !traits.covariates().contains(name),
                "there already is a covariate '" + name + "'");
        Map<String, Integer> positions = new HashMap<>();
        covariate.ids.forEach(id -> positions.put(id, positions.size()));
        double[][] aligned = new double[ids.size()][];
        Arrays.setAll(aligned, response -> {
            Integer own = positions.get(ids.get(response));
            return align(name, response, own == null ? Map.of() : covariate.byPoint(name, own));
        });
        SortedMap<String, double[][]> more = new TreeMap<>(varying);
        more.put(name, aligned);
        return new Experiment(ids, coordinates, timeScale, points, values, censoring, traits, more);
    }

    /** The known values of one response of a covariate. */
    private Map<List<Double>, Double> byPoint(String name, int response) {
        Map<List<Double>, Double> known = new HashMap<>();
        double[] places = points(response);
        double[] own = values(response);
        for (int j = 0; j < own.length; j++) {
            Double earlier = Double.isNaN(own[j]) ? null : known.putIfAbsent(point(places, j), own[j]);
            if (earlier != null && earlier != own[j]) {
                throw new InputException("the covariate '" + name + "' is both " + Wording.number(earlier) + " and "
                        + Wording.number(own[j]) + " at one point of '" + ids.get(response)
                        + "'; if those belong to different " + (coordinates == 1 ? "curves" : "maps")
                        + ", give each an id of its own");
            }
        }
        return known;
    }

    private double[] align(String name, int response, Map<List<Double>, Double> known) {
        double[] places = points(response);
        double[] own = values(response);
        double[] aligned = new double[own.length];
        for (int j = 0; j < own.length; j++) {
            aligned[j] = known.getOrDefault(point(places, j), Double.NaN);
            if (Double.isNaN(aligned[j]) && !Double.isNaN(own[j])) {
                throw new InputException("'" + ids.get(response) + "' has a value at " + point(places, j)
                        + ", but the covariate '" + name + "' has none there");
            }
        }
        return aligned;
    }

    private List<Double> point(double[] places, int index) {
        return coordinates == 1
                ? List.of(places[index] + 0.0)
                : List.of(places[2 * index] + 0.0, places[2 * index + 1] + 0.0);
    }

    /** This experiment without the responses of some ids. */
    public Experiment without(Collection<String> others) {
        Set<String> left = Set.copyOf(others);
        int[] kept = IntStream.range(0, ids.size())
                .filter(response -> !left.contains(ids.get(response)))
                .toArray();
        SortedMap<String, double[][]> covariates = new TreeMap<>(varying);
        covariates.replaceAll((name, all) ->
                Arrays.stream(kept).mapToObj(response -> all[response]).toArray(double[][]::new));
        return new Experiment(
                Arrays.stream(kept).mapToObj(ids::get).toList(),
                coordinates,
                timeScale,
                response -> points(kept[response]),
                response -> values(kept[response]),
                (response, point) -> censoring(kept[response], point),
                traits,
                covariates);
    }

    /**
     * The names of the covariates that change from point to point, sorted. The others are among the {@link #traits}.
     */
    public List<String> varyingCovariates() {
        return List.copyOf(varying.keySet());
    }

    /** One response's values of such a covariate, in the order of its points, with NaN where unknown. */
    public double[] covariate(String name, int response) {
        double[][] all = varying.get(name);
        if (all == null) {
            throw new InputException("there is no varying covariate '" + name + "' among " + varying.keySet());
        }
        return all[response].clone();
    }

    /** The responses' ids, in order. */
    public List<String> ids() {
        return ids;
    }

    /** The coordinates of a point: 1 for curves, and 2 for maps. */
    public int coordinates() {
        return coordinates;
    }

    /** What the times of curves mean. */
    public TimeScale timeScale() {
        return timeScale;
    }

    /** One response's times, or its x and y in turn. */
    public double[] points(int response) {
        return points.apply(response);
    }

    /** One response's values, with NaN where unobserved. */
    public double[] values(int response) {
        return values.apply(response);
    }

    /** Whether one of a response's values is a limit, and which side of it the truth is on. */
    public Censoring censoring(int response, int point) {
        return censoring.apply(response, point);
    }

    /** The responses, if they are curves. */
    public Optional<Curves> curves() {
        if (coordinates > 1) {
            return Optional.empty();
        }
        Curves.Builder curves = Curves.builder().timeScale(timeScale);
        for (int response = 0; response < ids.size(); response++) {
            double[] times = points(response);
            double[] own = values(response);
            for (int j = 0; j < own.length; j++) {
                curves.add(ids.get(response), times[j], own[j], censoring(response, j));
            }
        }
        return Optional.of(curves.build());
    }

    /** The factors and covariates. */
    public Traits traits() {
        return traits;
    }

    @Override
    public String toString() {
        return Counted.of(ids.size(), coordinates == 1 ? "curve" : "map") + " with " + traits
                + (varying.isEmpty() ? "" : ", and the varying covariates " + varying.keySet());
    }
}
