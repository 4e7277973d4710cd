package org.curvewise.covreg;

/**
 * One posterior draw of the covariance at some points, as Σ(x) = ΘΩ(x)Θᵀ + diag(noise). The arrays are the caller's.
 *
 * @param dictionary Θ, with a row for each series
 * @param covariances Ω at each point, row by row
 * @param noise each series' noise variance
 */
public record Factored(double[][] dictionary, double[][] covariances, double[] noise) {}
