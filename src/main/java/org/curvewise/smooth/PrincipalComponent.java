package org.curvewise.smooth;

import org.curvewise.Estimate;
import org.curvewise.Estimates;

/**
 * One mode of variation between curves. Components with similar variances can swap or mix from draw to draw, and then
 * have wide intervals.
 *
 * @param values the eigenfunction on the fit's times, whose square integrates to 1. Each estimate's mean is the
 *     eigenfunction of the posterior mean covariance
 * @param variance its eigenvalue: the variance of the scores
 * @param varianceShare that as a share of the total
 */
public record PrincipalComponent(Estimates values, double variance, Estimate varianceShare) {}
