package org.curvewise.covreg.internal.sampler;

import org.curvewise.covreg.internal.data.LeadingComponents;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.linalg.Trial;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/**
 * What a chain starts from.
 *
 * @param components those of the data, or of what a smooth mean leaves of them
 */
public record ChainStart(CovregPrior prior, LeadingComponents components) {
    /** The time of one sweep of a chain from this start. */
    public double secondsPerSweep(Workspace workspace, DataMatrices matrices, Randoms random) {
        Sweep sweep = new Sweep(workspace, matrices, prior, random);
        sweep.start(components);
        return Trial.time(() -> sweep.advance(false));
    }
}
