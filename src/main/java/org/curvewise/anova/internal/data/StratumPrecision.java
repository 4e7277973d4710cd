package org.curvewise.anova.internal.data;

import java.util.List;

/**
 * C⁻¹, the inverse of the contrasts' covariance under a fitted model, as it bears on the contrasts of one stratum.
 * Every array has a value for each point.
 */
public interface StratumPrecision {
    /** Each contrast's part of C⁻¹u. */
    List<double[]> scores();

    /** The diagonal of C⁻¹, or nearly that. */
    double[] diagonal();

    /** aᵀC⁻¹a, for a shape a in one of the contrasts. */
    double information(int contrast, double[] shape);

    /** Nearly the same, where that is much cheaper. */
    default double roughInformation(double[] shape) {
        return information(0, shape);
    }

    /** aᵀN⁻¹a, where N is the covariance of a contrast without its own term. */
    double noiseInformation(double[] shape);
}
