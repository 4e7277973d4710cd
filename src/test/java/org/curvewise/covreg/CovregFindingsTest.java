package org.curvewise.covreg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.Said;
import org.curvewise.WarningCode;
import org.curvewise.data.Series;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;

/** What a fit finds and warns of, on three series whose truth is known. */
class CovregFindingsTest {
    private static final int TIMES = 160;
    private static final String GAIN = "heldout_gain_over_constant";

    /** Ten cycles, and noise of SD 0.3 whose correlation in the first two series rises from -0.95 to 0.95. */
    private static final Series CYCLES = cycles(10, 0.95, 1);

    /** A warm-up of 60 is the shortest that has pilot runs. */
    private static final CovregFit FIT =
            brief().chains(2).warmup(60).draws(100).build().fit(CYCLES);

    private static Covreg.Builder brief() {
        return Covreg.builder().threads(1).chains(1).warmup(20).draws(30);
    }

    private static Series series(IntFunction<double[]> row) {
        Series.Builder builder = Series.builder(List.of("c", "a", "b"));
        IntStream.range(0, TIMES).forEach(time -> builder.add(time, row.apply(time)));
        return builder.build();
    }

    private static double wave(double cycles, double time, int series) {
        return 5 * series + Math.cos(2 * Math.PI * cycles * time / TIMES + 2 * series);
    }

    /** The first series misses every eleventh value. */
    private static Series cycles(double cycles, double strongest, int seed) {
        Randoms random = Randoms.stream(seed, 0);
        return series(time -> {
            double correlation = -strongest * Math.cos(Math.PI * time / TIMES);
            double first = random.normal();
            double second = correlation * first + Math.sqrt(1 - correlation * correlation) * random.normal();
            return new double[] {
                time % 11 == 5 ? Double.NaN : wave(cycles, time, 0) + 0.3 * first,
                wave(cycles, time, 1) + 0.3 * second,
                wave(cycles, time, 2) + 0.3 * random.normal()
            };
        });
    }

    private static double errorOfMean(CovregFit fit) {
        Moments moments = fit.moments();
        return Math.sqrt(IntStream.range(0, 3 * TIMES)
                .mapToDouble(at -> Math.pow(moments.mean(at % 3).get(at / 3).mean() - wave(10, at / 3, at % 3), 2))
                .average()
                .orElseThrow());
    }

    private static double setting(CovregFit fit, String name) {
        return ((Number) fit.summary().settings().get(name)).doubleValue();
    }

    @Test
    void findsFastCyclesBesideASlowCovariance() {
        assertEquals(0, errorOfMean(FIT), 0.15);
        assertTrue(setting(FIT, "mean_kappa") > 10 * setting(FIT, "kappa"), FIT::toString);
        Covariances ends = FIT.predict(20, 140);
        assertEquals(-0.88, ends.correlation(0, 0, 1).mean(), 0.25);
        assertEquals(0.88, ends.correlation(1, 0, 1).mean(), 0.25);
        assertFalse(
                FIT.summary().warns(WarningCode.CORRELATED_RESIDUALS)
                        || FIT.summary().warns(WarningCode.AT_LIMIT),
                FIT::toString);
        assertEquals(0, setting(FIT, "restarted_chains"));
    }

    @Test
    void warnsWhenTheMeanCannotBeAsFastAsTheData() {
        CovregFit fit = brief().build().fit(cycles(30, 0, 2));
        assertTrue(fit.summary().warns(WarningCode.AT_LIMIT), fit::toString);
    }

    @Test
    void namesACycleThatTheMeanCannotReach() {
        CovregFit fit = brief().build().fit(cycles(64, 0, 2));
        assertTrue(Said.by(fit, WarningCode.CORRELATED_RESIDUALS).contains("2.5 rows"), fit::toString);
    }

    /** The 34 series share two patterns, and half of them start late. */
    @Test
    void findsTheMeanOfManySeries() {
        Randoms random = Randoms.stream(5, 0);
        Series.Builder builder =
                Series.builder(IntStream.range(10, 44).mapToObj(j -> "s" + j).toList());
        for (int time = 0; time < TIMES; time++) {
            int now = time;
            double shared = 0.3 * random.normal();
            builder.add(
                    time,
                    IntStream.range(0, 34)
                            .mapToDouble(j -> now < 30 && j % 2 == 0
                                    ? Double.NaN
                                    : wave(6, now, j) + shared + 0.3 * random.normal())
                            .toArray());
        }
        Moments moments =
                brief().dictionary(4).draws(100).build().fit(builder.build()).moments();
        double[] errors = IntStream.range(0, 34 * TIMES)
                .mapToDouble(at -> {
                    Estimate mean = moments.mean(at % 34).get(at / 34);
                    return (mean.mean() - wave(6, at / 34, at % 34)) / mean.sd();
                })
                .toArray();
        assertEquals(
                0.95,
                Arrays.stream(errors).filter(error -> Math.abs(error) < 2).count() / (double) errors.length,
                0.07);
        assertEquals(0, moments.mean(1).get(80).sd(), 0.2);
    }

