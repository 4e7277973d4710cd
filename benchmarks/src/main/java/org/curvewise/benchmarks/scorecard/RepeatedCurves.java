package org.curvewise.benchmarks.scorecard;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;

/**
 * Simulates experiments that measure each subject several times. They do not come from the model of {@code anova}: a
 * subject, its response to a condition and a trial are each a sum of four smooth shapes with random weights. All of
 * these and the noise may grow fivefold along the curve.
 */
enum RepeatedCurves {
    /** Two groups of subjects. */
    BETWEEN("group", "group + (1|subject)", 1.7),
    /** One group of subjects, each under two conditions. */
    WITHIN("condition", "condition + (1|subject) + (1|subject:condition)", 1.05);

    private static final int SUBJECTS = 6;
    private static final int TRIALS = 4;
    private static final double[] TIMES =
            IntStream.range(0, 20).mapToDouble(j -> j / 19.0).toArray();
    private static final double[] SHAPE_SDS = {0.6, 0.7, 0.5, 0.3};
    private static final double INTERACTION_SIZE = 0.4;
    private static final double TRIAL_SIZE = 0.4;
    private static final double NOISE_SD = 0.15;
    private static final double GROWTH = 5;
    private static final double BUMP_WIDTH = 0.12;

    private final String factor;
    private final String model;

    /** The height of the real effect, at which t tests with Bonferroni's correction find it about half the time. */
    private final double bump;

    RepeatedCurves(String factor, String model, double bump) {
        this.factor = factor;
        this.model = model;
        this.bump = bump;
    }

    /** The factor, whose levels are a and b. */
    String factor() {
        return factor;
    }

    String model() {
        return model;
    }

    /** The real effect at a time. */
    double effect(double time) {
        return bump * Math.exp(-Math.pow((time - 0.5) / BUMP_WIDTH, 2) / 2);
    }

    /** One data set. If there is an effect, level b has a bump in the middle of its curves. */
    Experiment simulate(boolean effect, boolean grows, Random random) {

        double growth = grows ? GROWTH : 1;
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int subject = 0; subject < (this == BETWEEN ? 2 : 1) * SUBJECTS; subject++) {
            double[] own = shapes(1, random);
            for (int level : this == BETWEEN ? new int[] {subject / SUBJECTS} : new int[] {0, 1}) {
                double[] response = shapes(this == WITHIN ? INTERACTION_SIZE : 0, random);
                for (int trial = 0; trial < TRIALS; trial++) {
                    String id = subject + "-" + level + "-" + trial;
                    traits.level(id, "subject", "s" + subject).level(id, factor, level == 0 ? "a" : "b");
                    double[] error = shapes(TRIAL_SIZE, random);
                    for (int j = 0; j < TIMES.length; j++) {
                        double t = TIMES[j];
                        double mean = 2 * Math.sin(5 * t) + (effect ? level * effect(t) : 0);
                        double departure = own[j] + response[j] + error[j] + NOISE_SD * random.nextGaussian();
                        curves.add(id, t, mean + Math.pow(growth, t - 0.5) * departure);
                    }
                }
            }
        }
        return Experiment.of(curves.build(), traits.build());
    }

    private static double[] shapes(double size, Random random) {
        double[] weights = Arrays.stream(SHAPE_SDS)
                .map(sd -> size * sd * random.nextGaussian())
                .toArray();
        return Arrays.stream(TIMES)
                .map(t -> weights[0]
                        + weights[1] * Math.cos(Math.PI * t)
                        + weights[2] * Math.cos(2 * Math.PI * t)
                        + weights[3] * Math.cos(3 * Math.PI * t))
                .toArray();
    }
}
