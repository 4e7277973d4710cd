package org.curvewise.covreg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.curvewise.Said;
import org.curvewise.WarningCode;
import org.curvewise.data.Series;
import org.junit.jupiter.api.Test;

/** Series whose means dwarf their noise, or that have gaps. Each must be fitted well, or else be warned of. */
class HardSeriesTest {
    private static final int TIMES = 100;

    private interface Value {
        double of(int series, double time, double noise);
    }

    /** Three series at times from 0 to 1, from noise of variance 1 and correlation 0.8. */
    private static Series series(Value value) {
        Random random = new Random(5);
        Series.Builder builder = Series.builder(List.of("c", "b", "a"));
        for (int row = 0; row < TIMES; row++) {
            double time = (double) row / TIMES;
            double shared = Math.sqrt(0.8) * random.nextGaussian();
            builder.add(
                    time,
                    IntStream.range(0, 3)
                            .mapToDouble(j -> value.of(j, time, shared + Math.sqrt(0.2) * random.nextGaussian()))
                            .toArray());
        }
        return builder.build();
    }

    private static Covreg.Builder brief() {
        return Covreg.builder().threads(1).chains(1).warmup(40).draws(100);
    }

    private static boolean warns(CovregFit fit, WarningCode code) {
        return fit.summary().warns(code);
    }

    private static Series trends(double size) {
        return series((j, time, noise) -> size * (j == 2 ? Math.sin(3 * time) : Math.pow(time, j + 1)) + noise);
    }

    @Test
    void aStrongTrendHidesNoCorrelationAndFeignsNoChange() {
        CovregFit fit = brief().warmup(60).build().fit(trends(500));
        Covariances found = fit.predict(0.5);
        assertEquals(0.8, found.correlation(0, 0, 1).mean(), 0.15);
        assertEquals(1, found.covariance(0, 0, 0).mean(), 0.6);
        assertEquals(250, fit.moments(0.5).mean(0).get(0).mean(), 1);
        assertTrue(warns(fit, WarningCode.NO_CHANGE));
        assertFalse(warns(fit, WarningCode.SLIGHT_NOISE));
    }

    @Test
    void noiseThatIsTooSlightIsWarnedOf() {
        assertTrue(warns(
                brief().build().fit(series((j, time, noise) -> 500 * Math.sin(7 * time + j) + noise)),
                WarningCode.SLIGHT_NOISE));
        assertTrue(warns(brief().build().fit(trends(1e5)), WarningCode.SLIGHT_NOISE));
        assertTrue(warns(
                brief().build().fit(series((j, time, noise) -> Math.pow(1000, time) * noise)),
                WarningCode.SLIGHT_NOISE));
    }

    @Test
    void scatteredGapsInAStrongTrendDoNotPassForNoise() {
        Random random = new Random(1);
        CovregFit fit = brief().build()
                .fit(series((j, time, noise) ->
                        random.nextDouble() < 0.1 ? Double.NaN : 300 * Math.sin(3 * time + j) + noise));
        Covariances found = fit.predict(0.5);
        assertEquals(0.8, found.correlation(0, 0, 1).mean(), 0.15);
        assertEquals(1, found.covariance(0, 0, 0).mean(), 0.6);
        assertFalse(warns(fit, WarningCode.SLIGHT_NOISE));
    }

    private static double waves(int series, double time) {
        return 3 * Math.sin((5 + 3 * series) * time + series) + 2 * Math.sin(40 * time);
    }

    @Test
    void scatteredGapsHideNoFastCycle() {
        Random random = new Random(1);
        CovregFit fit = brief().build()
                .fit(series(
                        (j, time, noise) -> random.nextDouble() < 0.25 ? Double.NaN : waves(j, time) + 0.7 * noise));
        double[] times = fit.data().points();
        double[] means = fit.moments().mean(0).means();
        double squares = IntStream.range(0, TIMES)
                .mapToDouble(i -> Math.pow(means[i] - waves(0, times[i]), 2))
                .sum();
        assertEquals(0, Math.sqrt(squares / TIMES), 0.5);
        assertFalse(warns(fit, WarningCode.EXTRAPOLATION));
    }

    @Test
    void aLateStartAndACodeForMissingAreWarnedOf() {
        Covreg covreg = brief().warmup(0).draws(4).build();
        assertTrue(warns(
                covreg.fit(series((j, time, noise) -> j == 1 && time < 0.25 ? Double.NaN : noise)),
                WarningCode.EXTRAPOLATION));
        assertFalse(warns(
                covreg.fit(series((j, time, noise) -> j == 1 && time < 0.24 ? Double.NaN : noise)),
                WarningCode.EXTRAPOLATION));
        assertTrue(Said.by(
                        covreg.fit(series((j, time, noise) -> j == 0 && time < 0.02 ? -9999 : noise)),
                        WarningCode.OUTLIERS)
                .contains("'c'"));
    }
}
