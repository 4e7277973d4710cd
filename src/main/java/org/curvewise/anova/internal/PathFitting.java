package org.curvewise.anova.internal;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.curvewise.Checks;
import org.curvewise.Convergence;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.posterior.DrawnResiduals;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.mcmc.Sampler;
import org.curvewise.observation.ObservedValue;

/** One way from a prepared analysis to its draws. It writes those to the fit's state, and notes what it settles. */
abstract class PathFitting {
    final AnovaSettings settings;
    final FitInProgress inProgress;
    final FitState state;
    final StandardisedCurves data;

    /** The values that are outliers without a model. */
    final Set<ObservedValue> gross;

    PathFitting(
            AnovaSettings settings,
            FitInProgress inProgress,
            FitState state,
            StandardisedCurves data,
            Set<ObservedValue> gross) {
        this.settings = settings;
        this.inProgress = inProgress;
        this.state = state;
        this.data = data;
        this.gross = gross;
    }

    abstract Outcome run();

    /** The data without the gross outliers and some further ones. */
    final StandardisedCurves without(Set<ObservedValue> outliers) {
        Set<ObservedValue> all = new HashSet<>(gross);
        all.addAll(outliers);
        return data.without(all);
    }

    /** Whether the size of a source may change from place to place. */
    final boolean sizesMayVary(Hyperprior prior) {
        return prior.allowsTwoComponents() && !settings.stationary();
    }

    /** The most values that a run will keep in some blocks. */
    final double keptValues(List<Sampler.Block> blocks) {
        long draws = (long) settings.sampling().chains()
                * settings.sampling().draws().orElse(Integer.MAX_VALUE);
        return blocks.stream()
                .mapToDouble(block -> (double) block.size() * Math.min(block.capacity(), draws))
                .sum();
    }

    /**
     * What the steps that both ways share need next.
     *
     * @param sampled the number of monitored draws
     */
    record Outcome(Convergence convergence, int sampled, DrawnResiduals residuals, Checks checks) {}
}
