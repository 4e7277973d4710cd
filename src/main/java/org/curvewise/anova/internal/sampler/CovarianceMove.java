package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.gp.Randoms;
import org.curvewise.mcmc.Metropolis;
import org.curvewise.mcmc.Snapshot;

/**
 * The Metropolis update of the covariance parameters of one term, or of the error. Where the data allow a variance to be
 * zero, its logarithm has a long, bent tail in which chains stick, so it moves as a root. That is so for a nugget, and
 * for the variance of a term whose allowance can stand in for it.
 */
final class CovarianceMove {
    private static final double NUGGET_ROOT = 2;
    private static final double VARIANCE_ROOT = 6;

    /** The variance of a log variance above which the data are taken to allow zero. */
    private static final double LOOSE = 1;

    private final Metropolis metropolis;

    /** For each coordinate, the order of the root that moves, or zero if the coordinate itself does. */
    private final double[] roots;

    CovarianceMove(PosteriorMode mode, boolean hasAllowance, Randoms random) {
        int size = mode.point().length;
        roots = new double[size];
        if (Hyperprior.hasNugget(mode.point())) {
            roots[size - 1] = NUGGET_ROOT;
        }
        if (hasAllowance && size == 2 && mode.covariance()[0] > LOOSE) {
            roots[0] = VARIANCE_ROOT;
        }
        double[] point = moving(mode.point());
        double[] covariance = mode.covariance().clone();
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size && roots[i] > 0; j++) {
                covariance[i * size + j] *= point[i] / roots[i];
                covariance[j * size + i] *= point[i] / roots[i];
            }
        }
        metropolis = new Metropolis(new PosteriorMode(point, covariance), random);
    }

    /** The current point, in the coordinates of {@link Hyperprior}. */
    double[] point() {
        return coordinates(metropolis.point());
    }

    private double[] moving(double[] point) {
        double[] own = point.clone();
        Arrays.setAll(own, i -> roots[i] > 0 ? Math.exp(own[i] / roots[i]) : own[i]);
        return own;
    }

    private double[] coordinates(double[] own) {
        double[] point = own.clone();
        Arrays.setAll(point, i -> roots[i] > 0 ? roots[i] * Math.log(own[i]) : own[i]);
        return point;
    }

    /** Moves to a point in those coordinates. */
    void place(double[] point) {
        System.arraycopy(moving(point), 0, metropolis.point(), 0, point.length);
    }

    void disperse() {
        metropolis.disperse();
        double[] own = metropolis.point();
        Arrays.setAll(own, i -> roots[i] > 0 ? Math.abs(own[i]) : own[i]);
    }

    /** As {@link Metropolis#update}, with the Jacobian of the roots. Equation 15 of docs/methods/anova.md. */
    void update(MultivariateFunction logDensity, boolean adapt) {
        metropolis.update(
                own -> {
                    double logJacobian = 0;
                    for (int i = 0; i < own.length; i++) {
                        if (roots[i] > 0 && !(own[i] > 0)) {
                            return Double.NEGATIVE_INFINITY;
                        }
                        logJacobian -= roots[i] > 0 ? Math.log(own[i]) : 0;
                    }
                    return logDensity.value(coordinates(own)) + logJacobian;
                },
                adapt);
    }

    void transfer(Snapshot snapshot) {
        metropolis.transfer(snapshot);
    }
}
