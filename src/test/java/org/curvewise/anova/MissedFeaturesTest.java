package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimates;
import org.curvewise.Execution;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Peaks and faint patterns that a stationary model would smooth away are fitted or warned of. */
class MissedFeaturesTest {
    private final Randoms random = Randoms.stream(5, 0);

    private static Anova.Builder brief(String model) {
        return Anova.builder().model(model).neighbours(15).chains(1).warmup(0).draws(32);
    }

    private static double peak(double distance, double width) {
        return Math.exp(-distance * distance / (2 * width * width));
    }

    private static List<String> missed(AnovaFit fit) {
        return fit.summary().codedWarnings().stream()
                .filter(warning -> warning.code() == WarningCode.MISSED_FEATURE)
                .map(Warning::text)
                .toList();
    }

    private Experiment curve(int length, IntToDoubleFunction truth) {
        Curves.Builder curve = Curves.builder();
        IntStream.range(0, length).forEach(time -> curve.add("c", time, truth.applyAsDouble(time) + random.normal()));
        return Experiment.of(curve.build(), Traits.builder().build());
    }

    private static Experiment map(int side, DoubleBinaryOperator value) {
        Surfaces.Builder map = Surfaces.builder();
        for (int x = 0; x < side; x++) {
            for (int y = 0; y < side; y++) {
                map.add("m", x, y, value.applyAsDouble(x, y));
            }
        }
        return Experiment.of(map.build(), Traits.builder().build());
    }

    /** Two groups of curves with gaps, waves of their own and noise. */
    private Experiment groups(IntToDoubleFunction effect) {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int curve = 0; curve < 12; curve++) {
            traits.level("c" + curve, "group", "g" + curve % 2);
            double phase = 3 * random.normal();
            for (int time = 0; time < 150; time++) {
                double value = (curve % 2 == 0 ? 1 : -1) * effect.applyAsDouble(time)
                        + Math.sin(time / 20.0 + phase)
                        + random.normal();
                curves.add("c" + curve, time, time / 5 == curve ? Double.NaN : value);
            }
        }
        return Experiment.of(curves.build(), traits.build());
    }

    @ParameterizedTest
    @EnumSource(names = {"DENSE", "VECCHIA"})
    void aNarrowPeakInAnEffectIsPlacedAndAWideOneIsNotWarnedOf(AnovaPath path) {
        Anova anova = brief("group").path(path).stationary(true).build();
        List<String> warnings = missed(anova.fit(groups(time -> 2.5 * peak(time - 90, 0.7))));
        assertEquals(1, warnings.size(), warnings.toString());
        assertTrue(warnings.get(0).matches("the fit of 'group' misses .* near time 90\\..*"), warnings.get(0));
        assertEquals(List.of(), missed(anova.fit(groups(time -> 2.5 * peak(time - 90, 20)))));
    }

    @Test
    void aNarrowPeakOnOneMapIsPlaced() {
        AnovaFit fit =
                brief("1").build().fit(map(40, (x, y) -> 4 * peak(Math.hypot(x - 12, y - 27), 1.7) + random.normal()));
        List<String> warnings = missed(fit);
        assertEquals(1, warnings.size(), fit.summary().warnings().toString());
        assertTrue(warnings.get(0).matches(".* near x = 1[123], y = 2[678]\\..*"), warnings.get(0));
    }

    @Test
    void oneValueIsNoPeak() {
        AnovaFit fit = brief("1").keepOutliers(true).build().fit(curve(500, time -> time == 200 ? 8 : 0));
        assertEquals(List.of(), missed(fit));
    }

    @Test
    void aFaintWaveOnALongCurveGetsAnAllowanceThatPredictionsKeep() {
        IntToDoubleFunction truth = time -> 8 * Math.sin(time / 300.0) + 0.3 * Math.sin(time / 8.0);
        AnovaFit fit = brief("1").build().fit(curve(2000, truth));
        Estimates mean = fit.effects().mean().pointwise();
        long covered = IntStream.range(0, 2000)
                .filter(time -> Math.abs(mean.get(time).mean() - truth.applyAsDouble(time))
                        < 1.96 * mean.get(time).sd())
                .count();
        assertTrue(covered > 0.88 * 2000, "covered " + covered);
        Estimates beyond = AnovaFit.restore(fit.summary(), fit.state(), Execution.defaults())
                .predict(2015)
                .mean()
                .pointwise();
        assertTrue(beyond.get(0).sd() > 0.2);
    }

    @Test
    void aMapWithoutNoiseIsNotToldToLookForOutliers() {
        AnovaFit fit = brief("1").build().fit(map(20, (x, y) -> Math.sin(x / 3 + x * y / 90) * Math.cos(y / 4)));
        assertTrue(fit.summary().measures().get("loo_coverage") > 0.99);
        assertFalse(fit.summary().warns(WarningCode.COVERAGE));
        assertEquals(List.of(), missed(fit));
    }
}
