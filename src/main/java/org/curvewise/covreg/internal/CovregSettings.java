package org.curvewise.covreg.internal;

import java.util.OptionalDouble;
import org.curvewise.FitBuilder;
import org.curvewise.Sampling;

/**
 * The settings of a covariance regression.
 *
 * @param log whether the values' logarithms are modelled
 * @param dictionary L, or zero to choose it from the data
 * @param factors k, or zero to choose it from L
 * @param kappa κ, or empty to choose it from the data
 * @param meanKappa that of the mean, or empty to take the other if it is given, and otherwise to choose it
 * @param constant whether the covariance is the same everywhere
 */
public record CovregSettings(
        FitBuilder.Settings shared,
        Sampling sampling,
        boolean log,
        int dictionary,
        int factors,
        OptionalDouble kappa,
        OptionalDouble meanKappa,
        boolean constant,
        boolean keepOutliers) {}
