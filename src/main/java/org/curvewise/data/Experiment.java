package org.curvewise.data;

import java.util.List;
import java.util.function.IntFunction;
import org.curvewise.TimeScale;
import org.curvewise.text.Counted;

/** Curves or maps with their factors and covariates: the data of a functional analysis of variance. */
public final class Experiment {
    private final List<String> ids;
    private final int coordinates;
    private final TimeScale timeScale;
    private final IntFunction<double[]> points;
    private final IntFunction<double[]> values;
    private final Traits traits;

    private Experiment(
            List<String> ids,
            int coordinates,
            TimeScale timeScale,
            IntFunction<double[]> points,
            IntFunction<double[]> values,
            Traits traits) {
        this.ids = ids;
        this.coordinates = coordinates;
        this.timeScale = timeScale;
        this.points = points;
        this.values = values;
        this.traits = traits;
    }

    /** An experiment whose responses are curves. */
    public static Experiment of(Curves curves, Traits traits) {
        return new Experiment(curves.ids(), 1, curves.timeScale(), curves::times, curves::values, traits);
    }

    /** An experiment whose responses are maps. */
    public static Experiment of(Surfaces maps, Traits traits) {
        return new Experiment(maps.ids(), 2, TimeScale.NUMBER, maps::points, maps::values, traits);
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

    /** The factors and covariates. */
    public Traits traits() {
        return traits;
    }

    @Override
    public String toString() {
        return Counted.of(ids.size(), coordinates == 1 ? "curve" : "map") + " with " + traits;
    }
}
