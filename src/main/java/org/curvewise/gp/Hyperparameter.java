package org.curvewise.gp;

/** One number of a {@link Covariance}, such as a range, with its prior and its coordinate under that prior. */
public record Hyperparameter(String name, Prior prior, double coordinate) {
    public static final String VARIANCE = "variance";
    public static final String RANGE = "range";
    public static final String NUGGET = "nugget";

    /** One that is given, and whose logarithm has a flat prior. */
    public static Hyperparameter given(String name, double value) {
        return new Hyperparameter(name, new Prior.LogNormal(value, 0, Double.POSITIVE_INFINITY), 0);
    }

    public double value() {
        return prior.value(coordinate);
    }

    /** The same at another coordinate. */
    public Hyperparameter at(double other) {
        return new Hyperparameter(name, prior, other);
    }

    /** A multiple of a positive one, or less than that near a bound. */
    public Hyperparameter times(double factor) {
        return at(coordinate + Math.log(factor));
    }

    /** A positive one at another value, likewise. */
    public Hyperparameter near(double value) {
        return times(value / value());
    }
}
