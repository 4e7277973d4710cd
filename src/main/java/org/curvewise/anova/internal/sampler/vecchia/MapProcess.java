package org.curvewise.anova.internal.sampler.vecchia;

import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.vecchia.PlacedCovariance;

/**
 * The covariance of one source under Vecchia's approximation.
 *
 * @param estimate its stationary part
 * @param sizes the multiplier of that part's SDs at each point, or none if that is always one
 * @param held the part that has no hyperparameters
 * @param dimension that of the points
 */
public record MapProcess(CovarianceEstimate estimate, double[] sizes, PlacedCovariance held, int dimension) {

    /** The stationary part at its mode. */
    public Covariance mode() {
        return estimate.mode();
    }

    /** The whole covariance, with a given stationary part. */
    PlacedCovariance placed(Covariance stationary) {
        return PlacedCovariance.of(stationary, sizes, dimension).plus(1, held);
    }

    MapProcess with(CovarianceEstimate other) {
        return new MapProcess(other, sizes, held, dimension);
    }

    MapProcess withSizes(double[] others) {
        return new MapProcess(estimate, others, held, dimension);
    }

    MapProcess holding(PlacedCovariance other) {
        return new MapProcess(estimate, sizes, other, dimension);
    }
}
