package org.curvewise.benchmarks.scorecard;

import java.util.Random;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.RandomGeneratorFactory;
import org.curvewise.Family;
import org.curvewise.Noise;

/** A way in which values arise from a curve η. None has the links that the model has. */
enum ValueKind {
    LOGISTIC(Family.BINARY, 0),
    /** About one value in ten is 1. */
    RARE_LOGISTIC(Family.BINARY, -2.7),
    POISSON(Family.COUNT, 1.5),
    /** About half the counts are zeros. */
    SPARSE_POISSON(Family.COUNT, -0.5),
    /** The variance is μ + μ²/2. */
    NEGATIVE_BINOMIAL(Family.COUNT, 1.5),
    /** Two values in five lie under a limit. */
    LIMIT(Family.GAUSSIAN, 0),
    PERSISTENT_60(Family.GAUSSIAN, 0),
    PERSISTENT_85(Family.GAUSSIAN, 0);

    private static final double NOISE_SD = 0.4;

    final Family family;
    private final double level;

    ValueKind(Family family, double level) {
        this.family = family;
        this.level = level;
    }

    double lowerLimit() {
        return this == LIMIT ? -0.3 : Double.NEGATIVE_INFINITY;
    }

    Noise noise() {
        return correlation() > 0 ? Noise.PERSISTENT : Noise.INDEPENDENT;
    }

    private double correlation() {
        return this == PERSISTENT_60 ? 0.6 : this == PERSISTENT_85 ? 0.85 : 0;
    }

    /** The mean of the values where the curve is η. */
    double mean(double eta) {
        return switch (family) {
            case GAUSSIAN -> eta;
            case COUNT -> Math.exp(level + eta);
            case BINARY -> 1 / (1 + Math.exp(-level - 1.5 * eta));
        };
    }

    /** Values at even times, with the given means. */
    double[] draw(double[] means, Random random) {
        double[] values = new double[means.length];
        double noise = random.nextGaussian();
        for (int j = 0; j < values.length; j++) {
            noise = correlation() * noise + Math.sqrt(1 - correlation() * correlation()) * random.nextGaussian();
            values[j] = switch (family) {
                case GAUSSIAN -> means[j] + NOISE_SD * noise;
                case COUNT -> count(means[j], random);
                case BINARY -> random.nextDouble() < means[j] ? 1 : 0;
            };
        }
        return values;
    }

    private int count(double mean, Random random) {
        RandomGenerator source = RandomGeneratorFactory.createRandomGenerator(random);
        double own = this == NEGATIVE_BINOMIAL ? new GammaDistribution(source, 2, mean / 2).sample() : mean;
        return new PoissonDistribution(
                        source, own, PoissonDistribution.DEFAULT_EPSILON, PoissonDistribution.DEFAULT_MAX_ITERATIONS)
                .sample();
    }
}
