package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;

/** Θ with its multiplicative gamma prior (Bhattacharya and Dunson, 2011), and the moves that leave Θξ unchanged. */
final class Dictionary {
    /** The Metropolis steps in one stretch. They cost next to nothing. */
    private static final int STRETCH_STEPS = 4;

    /** Θ, column by column. */
    final double[] loadings;

    /** φ, the local precision of each entry, in the same order. */
    final double[] localPrecisions;

    /** δ, whose running products are the columns' precisions τ. */
    final double[] multipliers;

    /** φτ, the prior precision of each entry. Every move keeps it up to date. */
    final double[] precisions;

    private final ParameterLayout layout;
    private final CovregPrior prior;
    private final Randoms random;
    private final ContinuousSampler localGamma;
    private final ContinuousSampler[] multiplierGammas;
    private final double[] sums;
    private MeanRows mean = MeanRows.NONE;

    Dictionary(ParameterLayout layout, CovregPrior prior, Randoms random) {
        this.layout = layout;
        this.prior = prior;
        this.random = random;
        loadings = new double[layout.dictionary() * layout.series()];
        localPrecisions = new double[loadings.length];
        precisions = new double[loadings.length];
        multipliers = new double[layout.dictionary()];
        sums = new double[multipliers.length];
        Arrays.fill(localPrecisions, 1);
        Arrays.fill(multipliers, 1);
        localGamma = random.gamma((prior.degreesOfFreedom() + 1) / 2);
        multiplierGammas = IntStream.range(0, multipliers.length)
                .mapToObj(h -> random.gamma(prior.shrinkageShape() + layout.series() * (multipliers.length - h) / 2.0))
                .toArray(ContinuousSampler[]::new);
        updatePrecisions();
    }

    /** Makes every move along the ridge carry a mean in the dictionary with it. */
    void carry(MeanRows rows) {
        mean = rows;
    }

    /** Draws φ, given Θ and δ. Equation 25 of docs/methods/covreg.md. */
    void drawLocalPrecisions() {
        double columnPrecision = 1;
        for (int l = 0, at = 0; l < multipliers.length; l++) {
            columnPrecision *= multipliers[l];
            for (int j = 0; j < layout.series(); j++, at++) {
                double square = loadings[at] * loadings[at];
                localPrecisions[at] = 2 * localGamma.sample() / (prior.degreesOfFreedom() + columnPrecision * square);
                precisions[at] = columnPrecision * localPrecisions[at];
            }
        }
    }

    /** Draws each δ in turn, given Θ, φ and the others. Equation 26 of docs/methods/covreg.md. */
    void drawMultipliers() {
        for (int l = 0, at = 0; l < multipliers.length; l++) {
            sums[l] = 0;
            for (int j = 0; j < layout.series(); j++, at++) {
                sums[l] += localPrecisions[at] * (loadings[at] * loadings[at]);
            }
        }
        for (int h = 0; h < multipliers.length; h++) {
            double rate = 1;
            double others = 1;
            for (int l = 0; l < multipliers.length; l++) {
                others *= l == h ? 1 : multipliers[l];
                rate += l < h ? 0 : others * sums[l] / 2;
            }
            multipliers[h] = multiplierGammas[h].sample() / rate;
        }
        updatePrecisions();
    }

    /** τ, the precision of each column. */
    double[] columnPrecisions() {
        double[] products = multipliers.clone();
        for (int l = 1; l < products.length; l++) {
            products[l] *= products[l - 1];
        }
        return products;
    }

    private void updatePrecisions() {
        double columnPrecision = 1;
        for (int l = 0, at = 0; l < multipliers.length; l++) {
            columnPrecision *= multipliers[l];
            for (int j = 0; j < layout.series(); j++, at++) {
                precisions[at] = columnPrecision * localPrecisions[at];
            }
        }
    }

    /** Moves along the ridge on which only the priors of Θ and of the weights change. */
    void moveAlongRidge(double[] weights) {
        for (int l = 0; l < multipliers.length; l++) {
            stretch(weights, l);
            for (int other = 0; other < multipliers.length; other++) {
                if (other != l) {
                    shear(weights, l, other);
                }
            }
        }
    }

