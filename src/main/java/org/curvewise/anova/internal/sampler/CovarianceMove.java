package org.curvewise.anova.internal.sampler;

import java.util.function.DoubleSupplier;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.Hyperparameter;
import org.curvewise.mcmc.Metropolis;
import org.curvewise.mcmc.QueuedDensity;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.numeric.LogDensities;
import org.curvewise.numeric.PosteriorMode;
import org.curvewise.random.Randoms;

/**
 * The Metropolis update of the covariance parameters of one term, or of the error. A nugget moves as its square root:
 * where the data allow zero, its logarithm has a long, bent tail in which chains stick.
 */
final class CovarianceMove {
    /** The variance of a log variance, at its mode, above which it is loose. */
    private static final double LOOSE = 0.5;

    /** The normal distribution from which a leap draws the logarithm of the error's variance over its nugget. */
    private static final double ODDS_MEAN = -3;

    private static final double ODDS_SD = 3;

    private final Covariance structure;
    private final Metropolis metropolis;
    private final Randoms random;
    private final int last;
    private final boolean hasNugget;

    CovarianceMove(CovarianceEstimate estimate, Randoms random) {
        this.random = random;
        structure = estimate.mode();
        double[] point = structure.point();
        double[] covariance = estimate.spread().clone();
        last = point.length - 1;
        hasNugget = structure.hasNugget();
        if (hasNugget) {
            point[last] = Math.exp(point[last] / 2);
            for (int i = 0; i <= last; i++) {
                covariance[i * point.length + last] *= point[last] / 2;
                covariance[last * point.length + i] *= point[last] / 2;
            }
        }
        metropolis = new Metropolis(new PosteriorMode(point, covariance), random);
    }

    Covariance current() {
        return structure.at(coordinates(metropolis.point()));
    }

    private double[] coordinates(double[] own) {
        double[] point = own.clone();
        if (hasNugget) {
            point[last] = 2 * Math.log(own[last]);
        }
        return point;
    }

    /** Moves to a point of the covariance. */
    void place(double[] point) {
        System.arraycopy(point, 0, metropolis.point(), 0, point.length);
        if (hasNugget) {
            metropolis.point()[last] = Math.exp(point[last] / 2);
        }
    }

    void disperse() {
        metropolis.disperse();
        if (hasNugget) {
            metropolis.point()[last] = Math.abs(metropolis.point()[last]);
        }
    }

    /** As {@link Metropolis#update}, with the Jacobian of the square root. Equation 15 of docs/methods/anova.md. */
    void update(CovarianceDensity logDensity, boolean adapt) {
        QueuedDensity density = logDensity.ofPoints(structure);
        QueuedDensity ofRoot = own -> {
            if (!(own[last] > 0)) {
                return () -> Double.NEGATIVE_INFINITY;
            }
            DoubleSupplier height = density.ask(coordinates(own));
            double logJacobian = -Math.log(own[last]);
            return () -> height.getAsDouble() + logJacobian;
        };
        metropolis.update(hasNugget ? ofRoot : density, adapt);
    }

    /**
     * An update that also proposes a point from afar. The posterior of a variance that the data can do without has a
     * long plateau beside its peak, which the other proposals seldom reach and seldom leave. A term proposes from its
     * prior.
     */
    void updateWithLeap(CovarianceDensity logDensity, boolean adapt) {
        if (hasNugget) {
            leapWithNugget(logDensity);
            update(logDensity, adapt);
        } else {
            double[] proposal = structure.hyperparameters().stream()
                    .mapToDouble(each -> each.prior().draw(random))
                    .toArray();
            metropolis.update(
                    logDensity.ofPoints(structure),
                    new Metropolis.Leap(proposal, point -> structure.at(point).logPrior()),
                    adapt);
        }
    }

    /**
     * The error keeps its whole variance, and proposes its range and the share that is not white, since a short range
     * mimics a nugget. An {@link #update} must follow, as the density may not have been last evaluated at the result.
     */
    void leapWithNugget(CovarianceDensity logDensity) {
        Covariance now = current();
        Component own = now.first();
        double logOdds = ODDS_MEAN + ODDS_SD * random.normal();
        double logNugget = LogDensities.logSumExp(new double[] {own.variance().coordinate(), now.point()[last]})
                - Math.log1p(Math.exp(logOdds));
        double[] point = now.point();
        point[0] = logNugget + logOdds;
        point[1] = own.range().prior().draw(random);
        point[last] = logNugget;
        Covariance proposal = now.at(point);
        DoubleSupplier proposed = logDensity.ask(proposal);
        double height = logDensity.applyAsDouble(now);
        if (Math.log(random.uniform()) < proposed.getAsDouble() - logLeap(proposal) - height + logLeap(now)) {
            place(point);
        }
    }

    /** The log density of such a leap. The map to the log total and the log odds has a Jacobian of one. */
    private double logLeap(Covariance to) {
        Hyperparameter range = to.first().range();
        return LogDensities.normalPrior(to.first().variance().coordinate() - to.point()[last], ODDS_MEAN, ODDS_SD)
                + range.prior().logDensity(range.coordinate());
    }

    /** Whether the data hardly show a source's one component, so that leaps are worth their cost. */
    static boolean isLoose(CovarianceEstimate estimate) {
        Covariance mode = estimate.mode();
        return mode.components().size() == 1
                && (estimate.spread()[0] > LOOSE || mode.nuggetVariance() > mode.variance());
    }

    void transfer(Snapshot snapshot) {
        metropolis.transfer(snapshot);
    }
}
