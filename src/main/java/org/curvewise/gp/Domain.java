package org.curvewise.gp;

import org.curvewise.FitState;
import org.curvewise.InputException;

/**
 * Where functions live. Distance is always the straight line through an embedding space, so on a circle or a sphere it
 * is the chord, and every Matérn correlation stays positive definite.
 *
 * @param period the circumference of a circle, in the units of time; zero for other shapes
 */
public record Domain(Shape shape, double period) {
    /** The real line. */
    public static final Domain LINE = new Domain(Shape.LINE, 0);

    /** The plane. */
    public static final Domain PLANE = new Domain(Shape.PLANE, 0);

    /** Longitude and latitude in degrees, with distances in km. */
    public static final Domain GLOBE = new Domain(Shape.GLOBE, 0);

    /** The radius of the globe. */
    public static final double EARTH_RADIUS_KM = 6371.0088;

    /** The kinds of domain. Saved fits hold their positions, so add only at the end. */
    public enum Shape {
        LINE,
        CIRCLE,
        PLANE,
        GLOBE
    }

    /** Time that repeats. */
    public static Domain circle(double period) {
        InputException.requirePositive("the period", period);
        return new Domain(Shape.CIRCLE, period);
    }

    /** The coordinates of one location. */
    public int coordinates() {
        return shape == Shape.LINE || shape == Shape.CIRCLE ? 1 : 2;
    }

    /** On a circle, the time within the first period; otherwise the time itself. */
    public double fold(double time) {
        return shape == Shape.CIRCLE ? time - period * Math.floor(time / period) : time;
    }

    /** Embeds locations, given one after another. */
    public Points points(double[] locations) {
        int size = locations.length / coordinates();
        return switch (shape) {
            case LINE, PLANE -> new Points(coordinates(), locations.clone());
            case CIRCLE -> {
                double[] embedded = new double[2 * size];
                double radius = period / (2 * Math.PI);
                for (int i = 0; i < size; i++) {
                    embedded[2 * i] = radius * Math.cos(fold(locations[i]) / radius);
                    embedded[2 * i + 1] = radius * Math.sin(fold(locations[i]) / radius);
                }
                yield new Points(2, embedded);
            }
            case GLOBE -> {
                double[] embedded = new double[3 * size];
                for (int i = 0; i < size; i++) {
                    double longitude = Math.toRadians(locations[2 * i]);
                    double latitude = Math.toRadians(locations[2 * i + 1]);
                    embedded[3 * i] = EARTH_RADIUS_KM * Math.cos(latitude) * Math.cos(longitude);
                    embedded[3 * i + 1] = EARTH_RADIUS_KM * Math.cos(latitude) * Math.sin(longitude);
                    embedded[3 * i + 2] = EARTH_RADIUS_KM * Math.sin(latitude);
                }
                yield new Points(3, embedded);
            }
        };
    }

    /** Adds this domain to a fit's state. */
    public void save(FitState state) {
        state.put("domain", new String[] {shape.name()}).put("period", new double[] {period});
    }

    /** The domain of a saved fit. */
    public static Domain restore(FitState state) {
        return new Domain(Shape.valueOf(state.strings("domain")[0]), state.doubles("period")[0]);
    }
}