    /**
     * Adds a multiple of one row of ξ to another, and undoes that in Θ. The multiple is Gaussian given the rest.
     * Equations 12 and 13 of docs/methods/covreg.md.
     */
    void shear(double[] weights, int to, int from) {
        int series = layout.series();
        double precision = overlap(weights, from, from) + mean.overlap(from, from, to);
        double pull = -overlap(weights, to, from) - mean.overlap(to, from, to);
        for (int j = 0; j < series; j++) {
            double weighted = precisions[from * series + j] * loadings[to * series + j];
            precision += weighted * loadings[to * series + j];
            pull += weighted * loadings[from * series + j];
        }
        double multiple = pull / precision + random.normal() / Math.sqrt(precision);
        addRow(weights, to, multiple, from);
        mean.add(to, multiple, from);
        for (int j = 0; j < series; j++) {
            loadings[from * series + j] -= multiple * loadings[to * series + j];
        }
    }

    /**
     * Multiplies a row of ξ by c, and divides its column of Θ by c. The column's precision τ is multiplied by c² too,
     * through two of the δ, or else the column's many entries would hold it in place. Equations 10 and 11 of
     * docs/methods/covreg.md.
     */
    void stretch(double[] weights, int l) {
        boolean last = l == multipliers.length - 1;
        double squares = overlap(weights, l, l);
        double power = layout.factors() * layout.rank() + (last ? 2 * prior.shrinkageShape() : 0);
        double rising = squares / 2 + multipliers[l];
        double falling = last ? 0 : multipliers[l + 1];
        double log = 0;
        for (int i = 0; i < STRETCH_STEPS; i++) {
            double next = log + 1.5 * random.normal() / Math.sqrt(power + 4);
            double ratio = power * (next - log)
                    + mean.logStretch(l, next)
                    - mean.logStretch(l, log)
                    - rising * (Math.exp(2 * next) - Math.exp(2 * log))
                    - falling * (Math.exp(-2 * next) - Math.exp(-2 * log));
            log = Math.log(random.uniform()) < ratio ? next : log;
        }
        double factor = Math.exp(log);
        addRow(weights, l, factor - 1, l);
        mean.stretch(l, factor);
        for (int at = l * layout.series(); at < (l + 1) * layout.series(); at++) {
            loadings[at] /= factor;
            precisions[at] *= factor * factor;
        }
        multipliers[l] *= factor * factor;
        if (!last) {
            multipliers[l + 1] /= factor * factor;
        }
    }

    /**
     * Proposes that a column and the next change places, with all that belongs to them. Only the prior of δ can tell.
     * Many series pin each column down, and chains that found them in different orders would otherwise never agree.
     * Equation 37 of docs/methods/covreg.md.
     */
    void swap(double[] weights, int l) {
        double ratio = multipliers[l + 1];
        double[] proposed = multipliers.clone();
        proposed[l] *= ratio;
        proposed[l + 1] = 1 / ratio;
        if (l + 2 < proposed.length) {
            proposed[l + 2] *= ratio;
        }
        double gain = 0;
        for (int h = l; h < proposed.length; h++) {
            gain += prior.shrinkageShape() * Math.log(proposed[h] / multipliers[h]) - proposed[h] + multipliers[h];
        }
        if (Math.log(random.uniform()) < gain) {
            System.arraycopy(proposed, 0, multipliers, 0, proposed.length);
            swapWithNext(loadings, l * layout.series(), layout.series());
            swapWithNext(localPrecisions, l * layout.series(), layout.series());
            for (int start = 0; start < weights.length; start += (multipliers.length + 1) * layout.rank()) {
                swapWithNext(weights, start + l * layout.rank(), layout.rank());
            }
            if (mean.width() > 0) {
                swapWithNext(mean.coefficients(), l * (mean.width() + 1), mean.width() + 1);
            }
            updatePrecisions();
        }
    }

    private static void swapWithNext(double[] values, int from, int length) {
        for (int at = from; at < from + length; at++) {
            double held = values[at];
            values[at] = values[at + length];
            values[at + length] = held;
        }
    }

    /** The inner product of the weights of two rows of ξ, over all factors. */
    private double overlap(double[] weights, int first, int second) {
        int rank = layout.rank();
        double sum = 0;
        for (int start = 0; start < weights.length; start += (multipliers.length + 1) * rank) {
            for (int b = start; b < start + rank; b++) {
                sum += weights[b + first * rank] * weights[b + second * rank];
            }
        }
        return sum;
    }

    /** Adds a multiple of the weights of one row of ξ to those of another, or of itself. */
    private void addRow(double[] weights, int to, double multiple, int from) {
        int rank = layout.rank();
        for (int start = 0; start < weights.length; start += (multipliers.length + 1) * rank) {
            for (int b = start; b < start + rank; b++) {
                weights[b + to * rank] += multiple * weights[b + from * rank];
            }
        }
    }

    void transfer(Snapshot snapshot) {
        snapshot.values(loadings);
        snapshot.values(localPrecisions);
        snapshot.values(multipliers);
        updatePrecisions();
    }
}
