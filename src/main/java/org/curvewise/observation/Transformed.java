package org.curvewise.observation;

import org.apache.commons.math3.special.Erf;
import org.curvewise.Estimate;
import org.curvewise.Family;
import org.curvewise.Transform;

/** The link of values that are Gaussian after a transform. */
public record Transformed(Transform transform) implements Link {
    @Override
    public Family family() {
        return Family.GAUSSIAN;
    }

    @Override
    public String scale() {
        return switch (transform) {
            case NONE -> "";
            case LOG -> "log";
            case SQRT -> "square-root";
        };
    }

    @Override
    public Interval interval(double value) {
        return new Interval(value, value);
    }

    @Override
    public double invert(double curve) {
        return transform.invert(curve);
    }

    @Override
    public double slope(double curve) {
        return switch (transform) {
            case NONE -> 1;
            case LOG -> Math.exp(curve);
            case SQRT -> 2 * Math.max(0, curve);
        };
    }

    @Override
    public double curvature(double curve) {
        return switch (transform) {
            case NONE -> 0;
            case LOG -> Math.exp(curve);
            case SQRT -> curve > 0 ? 2 : 0;
        };
    }

    /**
     * The interval's ends are mapped, and the mean and SD are those of the mapped variable, so after a logarithm the
     * mean lies above the interval's middle. Equation 32 of docs/methods/smooth.md.
     */
    @Override
    public Estimate ofCurve(Estimate normal) {
        double mean = normal.mean();
        double variance = normal.sd() * normal.sd();
        double lower = transform.invert(normal.lower());
        double upper = transform.invert(normal.upper());
        return switch (transform) {
            case NONE -> normal;
            case LOG -> {
                double expected = Math.exp(mean + variance / 2);
                yield new Estimate(expected, expected * Math.sqrt(Math.expm1(variance)), lower, upper);
            }
            case SQRT -> ofPositiveSquare(mean, normal.sd(), lower, upper);
        };
    }

    @Override
    public Estimate ofValue(Estimate normal) {
        return ofCurve(normal);
    }

    /** The moments of max(0, x)², from those of a truncated normal variable. */
    private static Estimate ofPositiveSquare(double mean, double sd, double lower, double upper) {
        double z = mean / sd;
        if (!(z < 8)) {
            return new Estimate(mean * mean + sd * sd, sd * Math.sqrt(4 * mean * mean + 2 * sd * sd), lower, upper);
        }
        double share = Erf.erfc(-z / Math.sqrt(2)) / 2;
        double density = Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
        double second = Math.max(0, (z * z + 1) * share + z * density);
        double fourth = (z * z * (z * z + 6) + 3) * share + z * (z * z + 5) * density;
        return new Estimate(sd * sd * second, sd * sd * Math.sqrt(Math.max(0, fourth - second * second)), lower, upper);
    }
}
