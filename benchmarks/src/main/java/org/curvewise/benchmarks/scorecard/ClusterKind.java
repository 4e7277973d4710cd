package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import org.curvewise.data.Surfaces;

/**
 * Kinds of well-separated clusters of surfaces on the unit square. Unless a kind says otherwise, they are images of 6 x
 * 6 to 10 x 10 pixels, each cluster has a smooth random template of SD 1, and a member adds a smooth field of SD 0.25
 * and noise of SD 0.2.
 */
enum ClusterKind {
    /** Just that. */
    FIELDS,
    /** Each template is a bump of height 3 at its own place, and members add only noise, of SD 0.3. */
    BUMPS,
    /** The templates are rough: their pixels are independent. */
    ROUGH,
    /** Members also differ in level and in tilt, with SD 1, so that their variation is strongly correlated. */
    CORRELATED,
    /** The clusters differ in size by up to five times, and in spread by up to three times. */
    UNEQUAL,
    /** Half of the pixels are missing. */
    MISSING,
    /** Each surface has 40 points of its own. */
    SCATTERED;

    private static final int WAVES = 30;
    private static final int POINTS = 40;

    /** Labelled surfaces. A cluster has 8 to 15 members, or up to 150 if it is the only one. */
    Surfaces draw(int clusters, Random random) {
        int side = 6 + random.nextInt(5);
        int firstPlace = random.nextInt(25);
        Surfaces.Builder builder = Surfaces.builder();
        List<String> labels = new ArrayList<>();
        for (int g = 0; g < clusters; g++) {
            DoubleBinaryOperator template = template((firstPlace + 7 * g) % 25, side, random);
            double spread = this == UNEQUAL ? 0.5 + random.nextDouble() : 1;
            int members = 8 + random.nextInt(clusters == 1 ? 143 : this == UNEQUAL ? 33 : 8);
            for (int i = 0; i < members; i++) {
                add(builder, "s" + labels.size(), template, side, spread, random);
                labels.add("c" + g);
            }
        }
        return builder.build().withLabels(labels);
    }

    private DoubleBinaryOperator template(int place, int side, Random random) {
        int row = place / 5;
        return this == BUMPS
                ? (x, y) -> 3 * Math.exp(-(Math.pow(x - place % 5 / 4.0, 2) + Math.pow(y - row / 4.0, 2)) / 0.06)
                : field(this == ROUGH ? 10 * side : 4, random);
    }

    private void add(
            Surfaces.Builder builder,
            String id,
            DoubleBinaryOperator template,
            int side,
            double spread,
            Random random) {
        DoubleBinaryOperator own = field(4, random);
        double level = this == CORRELATED ? random.nextGaussian() : 0;
        double tilt = this == CORRELATED ? random.nextGaussian() : 0;
        for (int k = 0; k < (this == SCATTERED ? POINTS : side * side); k++) {
            int row = k / side;
            double x = this == SCATTERED ? random.nextDouble() : k % side / (side - 1.0);
            double y = this == SCATTERED ? random.nextDouble() : row / (side - 1.0);
            double stray = this == BUMPS
                    ? 0.3 * random.nextGaussian()
                    : 0.25 * own.applyAsDouble(x, y) + 0.2 * random.nextGaussian();
            double value = template.applyAsDouble(x, y) + level + tilt * (2 * x - 1) + spread * stray;
            builder.add(id, x, y, this == MISSING && random.nextDouble() < 0.5 ? Double.NaN : value);
        }
    }

    /** A random field of SD 1: a sum of plane waves whose frequencies have the given SD. */
    static DoubleBinaryOperator field(double frequency, Random random) {
        double[] draws = new double[4 * WAVES];
        Arrays.setAll(draws, i -> random.nextGaussian());
        return (x, y) -> {
            double sum = 0;
            for (int at = 0; at < draws.length; at += 4) {
                double phase = frequency * (draws[at] * x + draws[at + 1] * y);
                sum += draws[at + 2] * Math.cos(phase) + draws[at + 3] * Math.sin(phase);
            }
            return sum / Math.sqrt(WAVES);
        };
    }
}
