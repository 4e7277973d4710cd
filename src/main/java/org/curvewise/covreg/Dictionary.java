package org.curvewise.covreg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.gp.Randoms;
import org.curvewise.mcmc.Snapshot;

/** Θ with its multiplicative gamma prior (Bhattacharya and Dunson, 2011), and the moves that leave Θξ unchanged. */
final class Dictionary {
    private static final int RESCALINGS = 4;

    /** Θ, with a row for each element. */
    final double[] loadings;

    /** φ, in the same order. */
    final double[] local;

    /** δ, whose running products are the elements' precisions τ. */
    final double[] steps;

    /** φτ: the prior precision of each entry. */
    final double[] precisions;

    private final Shape shape;
    private final Prior prior;
    private final Randoms random;
    private final ContinuousSampler localGamma;
    private final ContinuousSampler[] stepGammas;
    private final double[] sums;

    Dictionary(Shape shape, Prior prior, Randoms random) {
        this.shape = shape;
        this.prior = prior;
        this.random = random;
        loadings = new double[shape.dictionary() * shape.series()];
        local = new double[loadings.length];
        precisions = new double[loadings.length];
        steps = new double[shape.dictionary()];
        sums = new double[steps.length];
        Arrays.fill(local, 1);
        Arrays.fill(steps, 1);
        localGamma = random.gamma((prior.freedom() + 1) / 2);
        stepGammas = IntStream.range(0, steps.length)
                .mapToObj(h -> random.gamma(prior.shrinkage() + shape.series() * (steps.length - h) / 2.0))
                .toArray(ContinuousSampler[]::new);
        multiply();
    }

    /** Draws φ and then δ, given Θ. */
    void drawShrinkage() {
        double global = 1;
        for (int l = 0, at = 0; l < steps.length; l++) {
            global *= steps[l];
            sums[l] = 0;
            for (int j = 0; j < shape.series(); j++, at++) {
                double square = loadings[at] * loadings[at];
                local[at] = 2 * localGamma.sample() / (prior.freedom() + global * square);
                sums[l] += local[at] * square;
            }
        }
        for (int h = 0; h < steps.length; h++) {
            double rate = 1;
            double others = 1;
            for (int l = 0; l < steps.length; l++) {
                others *= l == h ? 1 : steps[l];
                rate += l < h ? 0 : others * sums[l] / 2;
            }
            steps[h] = stepGammas[h].sample() / rate;
        }
        multiply();
    }

    private void multiply() {
        double global = 1;
        for (int l = 0, at = 0; l < steps.length; l++) {
            global *= steps[l];
            for (int j = 0; j < shape.series(); j++, at++) {
                precisions[at] = global * local[at];
            }
        }
    }

    /** Moves along the ridge on which only the priors of Θ and of the weights change. */
    void reshuffle(double[] weights) {
        for (int l = 0; l < steps.length; l++) {
            rescale(weights, l);
            for (int other = 0; other < steps.length; other++) {
                if (other != l) {
                    shear(weights, l, other);
                }
            }
        }
    }

    /** Adds a multiple of one row of ξ to another, and undoes that in Θ. The multiple is Gaussian given the rest. */
    private void shear(double[] weights, int to, int from) {
        int series = shape.series();
        double precision = overlap(weights, from, from);
        double pull = -overlap(weights, to, from);
        for (int j = 0; j < series; j++) {
            double weighted = precisions[from * series + j] * loadings[to * series + j];
            precision += weighted * loadings[to * series + j];
            pull += weighted * loadings[from * series + j];
        }
        double multiple = pull / precision + random.normal() / Math.sqrt(precision);
        addRow(weights, to, multiple, from);
        for (int j = 0; j < series; j++) {
            loadings[from * series + j] -= multiple * loadings[to * series + j];
        }
    }

    /**
     * Multiplies a row of ξ by c, and divides its column of Θ by c. The column's precision τ is multiplied by c² too,
     * through two of the δ, or else the column's many entries would hold it in place.
     */
    private void rescale(double[] weights, int l) {
        boolean last = l == steps.length - 1;
        double squares = overlap(weights, l, l);
        double power = shape.factors() * shape.rank() + (last ? 2 * prior.shrinkage() : 0);
        double rising = squares / 2 + steps[l];
        double falling = last ? 0 : steps[l + 1];
        double log = 0;
        for (int i = 0; i < RESCALINGS; i++) {
            double next = log + 1.5 * random.normal() / Math.sqrt(power + 4);
            double ratio = power * (next - log)
                    - rising * (Math.exp(2 * next) - Math.exp(2 * log))
                    - falling * (Math.exp(-2 * next) - Math.exp(-2 * log));
            log = Math.log(random.uniform()) < ratio ? next : log;
        }
        double scale = Math.exp(log);
        addRow(weights, l, scale - 1, l);
        for (int at = l * shape.series(); at < (l + 1) * shape.series(); at++) {
            loadings[at] /= scale;
            precisions[at] *= scale * scale;
        }
        steps[l] *= scale * scale;
        if (!last) {
            steps[l + 1] /= scale * scale;
        }
    }

    private double overlap(double[] weights, int first, int second) {
        int rank = shape.rank();
        double sum = 0;
        for (int factor = 0; factor < weights.length; factor += (steps.length + 1) * rank) {
            for (int b = factor; b < factor + rank; b++) {
                sum += weights[b + first * rank] * weights[b + second * rank];
            }
        }
        return sum;
    }

    private void addRow(double[] weights, int to, double multiple, int from) {
        int rank = shape.rank();
        for (int factor = 0; factor < weights.length; factor += (steps.length + 1) * rank) {
            for (int b = factor; b < factor + rank; b++) {
                weights[b + to * rank] += multiple * weights[b + from * rank];
            }
        }
    }

    void transfer(Snapshot snapshot) {
        snapshot.values(loadings);
        snapshot.values(local);
        snapshot.values(steps);
        multiply();
    }
}
