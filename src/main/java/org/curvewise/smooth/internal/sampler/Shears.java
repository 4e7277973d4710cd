package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.random.Randoms;

/**
 * Adds to one leading coefficient of every curve a linear function of the earlier ones, and carries m and Σ along.
 *
 * <p>Precise curves often vary in only a few directions. Σ is then nearly singular, the curves must stay in its span,
 * and it in theirs. A shear tilts both at once, by an exact Gaussian draw. The shears work on the host, on sums over
 * the curves, from the last coefficient to the first, so that none changes what a later one is a function of.
 *
 * <p>Equation 16 of docs/methods/smooth.md.
 */
final class Shears {
    private final Randoms random;
    private final SplitPrior prior;
    private final SplitPopulation population;
    private final int leading;
    private final int width;
    /** The precision of one shear's weights, and then its lower Cholesky factor. */
    private final double[] precision;

    private final double[] weights;

    /** S = Σ (u, 1)(u, 1)ᵀ, (k + 1) x (k + 1), for the caller to fill. */
    final double[] gram;
    /** C = Σ GΩ·residual·(u, 1)ᵀ, k x (k + 1), likewise. */
    final double[] pulls;
    /** H = GΩGᵀ, k x k, likewise. */
    final double[] information;
    /** Σ⁻¹, k x k, likewise. */
    final double[] inverse;
    /** The result: each row is what a coefficient gains, as weights on (u, 1), k x (k + 1). */
    final double[] changes;

    Shears(Randoms random, SplitPrior prior, SplitPopulation population) {
        this.random = random;
        this.prior = prior;
        this.population = population;
        leading = prior.leading();
        width = leading + 1;
        precision = new double[width * width];
        weights = new double[width];
        gram = new double[width * width];
        pulls = new double[leading * width];
        information = new double[leading * leading];
        inverse = new double[leading * leading];
        changes = new double[leading * width];
    }

    /** Draws every coefficient's shear, and moves the population's mean. Its covariance must be drawn again next. */
    void draw() {
        Arrays.fill(changes, 0);
        for (int j = leading - 1; j >= 0; j--) {
            if (drawWeights(j)) {
                apply(j);
            }
        }
    }

    /** The weights of shear j are for the coefficients before j, and then for the constant. */
    private int regressor(int j, int weight) {
        return weight < j ? weight : leading;
    }

    private double meanOf(int j, int weight) {
        return weight < j ? population.mean[weight] : 1;
    }

    /** It returns false if rounding defeats the factorisation, which is the same all along the shear. */
    private boolean drawWeights(int j) {
        double scale = population.scale();
        for (int a = 0; a <= j; a++) {
            for (int b = 0; b <= a; b++) {
                double left = information[j * leading + j] * gram[regressor(j, a) * width + regressor(j, b)]
                        + prior.meanPrecision() * meanOf(j, a) * meanOf(j, b)
                        + (a == b && a < j ? scale * inverse[j * leading + j] : 0);
                for (int c = 0; c < b; c++) {
                    left -= precision[a * width + c] * precision[b * width + c];
                }
                if (a == b && !(left > 0)) {
                    return false;
                }
                precision[a * width + b] = a == b ? Math.sqrt(left) : left / precision[b * width + b];
            }
            weights[a] = pulls[j * width + regressor(j, a)]
                    + (a < j ? scale * inverse[a * leading + j] : 0)
                    - prior.meanPrecision() * population.mean[j] * meanOf(j, a);
            for (int c = 0; c < a; c++) {
                weights[a] -= precision[a * width + c] * weights[c];
            }
            weights[a] /= precision[a * width + a];
        }
        for (int a = j; a >= 0; a--) {
            weights[a] += random.normal();
            for (int c = a + 1; c <= j; c++) {
                weights[a] -= precision[c * width + a] * weights[c];
            }
            weights[a] /= precision[a * width + a];
        }
        return true;
    }

    /** Only what the shears of earlier coefficients read is kept up to date. */
    private void apply(int j) {
        for (int a = 0; a <= j; a++) {
            changes[j * width + regressor(j, a)] = weights[a];
            population.mean[j] += weights[a] * meanOf(j, a);
            double moved = 0;
            for (int b = 0; b <= j; b++) {
                moved += weights[b] * gram[regressor(j, b) * width + regressor(j, a)];
            }
            for (int row = 0; row < j; row++) {
                pulls[row * width + regressor(j, a)] -= information[row * leading + j] * moved;
            }
        }
        for (int a = 0; a < j; a++) {
            for (int b = 0; b < j; b++) {
                inverse[a * leading + b] +=
                        weights[a] * (weights[b] * inverse[j * leading + j] - inverse[j * leading + b])
                                - weights[b] * inverse[a * leading + j];
            }
        }
    }
}
