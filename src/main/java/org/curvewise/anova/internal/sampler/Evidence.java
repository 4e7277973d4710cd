package org.curvewise.anova.internal.sampler;

import java.util.List;
import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.numeric.Sums;

/** What the rest of a chain's state says about one term's free functions. No likelihood waits until it is read. */
interface Evidence {
    /**
     * The log likelihood, or −∞, of the prior covariance K = covariance + shift·I, with the functions integrated out.
     */
    DoubleSupplier logLikelihood(Batch covariance, double shift);

    /** What {@link #logLikelihood} would give for K = 0. It must be asked first. */
    DoubleSupplier logLikelihoodOfZero();

    /** Draws the functions, under the covariance last tried. */
    void drawFunctions(Batch covariance, double shift, Batch functions);

    /** Reads some log densities that were asked for only because that factors their matrices. */
    static void requireFinite(List<DoubleSupplier> logDensities) {
        if (!Double.isFinite(Sums.later(logDensities).getAsDouble())) {
            throw new ArithmeticException("a covariance matrix is not positive definite");
        }
    }
}
