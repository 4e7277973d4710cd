package org.curvewise.covreg.internal.prior;

import org.curvewise.Preset;
import org.curvewise.random.Randoms;

/**
 * The constants of the priors, on standardised values. Equations 6 and 7 of docs/methods/covreg.md.
 *
 * @param shrinkageShape a: the shape of the gamma prior of each δ, which the paper calls a₁ and a₂
 * @param degreesOfFreedom γ: the degrees of freedom of an entry of Θ, given its column's precision
 * @param noiseShape a<sub>σ</sub>: the shape of each noise precision's gamma prior
 * @param noiseRate b<sub>σ</sub>: its rate
 * @param halfCauchy whether each series adds to that rate a draw of its own from Ga(½, 1). With a shape of ½, a noise
 *     SD is then half-Cauchy, apart from the wall that b<sub>σ</sub> puts near zero.
 */
public record CovregPrior(
        double shrinkageShape, double degreesOfFreedom, double noiseShape, double noiseRate, boolean halfCauchy) {
    /** A prior with the paper's form. */
    public CovregPrior(double shrinkageShape, double degreesOfFreedom, double noiseShape, double noiseRate) {
        this(shrinkageShape, degreesOfFreedom, noiseShape, noiseRate, false);
    }

    /**
     * The priors of a preset. A gamma prior favours one size of noise. Where the data show another, it makes a second
     * mode in which a column of Θ stands in for the noise, and chains pass slowly between the two.
     */
    public static CovregPrior of(Preset preset) {
        return preset == Preset.PAPER ? new CovregPrior(2, 3, 1, 0.1) : new CovregPrior(2, 3, 0.5, 0.002, true);
    }

    /** The log density of a noise SD, up to a constant. */
    public double logDensityOfSd(double sd) {
        double precision = 1 / (sd * sd);
        return (noiseShape + 0.5) * Math.log(precision)
                - noiseRate * precision
                - (halfCauchy ? (noiseShape + 0.5) * Math.log1p(precision) : 0);
    }

    /** A draw of the whole rate of a noise precision, given that precision and a shape of ½. */
    public double drawNoiseRate(double precision, Randoms random) {
        return noiseRate + (halfCauchy ? -Math.log(1 - random.uniform()) / (1 + precision) : 0);
    }
}
