package org.curvewise;

/**
 * A sampled scalar, with the diagnostics of Vehtari et al. (2021). Both are NaN for a constant.
 *
 * @param rhat the rank-normalised split R-hat
 * @param ess the smaller of the bulk and tail effective sample sizes
 */
public record Parameter(Estimate estimate, double rhat, double ess) {}
