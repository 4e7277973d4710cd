package org.curvewise.smooth.internal.sampler.paper;

import java.util.Arrays;
import org.curvewise.linalg.LogProduct;
import org.curvewise.mcmc.StepSize;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.PopulationPrior;

/**
 * The problem of {@link AcrossCurves} once both of its sides are diagonal. The coefficient of combination k of the
 * curves on basis function j is N(0, ωₖ), and is measured with precision λⱼ/σ², independently of all others.
 */
final class DiagonalProblem {
    private static final int ROUNDS = 3;
    private static final double VARIANCE_STEP = 0.5;

    private final Randoms random;
    private final double[] information;
    private final int curves;
    private final int rank;
    private final long cells;
    private final double[] variances;
    private final double[] priorScales;

    /** The coefficients x, row by row, and then the pulls p of their residuals. */
    private final double[] entries;

    private double[] deviances;
    private double[] proposed;

    /**
     * Room for one problem.
     *
     * @param information λ
     * @param cells the number of residuals
     */
    DiagonalProblem(Randoms random, double[] information, int curves, long cells) {
        this.random = random;
        this.information =
                Arrays.stream(information).map(value -> Math.max(0, value)).toArray();
        this.curves = curves;
        this.rank = information.length;
        this.cells = cells;
        variances = new double[curves];
        priorScales = new double[curves];
        entries = new double[2 * curves * rank];
        deviances = new double[curves];
        proposed = new double[curves];
    }

    /** For the caller to fill: ω, largest first. */
    double[] variances() {
        return variances;
    }

    /** For the caller to fill: the sum of each combination's weights. */
    double[] sums() {
        return priorScales;
    }

    /** For the caller to fill with x and p. After {@link #update} it starts with the changes to x. */
    double[] entries() {
        return entries;
    }

    /** Updates ω and σ² with the coefficients integrated out, draws the changes to those, and returns σ². */
    double update(
            double noiseVariance,
            double squares,
            PopulationPrior prior,
            double scale,
            StepSize step,
            boolean warmingUp) {
        double noise = noiseVariance;
        prepare(noise, prior, scale);
        for (int round = 0; round < ROUNDS; round++) {
            for (int k = 0; k < curves; k++) {
                updateVariance(k, noise, prior.delta());
            }
            noise = updateNoise(noise, squares, prior.noisePrecision(), step, warmingUp);
        }
        drawChanges(noise);
        return noise;
    }

    /** Turns the sums into the diagonal of Ω's prior scale, and finds each combination's deviance. */
    void prepare(double noise, PopulationPrior prior, double scale) {
        for (int k = 0; k < curves; k++) {
            // Rounding can leave the smallest eigenvalues at zero or below.
            variances[k] = Math.max(variances[k], 1e-16 * variances[0]);
            priorScales[k] = scale * (1 + priorScales[k] * priorScales[k] / prior.meanWeight());
            deviances[k] = deviance(k, variances[k], noise);
        }
    }

    /**
     * The inverse-Wishart prior makes eigenvalues repel each other, and they keep their order.
     * Equation 10 of docs/methods/smooth-paper.md.
     */
    void updateVariance(int k, double noise, double delta) {
        double change = VARIANCE_STEP * random.normal();
        double variance = variances[k] * Math.exp(change);
        if ((k > 0 && variance >= variances[k - 1]) || (k + 1 < curves && variance <= variances[k + 1])) {
            return;
        }
        double repulsion = 1;
        for (int other = 0; other < curves; other++) {
            repulsion *= other == k ? 1 : (variance - variances[other]) / (variances[k] - variances[other]);
        }
        double deviance = deviance(k, variance, noise);
        double logRatio = Math.log(repulsion)
                - (delta / 2 + curves - 1) * change
                - (priorScales[k] * (1 / variance - 1 / variances[k]) + deviance - deviances[k]) / 2;
        if (Math.log(random.uniform()) < logRatio) {
            variances[k] = variance;
            deviances[k] = deviance;
        }
    }

    /** A Metropolis step on log σ², which returns the new σ². Equation 11 of docs/methods/smooth-paper.md. */
    double updateNoise(double noise, double squares, PopulationPrior.GammaPrior prior, StepSize step, boolean adapt) {
        double change = step.value() * random.normal();
        double proposal = noise * Math.exp(change);
        double rise = (2 * prior.shape() + (double) cells) * change
                + (2 * prior.rate() + squares) * (1 / proposal - 1 / noise);
        for (int k = 0; k < curves; k++) {
            proposed[k] = deviance(k, variances[k], proposal);
            rise += proposed[k] - deviances[k];
        }
        if (!step.accept(-rise / 2, random, adapt)) {
            return noise;
        }
        double[] old = deviances;
        deviances = proposed;
        proposed = old;
        return proposal;
    }

    /**
     * −2 log likelihood of one combination, less the part from its present residuals, so nothing large cancels.
     * Equation 9 of docs/methods/smooth-paper.md.
     */
    private double deviance(int k, double variance, double noise) {
        double ratio = variance / noise;
        double quadratic = 0;
        LogProduct spreads = new LogProduct();
        for (int j = 0; j < rank; j++) {
            double x = entries[k * rank + j];
            double p = entries[(curves + k) * rank + j];
            double spread = 1 + information[j] * ratio;
            quadratic += (x * (information[j] * x + 2 * p) - p * p * ratio) / spread;
            spreads.times(spread);
        }
        return spreads.log() + quadratic / noise;
    }

    /** Draws the coefficients, and leaves their changes in the entries. Equation 12 of docs/methods/smooth-paper.md. */
    void drawChanges(double noise) {
        for (int k = 0; k < curves; k++) {
            double ratio = variances[k] / noise;
            for (int j = 0, at = k * rank; j < rank; j++, at++) {
                double share = 1 / (1 + information[j] * ratio);
                entries[at] = share * (ratio * entries[curves * rank + at] - entries[at])
                        + Math.sqrt(share * variances[k]) * random.normal();
            }
        }
    }
}
