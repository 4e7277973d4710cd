package org.curvewise.testing;

import org.curvewise.Family;
import org.curvewise.Noise;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.random.Randoms;

/**
 * Curves η whose values are not Gaussian, or whose noise is not independent. Each is a wave with a level and a tilt of
 * its own.
 */
public enum Values {
    BINARY(Family.BINARY),
    POISSON(Family.COUNT),
    /** About a third lie under {@link #LIMIT}. */
    CENSORED(Family.GAUSSIAN),
    /** The noise has an SD of 0.4, and a correlation of 0.7 from one time to the next. */
    PERSISTENT(Family.GAUSSIAN);

    public static final double LIMIT = -0.4;

    public final Family family;

    Values(Family family) {
        this.family = family;
    }

    /** Some curves, the means of their values, and those values before any were hidden or censored. */
    public record Sample(Curves curves, double[][] means, double[][] values) {}

    public Noise noise() {
        return this == PERSISTENT ? Noise.PERSISTENT : Noise.INDEPENDENT;
    }

    /** The mean of the values where the curve is η. */
    public double mean(double eta) {
        return this == BINARY ? 1 / (1 + Math.exp(-1.5 * eta)) : this == POISSON ? Math.exp(1 + eta) : eta;
    }

    /**
     * Curves "c0", "c1" and so on at the times 0, 1 and so on. The odd ones are shifted, and a share of the values is
     * hidden.
     */
    public Sample sample(int count, int length, double shift, double hidden, long seed) {
        Randoms random = Randoms.stream(seed, 0);
        Curves.Builder curves = Curves.builder();
        double[][] means = new double[count][length];
        double[][] values = new double[count][length];
        for (int i = 0; i < count; i++) {
            double level = 0.5 * random.normal() + shift * (i % 2);
            double tilt = 0.4 * random.normal();
            double noise = random.normal();
            for (int j = 0; j < length; j++) {
                double angle = Math.PI * j / (length - 1);
                noise = this == PERSISTENT ? 0.7 * noise + Math.sqrt(0.51) * random.normal() : random.normal();
                means[i][j] = mean(Math.sin(2 * angle) + level + tilt * Math.cos(angle));
                values[i][j] = this == BINARY
                        ? (random.uniform() < means[i][j] ? 1 : 0)
                        : this == POISSON ? poisson(means[i][j], random) : means[i][j] + 0.4 * noise;
                if (random.uniform() < hidden) {
                    curves.add("c" + i, j, Double.NaN);
                } else if (this == CENSORED && values[i][j] < LIMIT) {
                    curves.add("c" + i, j, LIMIT, Censoring.BELOW);
                } else {
                    curves.add("c" + i, j, values[i][j]);
                }
            }
        }
        return new Sample(curves.build(), means, values);
    }

    private static int poisson(double mean, Randoms random) {
        int count = 0;
        for (double product = random.uniform(); product > Math.exp(-mean); product *= random.uniform()) {
            count++;
        }
        return count;
    }

    /** Those curves in the groups "even" and "odd", with a subject for every four. */
    public static Experiment inGroups(Curves curves) {
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < curves.size(); i++) {
            traits.level("c" + i, "group", i % 2 == 0 ? "even" : "odd").level("c" + i, "subject", "s" + i / 4);
        }
        return Experiment.of(curves, traits.build());
    }
}
