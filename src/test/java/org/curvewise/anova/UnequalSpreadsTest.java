package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.Band;
import org.curvewise.testing.Trials;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A small group that varies three times as much as a large one. One spread for both would halve the contrast's SD. The
 * effect is large, so that the prior of maps does not shrink it.
 */
class UnequalSpreadsTest {
    private static final int SUBJECTS = 40;

    @ParameterizedTest
    @CsvSource({"GRID, 1", "GAPS, 1", "OWN_TIMES, 1", "MAPS, 1", "GRID, 3", "OWN_TIMES, 3"})
    void theContrastHasWelchsStandardError(Trials.Layout layout, int repeats) {
        Trials trials = Trials.of(
                        2 * SUBJECTS,
                        repeats,
                        layout,
                        (trial, time, error) -> size(trial.group()) * Trials.wave("subject", trial.subject(), time)
                                + trial.group() * (8 + 2 * time)
                                + error)
                .without(id -> isLeftOut(id / repeats));
        AnovaFit fit = Anova.builder()
                .model(repeats == 1 ? "group" : "group+(1|subject)")
                .chains(2)
                .warmup(50)
                .draws(200)
                .build()
                .fit(trials.experiment());
        Band contrast = fit.effects().contrast("group", "a", "b");
        double[] points = fit.effects().points();
        double ratio = IntStream.range(0, contrast.pointwise().size())
                .mapToDouble(j -> contrast.pointwise().get(j).sd() / welch(points[j * fit.coordinates()]))
                .average()
                .orElseThrow();
        assertEquals(1.05, ratio, 0.2);
        assertEquals(true, fit.summary().settings().get("spreads_differ"));
    }

    private static double size(int group) {
        return group == 0 ? 3 : 1;
    }

    /** Group a keeps a quarter of its subjects. */
    private static boolean isLeftOut(int subject) {
        return subject % 2 == 0 && subject % 8 != 0;
    }

    private static double welch(double time) {
        return Math.sqrt(IntStream.range(0, 2)
                .mapToObj(group -> IntStream.range(0, 2 * SUBJECTS)
                        .filter(subject -> subject % 2 == group && !isLeftOut(subject))
                        .mapToDouble(subject -> size(group) * Trials.wave("subject", subject, time))
                        .toArray())
                .mapToDouble(values -> StatUtils.variance(values) / values.length)
                .sum());
    }
}
