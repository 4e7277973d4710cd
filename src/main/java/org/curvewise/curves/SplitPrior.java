package org.curvewise.curves;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.curvewise.numeric.LogDensities;
import org.jspecify.annotations.Nullable;

/**
 * The default prior of the coefficients. The k leading ones, which each curve measures, have an inverse-Wishart
 * covariance. The other w, the details, vary independently, and the first w₁ of them about a regression on the leading
 * ones. Every variance is
 * relative to the fitted process, so each is near one if that process is the truth.
 *
 * <p>Equations 10 and 11 of docs/methods/smooth.md.
 *
 * @param curves n
 * @param leading k
 * @param details w
 * @param regressed w₁
 * @param meanPrecision c₀, the prior precision of each leading coefficient's mean; infinite if all means are zero
 * @param fixedDelta δ, if it is not to be sampled
 * @param held δ, s and κ, if none of them is to be sampled
 * @param leastNoise a floor under σ², far below anything that the data can show, which keeps every matrix factorable
 * @param holdsNoise whether σ² is held at one, as it is where some values are working ones
 */
public record SplitPrior(
        int curves,
        int leading,
        int details,
        int regressed,
        double meanPrecision,
        OptionalDouble fixedDelta,
        @Nullable Held held,
        double leastNoise,
        boolean holdsNoise) {
    /** c, the number of curves that the prior mean is worth. */
    public static final double MEAN_WEIGHT = 1;

    /** The priors of log σ², log v, log κk and log s/(δ − 2). */
    public static final LogNormal NOISE = new LogNormal(0, 1);

    public static final LogNormal DETAIL = new LogNormal(-0.3, 1);
    public static final LogNormal SLOPES = new LogNormal(-1.5, 1);
    public static final LogNormal SCALE = new LogNormal(0, 1);

    /** The prior of log(δ − 2). */
    private static final LogNormal DELTA = new LogNormal(Math.log(8), 1);

    /** The SD of the further normal density that holds log(δ − 2) back, beyond its bound. */
    private static final double DELTA_WALL = 0.2;
    /** A coefficient is leading if one curve measures it with this precision. */
    private static final double LEAST_INFORMATION = 0.7;
    /** A detail has slopes if all the curves together measure it with this precision. */
    private static final double LEAST_POOLED_INFORMATION = 20;

    private static final int FEWEST_LEADING = 3;
    /** The floor under the variance of the noise, as a share of the signal's. */
    private static final double LEAST_NOISE_RATIO = 1e-11;
    /**
     * Data whose share is everywhere below this have no noise. They get a higher floor, or chains would fit rounding.
     */
    private static final double NO_NOISE = 2e-10;

    private static final double EXACT_NOISE_RATIO = 1e-9;
    /** The prior mean comes from these same curves, so it should add nothing to what they measure. */
    private static final double VAGUE = 0.01;

    /** A prior under which σ² is sampled. */
    public SplitPrior(
            int curves,
            int leading,
            int details,
            int regressed,
            double meanPrecision,
            OptionalDouble fixedDelta,
            @Nullable Held held,
            double leastNoise) {
        this(curves, leading, details, regressed, meanPrecision, fixedDelta, held, leastNoise, false);
    }

    /** Values of log(δ − 2), log s/(δ − 2) and log κk. */
    public record Held(double logExcess, double logScale, double logSlopes) {}

    /** A normal prior on a logarithm. */
    public record LogNormal(double mean, double sd) {
        public double logDensity(double logarithm) {
            return LogDensities.normalPrior(logarithm, mean, sd);
        }

        /** The derivative of the log density. */
        public double slope(double logarithm) {
            return (mean - logarithm) / (sd * sd);
        }
    }

    /**
     * Splits the basis where a curve stops measuring its coefficients.
     *
     * @param information for each function, the precision with which an average curve measures its coefficient
     * @param ratios the process's noise variance over its signal's, at each pooled time
     */
    public static SplitPrior of(
            int curves,
            double[] information,
            double[] ratios,
            int mostLeading,
            int mostRegressed,
            OptionalDouble delta) {
        int informed = (int) Arrays.stream(information)
                .filter(value -> value > LEAST_INFORMATION)
                .count();
        int pooled = (int) Arrays.stream(information)
                .filter(value -> curves * value > LEAST_POOLED_INFORMATION)
                .count();
        int leading = Math.min(information.length - 1, Math.min(mostLeading, Math.max(FEWEST_LEADING, informed)));
        int details = information.length - leading;
        int regressed = Math.min(details, Math.min(mostRegressed, Math.max(leading, pooled - leading)));
        return new SplitPrior(
                curves,
                leading,
                details,
                regressed,
                VAGUE,
                delta,
                null,
                (Arrays.stream(ratios).allMatch(ratio -> ratio < NO_NOISE) ? EXACT_NOISE_RATIO : LEAST_NOISE_RATIO)
                        / Arrays.stream(ratios).min().orElseThrow());
    }

    /** This prior, with δ, s and κ held. */
    public SplitPrior holding(Held values) {
        return new SplitPrior(
                curves, leading, details, regressed, meanPrecision, fixedDelta, values, leastNoise, holdsNoise);
    }

    /**
     * This prior for working values. Far inside their intervals those say nothing, not even that the mean must stay
     * there, so the prior mean must count for its usual weight.
     */
    public SplitPrior trustingMean() {
        return new SplitPrior(
                curves, leading, details, regressed, MEAN_WEIGHT, fixedDelta, held, leastNoise, holdsNoise);
    }

    /** This prior, with σ² held. Its logarithm is then a standard normal number that the likelihood does not see. */
    public SplitPrior holdingNoise() {
        return new SplitPrior(curves, leading, details, regressed, meanPrecision, fixedDelta, held, leastNoise, true);
    }

    /** Whether the coefficients have a mean. Those of an error or of a random term leave it to the fixed terms. */
    public boolean hasMean() {
        return Double.isFinite(meanPrecision);
    }

    /** r. */
    public int rank() {
        return leading + details;
    }

    /**
     * The log density of log(δ − 2). The process was fitted to these same curves, so it may not outweigh them: if it
     * could, intervals for the covariance would be too narrow.
     */
    public double logDeltaDensity(double logExcess) {
        return DELTA.logDensity(logExcess) + LogDensities.normalPrior(overshoot(logExcess), 0, DELTA_WALL);
    }

    /** The derivative of that. */
    public double deltaSlope(double logExcess) {
        return DELTA.slope(logExcess) - overshoot(logExcess) / (DELTA_WALL * DELTA_WALL);
    }

    private double overshoot(double logExcess) {
        return Math.max(0, logExcess - Math.log(3 + curves / 2.0));
    }
}
