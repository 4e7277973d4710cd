package org.curvewise.numeric;

import org.apache.commons.math3.special.Erf;

/** A standard normal variable that is known to lie in an interval: the log of that chance, and its moments there. */
public record TruncatedNormal(double logChance, double mean, double variance) {
    private static final double LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

    /** Below this, the distribution function would underflow. */
    private static final double FAR = -30;

    /** The density is nearly linear over an interval that is narrower than this, and than this over its distance. */
    private static final double NARROW = 0.02;

    /** That for an interval of which at most one end is infinite. */
    public static TruncatedNormal between(double lower, double upper) {
        if (lower + upper > 0) {
            TruncatedNormal mirrored = between(-upper, -lower);
            return new TruncatedNormal(mirrored.logChance, -mirrored.mean, mirrored.variance);
        }
        double width = upper - lower;
        double middle = (lower + upper) / 2;
        if (width * Math.max(1, -middle) < NARROW) {
            double variance = width * width / 12;
            return new TruncatedNormal(logDensity(middle) + Math.log(width), middle * (1 - variance), variance);
        }
        double logBelowUpper = logChanceBelow(upper);
        double logChance = logBelowUpper + Math.log(-Math.expm1(logChanceBelow(lower) - logBelowUpper));
        double atLower = Math.exp(logDensity(lower) - logChance);
        double atUpper = Math.exp(logDensity(upper) - logChance);
        double mean = atLower - atUpper;
        double variance = 1 + (atLower > 0 ? (lower - mean) * atLower : 0) - (upper - mean) * atUpper;
        // Far out the distribution is exponential, and that sum is lost in rounding.
        return new TruncatedNormal(
                logChance, mean, upper < FAR ? Math.min(1 / (upper * upper), width * width / 12) : variance);
    }

    /** Φ, the standard normal distribution function. */
    public static double chanceBelow(double x) {
        return Erf.erfc(-x / Math.sqrt(2)) / 2;
    }

    /** The logarithm of the standard normal density. */
    public static double logDensity(double x) {
        return -x * x / 2 - LOG_ROOT_TWO_PI;
    }

    private static double logChanceBelow(double x) {
        double inverse = 1 / (x * x);
        return x > FAR
                ? Math.log(chanceBelow(x))
                : logDensity(x) - Math.log(-x) + Math.log1p(inverse * (-1 + inverse * (3 - 15 * inverse)));
    }
}
