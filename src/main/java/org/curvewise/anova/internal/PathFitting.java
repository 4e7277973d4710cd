package org.curvewise.anova.internal;

import org.curvewise.Checks;
import org.curvewise.Convergence;
import org.curvewise.anova.internal.posterior.DrawnResiduals;

/** One way from a prepared analysis to its draws. It writes those to the fit's state, and notes what it settles. */
interface PathFitting {
    Outcome run();

    /**
     * What the steps that both ways share need next.
     *
     * @param sampled the number of monitored draws
     */
    record Outcome(Convergence convergence, int sampled, DrawnResiduals residuals, Checks checks) {}
}
