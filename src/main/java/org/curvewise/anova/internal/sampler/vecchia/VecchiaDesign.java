package org.curvewise.anova.internal.sampler.vecchia;

import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.prior.Hyperprior;

/**
 * What is settled before the values are looked at.
 *
 * @param neighbours m, the number of points that each is conditioned on
 * @param varies whether the size of the error and of random terms may change from place to place
 */
public record VecchiaDesign(DesignMatrix design, Strata strata, Hyperprior prior, int neighbours, boolean varies) {
    /** The most neighbours of a point. */
    public static final int MOST_NEIGHBOURS = 100;
}
