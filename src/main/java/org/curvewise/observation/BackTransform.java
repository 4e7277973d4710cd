package org.curvewise.observation;

import org.apache.commons.math3.special.Erf;
import org.curvewise.Estimate;
import org.curvewise.Transform;

/** Brings estimates from the scale of a {@link Transform} back to the data's units. */
public final class BackTransform {
    private BackTransform() {}

    /**
     * The estimate of a normal variable after the inverse of a transform. The interval's ends are mapped, and the mean
     * and SD are those of the mapped variable, so after a logarithm the mean lies above the interval's middle.
     *
     * <p>Equation 32 of docs/methods/smooth.md.
     */
    public static Estimate ofNormal(Transform transform, Estimate normal) {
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
