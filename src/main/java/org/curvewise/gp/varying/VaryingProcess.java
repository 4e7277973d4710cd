package org.curvewise.gp.varying;

import java.util.Arrays;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * A Gaussian process with noise, whose size, speed and noise change along a line or a circle. Its covariance is
 * A(t, u) = a·h(t)·h(u)·M(|w(t) − w(u)|), and its noise has the variance σ²·g(t)².
 *
 * <p>Equation 2 of docs/methods/smooth.md.
 *
 * @param stationary a·M, with σ² as its nugget
 * @param noiseRange the time over which the noise's correlation falls by a factor of e, or zero if it has none
 */
public record VaryingProcess(Covariance stationary, Profiles profiles, double noiseRange) {
    /** This share of the signal's variance counts as noise too, so that doubles can factor every covariance. */
    static final double LEAST_NOISE_RATIO = 1e-10;

    /** A process with independent noise. */
    public VaryingProcess(Covariance stationary, Profiles profiles) {
        this(stationary, profiles, 0);
    }

    /** M. */
    public Covariance kernel() {
        return stationary.correlation();
    }

    /** a. */
    public double variance() {
        return stationary.variance();
    }

    /** σ². */
    public double noiseVariance() {
        return stationary.nuggetVariance();
    }

    /** The correlation of the noise of two values, the given time apart. Equation 7 of docs/methods/values.md. */
    public double noiseCorrelation(double apart) {
        return noiseRange > 0 ? Math.exp(-apart / noiseRange) : 0;
    }

    /** The standard deviation of the signal at each time. */
    public double[] signalSds(double[] times) {
        double[] sds = profiles.sizeAt(times);
        double sd = Math.sqrt(variance());
        Arrays.setAll(sds, i -> sd * sds[i]);
        return sds;
    }

    /** The standard deviation of the noise at each time. */
    public double[] noiseSds(double[] times) {
        double[] signal = signalSds(times);
        double[] sds = profiles.noiseAt(times);
        double noiseVariance = noiseVariance();
        Arrays.setAll(sds, i -> Math.sqrt(noiseVariance * sds[i] * sds[i] + LEAST_NOISE_RATIO * signal[i] * signal[i]));
        return sds;
    }

    /** A new matrix of the signal's covariances among some times. */
    public Batch covariance(Workspace workspace, double[] times) {
        Points points = profiles.warped(times);
        Batch covariance = kernel().between(workspace, points, points);
        double[] sds = signalSds(times);
        try (Batch row = workspace.matrix(1, sds.length, sds);
                Batch column = workspace.matrix(sds.length, 1, sds)) {
            workspace.multiplyEntries(1, covariance, row, 0, covariance);
            workspace.multiplyEntries(1, covariance, column, 0, covariance);
        }
        return covariance;
    }

    /** What the likelihood needs to know at each of some times. */
    public AtTimes at(double[] times) {
        double[] sds = signalSds(times);
        double[] ratios = noiseSds(times);
        Arrays.setAll(ratios, i -> ratios[i] * ratios[i] / (sds[i] * sds[i]));
        return new AtTimes(this, times, profiles.warped(times), sds, ratios);
    }

    /**
     * A process at some times.
     *
     * @param noiseRatios q, the variance of the noise over that of the signal
     */
    public record AtTimes(
            VaryingProcess process, double[] times, Points warped, double[] signalSds, double[] noiseRatios) {}
}