    @Test
    void warnsOfAutocorrelatedResiduals() {
        Randoms random = Randoms.stream(3, 0);
        double[] last = new double[3];
        CovregFit fit = brief().build()
                .fit(series(time -> IntStream.range(0, 3)
                        .mapToDouble(j -> {
                            last[j] = 0.6 * last[j] + random.normal();
                            return last[j];
                        })
                        .toArray()));
        assertTrue(fit.summary().warns(WarningCode.CORRELATED_RESIDUALS), fit::toString);
        assertEquals(0.6, fit.summary().measures().get("residual_autocorrelation"), 0.15);
    }

    @Test
    void heldOutRowsShowACovarianceThatChanges() {
        assertTrue(FIT.summary().measures().get(GAIN)
                > 2 * FIT.summary().measures().get("heldout_gain_se"));
        assertFalse(FIT.summary().warns(WarningCode.NO_CHANGE));
    }

    @Test
    void heldOutRowsShowNoChangeInAConstantCovariance() {
        CovregFit fit = brief().warmup(60).build().fit(cycles(1, 0, 4));
        assertEquals(0, fit.summary().measures().get(GAIN), 8);
        assertTrue(fit.summary().warns(WarningCode.NO_CHANGE), fit::toString);
        assertFalse(
                fit.summary().warns(WarningCode.CORRELATED_RESIDUALS)
                        || fit.summary().warns(WarningCode.AT_LIMIT),
                fit::toString);
    }

    @Test
    void aConstantCovarianceLeavesTheMeanFreeAndIsComparedWithNothing() {
        CovregFit fit = brief().warmup(60).constant(true).build().fit(CYCLES);
        Covariances found = fit.predict(0, 100, 1000);
        Tables.assertClose(found.covariance(0, 0, 1), found.covariance(1, 0, 1), 1e-5);
        Tables.assertClose(found.covariance(0, 2, 2), found.covariance(2, 2, 2), 1e-5);
        assertEquals(0.09, found.covariance(0, 2, 2).mean(), 0.03);
        assertEquals(0, errorOfMean(fit), 0.15);
        assertFalse(fit.summary().measures().containsKey(GAIN));
    }

    @Test
    void theMeansKappaIsItsOwnOrElseTheOther() {
        CovregFit fast = brief().kappa(2).meanKappa(150).build().fit(CYCLES);
        CovregFit slow = brief().kappa(2).build().fit(CYCLES);
        assertEquals(List.of(2.0, 150.0), List.of(setting(fast, "kappa"), setting(fast, "mean_kappa")));
        assertEquals(2, setting(slow, "mean_kappa"));
        assertEquals(0, errorOfMean(fast), 0.15);
        assertEquals(Math.sqrt(0.5), errorOfMean(slow), 0.05);
    }

    @Test
    void thePapersPresetHasNoMeanOfItsOwn() {
        for (Covreg.Builder builder : List.of(brief().meanKappa(5), brief().constant(true))) {
            String message = assertThrows(
                            InputException.class,
                            () -> builder.preset(Preset.PAPER).build().fit(CYCLES))
                    .getMessage();
            assertTrue(message.contains("preset(PAPER)"), message);
        }
    }

    @Test
    void drawsAndPredictionsHaveTheFittedMeanAlsoOnceRestored() {
        CovregFit restored = CovregFit.restore(FIT.summary(), FIT.state(), Execution.defaults());
        Tables.assertClose(
                FIT.moments().mean(1).get(37), restored.moments(37).mean(1).get(0), 1e-9);
        for (double time : new double[] {37.5, 400}) {
            assertEquals(
                    FIT.moments(time).mean(2).get(0).mean(),
                    restored.draws(time).stream()
                            .mapToDouble(draw -> draw.mean(2))
                            .average()
                            .orElseThrow(),
                    1e-9);
        }
        assertEquals(wave(10, 37.5, 2), restored.moments(37.5).mean(2).get(0).mean(), 0.3);
    }

    /** Imputation reads the chain's signals, and the draws read its weights, so the two routes are independent. */
    @Test
    void imputedValuesAreThoseThatTheDrawsPredictFromTheRestOfTheRow() {
        Iterator<Estimate> imputed = FIT.imputed().iterator();
        for (int time = 5; time < TIMES; time += 11) {
            int row = time;
            Estimate estimate = imputed.next();
            double expected = FIT.draws(time).stream()
                    .mapToDouble(draw -> firstGivenTheOthers(draw, CYCLES.value(row, 1), CYCLES.value(row, 2)))
                    .average()
                    .orElseThrow();
            assertEquals(expected, estimate.mean(), 0.3 * estimate.sd());
        }
        assertFalse(imputed.hasNext());
    }

    private static double firstGivenTheOthers(Gaussian draw, double second, double third) {
        double a = second - draw.mean(1);
        double b = third - draw.mean(2);
        double shared = draw.covariance(1, 2);
        return draw.mean(0)
                + (draw.covariance(0, 1) * (draw.covariance(2, 2) * a - shared * b)
                                + draw.covariance(0, 2) * (draw.covariance(1, 1) * b - shared * a))
                        / (draw.covariance(1, 1) * draw.covariance(2, 2) - shared * shared);
    }
}
