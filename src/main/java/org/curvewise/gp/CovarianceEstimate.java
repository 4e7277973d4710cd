package org.curvewise.gp;

import java.util.function.ToDoubleFunction;
import org.curvewise.numeric.PosteriorMode;
import org.curvewise.random.Randoms;

/**
 * A covariance at the mode of its hyperparameters, with Laplace's approximation to their posterior.
 *
 * @param spread the covariance matrix of its point, row by row
 */
public record CovarianceEstimate(Covariance mode, double[] spread) {

    /** A guess, with a standard deviation of one in each coordinate. */
    public static CovarianceEstimate guess(Covariance start) {
        return of(start, PosteriorMode.guess(start.point()));
    }

    /** The estimate of a given structure, from the posterior of its point. */
    public static CovarianceEstimate of(Covariance structure, PosteriorMode posterior) {
        return new CovarianceEstimate(structure.at(posterior.point()), posterior.covariance());
    }

    /** Climbs roughly from a start toward the mode of a density, which is evaluated last at the point reached. */
    public static CovarianceEstimate approach(Covariance start, ToDoubleFunction<Covariance> logDensity) {
        return of(
                start, PosteriorMode.guess(start.point()).approach(point -> logDensity.applyAsDouble(start.at(point))));
    }

    /** Climbs to the top likewise, and measures the curvature there. */
    public static CovarianceEstimate climb(Covariance start, ToDoubleFunction<Covariance> logDensity) {
        return of(start, PosteriorMode.guess(start.point()).climb(point -> logDensity.applyAsDouble(start.at(point))));
    }

    /** The posterior of the point. */
    public PosteriorMode posterior() {
        return new PosteriorMode(mode.point(), spread);
    }

    /** The posterior SD of one coordinate. */
    public double sd(int entry) {
        return Math.sqrt(spread[entry * (mode.size() + 1)]);
    }

    public Covariance draw(Randoms random) {
        return mode.at(posterior().draw(random));
    }
}
