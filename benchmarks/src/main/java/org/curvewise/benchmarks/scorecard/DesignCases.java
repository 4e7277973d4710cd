package org.curvewise.benchmarks.scorecard;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.inference.TTest;
import org.curvewise.Band;
import org.curvewise.anova.AnovaFit;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;

/** The cases of {@code anova} with groups whose spreads differ, and with a covariate that changes along the curves. */
final class DesignCases {
    private static final int TIMES = 20;

    private DesignCases() {}

    static List<Case> all() {
        return List.of(
                new Case("anova made small-wide-group", 40, trial -> spreads(time -> 3, trial)),
                new Case("anova made small-narrow-group", 40, trial -> spreads(time -> 1 / 3.0, trial)),
                new Case("anova made small-fanning-group", 40, trial -> spreads(time -> 1 + 2 * time, trial)),
                new Case("anova made small-wide-own-times", 40, DesignCases::spreadsAtOwnTimes),
                new Case("anova made varying-covariate", 20, trial -> covariate(0, trial)),
                new Case("anova made lagging-response", 20, trial -> covariate(1, trial)));
    }

    /** Six curves beside 24, with no effect. The small group's SD is some multiple of the other's. */
    private static void spreads(DoubleUnaryOperator multiple, Trial trial) {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        double[][] values = new double[TIMES][30];
        for (int i = 0; i < 30; i++) {
            KnownCurve own = KnownCurve.gaussian(trial.random);
            traits.level("c" + i, "group", i < 6 ? "a" : "b");
            for (int j = 0; j < TIMES; j++) {
                double time = j / (TIMES - 1.0);
                double error = (i < 6 ? multiple.applyAsDouble(time) : 1) * own.at(time);
                values[j][i] = 3 * time + error + 0.1 * trial.random.nextGaussian();
                curves.add("c" + i, time, values[j][i]);
            }
        }
        AnovaFit fit = AnovaCases.fit("group", Experiment.of(curves.build(), traits.build()), trial);
        Band contrast = fit.effects().contrast("group", "a", "b");
        trial.score("contrast", contrast, j -> 0);
        double ratio = 0;
        double held = 0;
        for (int j = 0; j < TIMES; j++) {
            double[] small = Arrays.copyOf(values[j], 6);
            double[] large = Arrays.copyOfRange(values[j], 6, 30);
            ratio += contrast.pointwise().get(j).sd()
                    / Math.sqrt(StatUtils.variance(small) / small.length + StatUtils.variance(large) / large.length);
            held += new TTest().tTest(small, large, AnovaCases.ALPHA) ? 0 : 1;
        }
        trial.add("contrast", Measure.SD_RATIO, ratio / TIMES);
        trial.add("Welch's test", Measure.COVERAGE, held / TIMES);
        trial.add("effect", Measure.FALSE, fit.effects().leastAlpha("group") < AnovaCases.ALPHA);
        trial.finish(fit, "contrast");
    }

    /** The same with three times the SD, where each curve has eight times of its own. */
    private static void spreadsAtOwnTimes(Trial trial) {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < 30; i++) {
            KnownCurve own = KnownCurve.gaussian(trial.random);
            traits.level("c" + i, "group", i < 6 ? "a" : "b");
            for (int j = 0; j < 8; j++) {
                double time = (2 * j + trial.random.nextInt(2)) / 15.0 + 0.01 * trial.random.nextInt(4);
                curves.add(
                        "c" + i, time, 3 * time + (i < 6 ? 3 : 1) * own.at(time) + 0.1 * trial.random.nextGaussian());
            }
        }
        AnovaFit fit = AnovaCases.fit("group", Experiment.of(curves.build(), traits.build()), trial);
        trial.score("contrast", fit.effects().contrast("group", "a", "b"), j -> 0);
        trial.add("effect", Measure.FALSE, fit.effects().leastAlpha("group") < AnovaCases.ALPHA);
        trial.finish(fit, "contrast");
    }

    /**
     * Forty curves respond to a covariate, at once or after some steps. The covariate rises, and has a correlation of
     * 0.8 between steps. The truth is the slope of a regression at each time.
     */
    private static void covariate(int lag, Trial trial) {
        Curves.Builder curves = Curves.builder();
        Curves.Builder covariate = Curves.builder();
        IntToDoubleFunction slope = j -> Math.sin(3.0 * j / TIMES);
        for (int i = 0; i < 40; i++) {
            KnownCurve own = KnownCurve.gaussian(trial.random);
            double[] x = new double[TIMES + lag];
            Arrays.setAll(
                    x, j -> j == 0 ? trial.random.nextGaussian() : 0.8 * x[j - 1] + 0.6 * trial.random.nextGaussian());
            for (int j = 0; j < TIMES; j++) {
                double time = j / (TIMES - 1.0);
                covariate.add("c" + i, time, x[j + lag] + 4 * time);
                curves.add(
                        "c" + i,
                        time,
                        slope.applyAsDouble(j) * x[j] + own.at(time) + 0.1 * trial.random.nextGaussian());
            }
        }
        Experiment data =
                Experiment.of(curves.build(), Traits.builder().build()).withCovariate("x", covariate.build());
        AnovaFit fit = AnovaCases.fit("slope(x)", data, trial);
        trial.score("slope", fit.effects().effect("slope(x)", "x"), j -> Math.pow(0.8, lag) * slope.applyAsDouble(j));
        trial.finish(fit, "slope");
    }
}
