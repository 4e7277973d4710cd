package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.mcmc.Metropolis;
import org.curvewise.mcmc.QueuedDensity;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.numeric.LogDensities;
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

    private final Metropolis metropolis;
    private final Randoms random;
    private final int last;
    private final boolean hasNugget;

    CovarianceMove(PosteriorMode mode, Randoms random) {
        this.random = random;
        double[] point = mode.point().clone();
        double[] covariance = mode.covariance().clone();
        last = point.length - 1;
        hasNugget = Hyperprior.hasNugget(point);
        if (hasNugget) {
            point[last] = Math.exp(point[last] / 2);
            for (int i = 0; i <= last; i++) {
                covariance[i * point.length + last] *= point[last] / 2;
                covariance[last * point.length + i] *= point[last] / 2;
            }
        }
        metropolis = new Metropolis(new PosteriorMode(point, covariance), random);
    }

    /** The current point, in the coordinates of {@link Hyperprior}. */
    double[] point() {
        return coordinates(metropolis.point());
    }

    private double[] coordinates(double[] own) {
        double[] point = own.clone();
        if (hasNugget) {
            point[last] = 2 * Math.log(own[last]);
        }
        return point;
    }

    /** Moves to a point in those coordinates. */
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
    void update(MultivariateFunction logDensity, boolean adapt) {
        QueuedDensity density = QueuedDensity.of(logDensity);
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
    void updateWithLeap(Hyperprior prior, MultivariateFunction logDensity, boolean adapt) {
        if (hasNugget) {
            leapWithNugget(prior, logDensity);
            update(logDensity, adapt);
        } else {
            double[] proposal = prior.draw(Hyperprior.components(point()), random);
            metropolis.update(logDensity, new Metropolis.Leap(proposal, prior::logDensity), adapt);
        }
    }

    /**
     * The error keeps its whole variance, and proposes its range and the share that is not white, since a short range
     * mimics a nugget. An {@link #update} must follow, as the density may not have been last evaluated at the result.
     */
    void leapWithNugget(Hyperprior prior, MultivariateFunction logDensity) {
        double[] now = point();
        double[] proposal = Arrays.copyOf(prior.draw(Hyperprior.components(now), random), now.length);
        double logTotal = Math.log(Math.exp(now[0]) + Math.exp(now[last]));
        double logOdds = ODDS_MEAN + ODDS_SD * random.normal();
        proposal[last] = logTotal - Math.log1p(Math.exp(logOdds));
        proposal[0] = proposal[last] + logOdds;
        DoubleSupplier proposed = QueuedDensity.of(logDensity).ask(proposal);
        double height = logDensity.value(now);
        double logRatio = proposed.getAsDouble() - logLeap(proposal) - height + logLeap(now);
        if (Math.log(random.uniform()) < logRatio) {
            place(proposal);
        }
    }

    /** The log density of such a leap. The map to the log total and the log odds has a Jacobian of one. */
    private static double logLeap(double[] point) {
        return LogDensities.normalPrior(point[0] - point[point.length - 1], ODDS_MEAN, ODDS_SD)
                + Hyperprior.rangeLogDensity(point[1]);
    }

    /** Whether the data hardly show a source's one component, so that leaps are worth their cost. */
    static boolean isLoose(PosteriorMode mode) {
        double[] point = mode.point();
        return Hyperprior.components(point) == 1
                && (mode.covariance()[0] > LOOSE || (Hyperprior.hasNugget(point) && point[2] > point[0]));
    }

    void transfer(Snapshot snapshot) {
        metropolis.transfer(snapshot);
    }
}
