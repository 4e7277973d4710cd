package org.curvewise.smooth.internal.posterior;

import java.util.Optional;
import org.curvewise.FitState;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.smooth.internal.prior.CurveBasis;

/** The kept draws of the mean, the covariance and the noise, in standardised units. Every result comes from these. */
public sealed interface PopulationDraws permits SplitDraws, WishartDraws {
    /** The number of draws of the whole population. */
    int draws();

    /** How many of them the estimates of a curve average over, at most. */
    int averagedDraws();

    /** Conditional variances are dear, and vary little. They come from every so many of those. */
    int varianceStride();

    /** More draws of the mean's coefficients alone, one after another. */
    float[] means();

    /** c, the number of curves that the prior mean is worth. */
    double meanWeight();

    /** The seed of the fit. */
    long seed();

    /** The variance of a curve's coefficient on a further basis function, about which the data say nothing. */
    double unseenVariance();

    /** The posterior mean of the noise's variance at each time. */
    double[] noiseVariances(double[] times);

    /** Draws of the noise's SD at each time, by draw and then by time. */
    double[][] noiseSdDraws(double[] times);

    /** The process at the centre of the prior, if its noise persists. */
    default Optional<VaryingProcess> persistent() {
        return Optional.empty();
    }

    /** Prepares to load draws into a workspace, with the noise at the given times. */
    Replay replay(Workspace workspace, double[] times);

    void save(FitState state);

    /** The draws of a saved fit. */
    static PopulationDraws restore(FitState state, CurveBasis basis, long seed) {
        return SplitDraws.isIn(state) ? SplitDraws.restore(state, basis, seed) : WishartDraws.restore(state, seed);
    }

    /** One draw at a time on a backend. The same draws in the same order always give the same populations. */
    interface Replay {
        void load(int draw);

        /** The mean of the coefficients, 1 x r. */
        Batch mean();

        /** R, r x r, where RᵀR is their covariance. */
        Batch root();

        /** The range of the noise, if it persists, or zero. */
        default double noiseRange() {
            return 0;
        }

        /** The SD of the noise at each time. */
        double[] noiseSds();
    }
}
