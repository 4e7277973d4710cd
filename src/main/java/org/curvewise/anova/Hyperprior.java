package org.curvewise.anova;

import java.util.Arrays;
import org.curvewise.gp.Search;
import org.curvewise.mcmc.Peak;

/**
 * The prior of each batch's variance σ², range ρ and, for the error, nugget. They are sampled as unbounded coordinates, in
 * that order, and in standardised units.
 *
 * <p>With a finite bound, a parameter is uniform below it. Otherwise each SD is half-t with 3 degrees of freedom and the
 * data's SD as its scale, and the range is log-normal about a third of the domain's extent.
 */
record Hyperprior(double extent, double varianceMax, double rangeMax, boolean nugget) {
    private static final double LEAST_VARIANCE = 1e-16;
    private static final double TYPICAL_RANGE = 1 / 3.0;
    private static final double RANGE_SD = 1.2;

    /** A prior whose coordinates are plain logarithms, as kept draws hold them. */
    static final Hyperprior LOGARITHMS =
            new Hyperprior(1 / TYPICAL_RANGE, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, false);

    double variance(double[] point) {
        return point.length == 0 ? 0 : LEAST_VARIANCE + value(point[0], 1, varianceMax);
    }

    double range(double[] point) {
        return point.length == 0 ? extent : value(point[1], TYPICAL_RANGE * extent, rangeMax);
    }

    double nugget(double[] point) {
        return point.length < 3 ? 0 : value(point[2], 1, varianceMax);
    }

    private static double value(double coordinate, double unit, double bound) {
        return Double.isInfinite(bound) ? unit * Math.exp(coordinate) : bound / (1 + Math.exp(-coordinate));
    }

    private static double coordinate(double value, double unit, double bound) {
        return Double.isInfinite(bound) ? Math.log(value / unit) : Math.log(Math.min(1, value / bound));
    }

    /** The log density of the coordinates, up to a constant. */
    double logDensity(double[] point) {
        double sum = 0;
        for (int i = 0; i < point.length; i++) {
            double x = point[i];
            if (Double.isFinite(i == 1 ? rangeMax : varianceMax)) {
                sum -= Math.abs(x) + 2 * Math.log1p(Math.exp(-Math.abs(x)));
            } else {
                sum += i == 1 ? Search.normalPrior(x, 0, RANGE_SD) : x / 2 - 2 * Math.log1p(Math.exp(x) / 3);
            }
        }
        return sum;
    }

    /** Where the search for a term's peak starts. */
    Peak guess(Term term) {
        return guess(term.kind() == Term.Kind.COVARIATES ? 0 : 2);
    }

    /** Where the search for the error's peak starts. */
    Peak guessError() {
        return guess(nugget ? 3 : 2);
    }

    private Peak guess(int size) {
        double[] point = {
            coordinate(0.2, 1, varianceMax),
            coordinate(extent / 6, TYPICAL_RANGE * extent, rangeMax),
            coordinate(0.02, 1, varianceMax)
        };
        return Peak.guess(Arrays.copyOf(point, size));
    }
}
