package org.curvewise.covreg.internal.sampler;

import org.curvewise.covreg.internal.data.LeadingComponents;
import org.curvewise.covreg.internal.prior.CovregPrior;

/**
 * What a chain starts from.
 *
 * @param components those of the data, or of what a smooth mean leaves of them
 */
public record ChainStart(CovregPrior prior, LeadingComponents components) {}
