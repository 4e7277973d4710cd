package org.curvewise.anova.internal.sampler;

import org.apache.commons.math3.analysis.MultivariateFunction;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.gp.Randoms;
import org.curvewise.mcmc.Metropolis;
import org.curvewise.mcmc.Snapshot;

/**
 * The Metropolis update of the covariance parameters of one term, or of the error. A nugget moves as its square root:
 * where the data allow zero, its logarithm has a long, bent tail in which chains stick.
 */
final class CovarianceMove {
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
        metropolis.update(
                hasNugget
                        ? own -> own[last] > 0
                                ? logDensity.value(coordinates(own)) - Math.log(own[last])
                                : Double.NEGATIVE_INFINITY
                        : logDensity,
                adapt);
    }

    /**
     * Proposes a draw from the prior. Where an allowance can stand in for a term's own covariance, the posterior has a
     * long plateau beside its peak, which the other proposals seldom reach and seldom leave. An {@link #update} must
     * follow, since the density may have been last evaluated at a point that was refused.
     */
    void tryPrior(Hyperprior prior, MultivariateFunction logDensity) {
        double[] now = point();
        double[] proposal = prior.draw(Hyperprior.components(now), random);
        double logRatio =
                logDensity.value(proposal) - prior.logDensity(proposal) - logDensity.value(now) + prior.logDensity(now);
        if (Math.log(random.uniform()) < logRatio) {
            place(proposal);
        }
    }

    void transfer(Snapshot snapshot) {
        metropolis.transfer(snapshot);
    }
}
