package org.curvewise.smooth.internal.posterior;

/**
 * One curve's normal posterior under the model, before its intervals are calibrated and its units restored.
 *
 * @param values the curve at the times that were asked for
 * @param imputed its unobserved values, with their noise
 * @param outliers the curve at the times of the values that were set aside
 */
public record CurvePosterior(
        Marginals values, Marginals imputed, Marginals outliers, Marginals scores, LeaveOneOut leaveOneOut) {

    /**
     * Some normal variables, standardised and less the prior mean.
     *
     * @param baselines for each, the prior mean in the units of the data or its transform
     * @param sizes for each, the SD between curves under the fitted process
     */
    public record Marginals(double[] times, double[] means, double[] variances, double[] baselines, double[] sizes) {}
}
