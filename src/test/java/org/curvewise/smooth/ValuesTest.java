package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.Execution;
import org.curvewise.Family;
import org.curvewise.InputException;
import org.curvewise.Noise;
import org.curvewise.Preset;
import org.curvewise.Transform;
import org.curvewise.WarningCode;
import org.curvewise.data.Curves;
import org.curvewise.testing.Tables;
import org.curvewise.testing.Values;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Counts, binary values, limits and persistent noise. */
class ValuesTest {
    private static Smoother.Builder builder(Values kind) {
        return Smoother.builder()
                .family(kind.family)
                .noise(kind.noise())
                .chains(2)
                .draws(150);
    }

    @ParameterizedTest
    @EnumSource
    void intervalsHoldTheCurvesAndTheHiddenValues(Values kind) {
        Values.Sample sample = kind.sample(40, 40, 0, 0.15, 1);
        SmoothFit fit = builder(kind).build().fit(sample.curves());
        DoubleSummaryStatistics curves = new DoubleSummaryStatistics();
        DoubleSummaryStatistics hidden = new DoubleSummaryStatistics();
        for (int i = 0; i < sample.curves().size(); i++) {
            double[] seen = sample.curves().values(i);
            for (int j = 0, gap = 0; j < seen.length; j++) {
                Estimate curve = fit.smoothed().curve(i).get(j);
                curves.accept(holds(curve, sample.means()[i][j]));
                assertTrue(kind.family == Family.GAUSSIAN
                        || (curve.lower() >= 0 && (kind != Values.BINARY || curve.upper() <= 1)));
                if (Double.isNaN(seen[j])) {
                    hidden.accept(holds(fit.smoothed().imputed(i).get(gap++), sample.values()[i][j]));
                }
            }
        }
        assertEquals(0.95, curves.getAverage(), 0.04);
        assertTrue(hidden.getAverage() > 0.91, hidden::toString);
        assertEquals(0.95, fit.checks().overall().coverage(), 0.025);
        assertEquals(
                List.of(),
                fit.summary().codedWarnings().stream()
                        .filter(each -> each.code() != WarningCode.NOT_CONVERGED)
                        .toList());
    }

    private static double holds(Estimate estimate, double truth) {
        return estimate.lower() <= truth && truth <= estimate.upper() ? 1 : 0;
    }

    /** A complete grid has a sampler of its own. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 0.15})
    void persistentNoiseIsRecoveredAndPredictsItsNeighbours(double hidden) {
        Values.Sample sample = Values.PERSISTENT.sample(40, 60, 0, hidden, 2);
        SmoothFit fit = builder(Values.PERSISTENT).build().fit(sample.curves());
        assertEquals(0.16, fit.noiseVariance().mean(), 0.03);
        assertEquals(1, holds(fit.noiseVariance(), 0.16));
        assertEquals(0.7, fit.summary().measures().get("noise_correlation"), 0.06);
        // Between two neighbours, (1 − φ²)/(1 + φ²) of the variance is left.
        Curves three = Curves.builder()
                .add("new", new double[] {20, 21, 22}, new double[] {1.5, Double.NaN, 1.5})
                .build();
        Estimate between = fit.predict(three).imputed(0).get(0);
        assertEquals(0.4 * Math.sqrt(0.51 / 1.49), between.sd(), 0.03);
        assertEquals(1.5, between.mean(), 0.06);
    }

    @ParameterizedTest
    @EnumSource
    void aSavedFitPredictsItsOwnCurvesAsNewOnes(Values kind) {
        Curves curves = kind.sample(12, 20, 0, 0.1, 3).curves();
        SmoothFit fit =
                builder(kind).draws(40).features(true).derivatives(true).build().fit(curves);
        Tables.assertFinite(fit.smoothed().tables());
        SmoothFit saved = SmoothFit.restore(fit.summary(), fit.state(), Execution.defaults());
        assertEquals(kind.family, saved.family());
        Tables.assertAlike(fit.tables(), saved.tables(), 1e-9);
        SmoothPrediction anew = saved.predict(curves);
        for (int i = 0; i < curves.size(); i++) {
            for (int j = 0; j < 20; j++) {
                Estimate own = fit.smoothed().curve(i).get(j);
                assertEquals(own.mean(), anew.curve(i).get(j).mean(), 0.05 * own.sd());
            }
        }
    }

    @Test
    void aLimitIsTheSameAsCensoredCellsAndWorksWithATransform() {
        Values.Sample sample = Values.CENSORED.sample(12, 20, 0, 0, 4);
        Curves.Builder raw = Curves.builder();
        for (int i = 0; i < 12; i++) {
            raw.add(
                    "c" + i,
                    sample.curves().times(i),
                    Arrays.stream(sample.values()[i])
                            .map(value -> value < Values.LIMIT ? 0 : Math.exp(value))
                            .toArray());
        }
        Smoother.Builder builder = builder(Values.CENSORED).warmup(2).draws(4);
        Estimates cells = builder.build().fit(sample.curves()).smoothed().curve(0);
        SmoothFit limited = builder.transform(Transform.LOG)
                .lowerLimit(Math.exp(Values.LIMIT))
                .build()
                .fit(raw.build());
        assertEquals(sample.curves().censored(), limited.summary().data().get("censored"));
        for (int j = 0; j < 20; j++) {
            assertEquals(
                    cells.get(j).lower(),
                    Math.log(limited.smoothed().curve(0).get(j).lower()),
                    1e-6);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"BINARY", "POISSON"})
    void aGaussianFitSuggestsTheFamily(Values kind) {
        SmoothFit fit = Smoother.builder()
                .chains(1)
                .draws(10)
                .build()
                .fit(kind.sample(10, 20, 0, 0, 5).curves());
        assertTrue(fit.summary().codedWarnings().stream()
                .anyMatch(each ->
                        each.code() == WarningCode.FAMILY && each.text().contains("family(" + kind.family + ")")));
    }

    /** Each curve turns from no to yes at a time of its own, so no finite slope is the likeliest. */
    @Test
    void aSharpLineBetweenNoAndYesGivesChancesThatFollowIt() {
        double[] times = IntStream.range(0, 12).asDoubleStream().toArray();
        double[][] values = new double[40][12];
        for (int i = 0; i < values.length; i++) {
            Arrays.fill(values[i], 4 + i % 5, 12, 1);
        }
        SmoothFit fit = builder(Values.BINARY).build().fit(Curves.onGrid(times, values));
        for (int j = 0; j < times.length; j++) {
            double share = Math.max(0, Math.min(1, (j - 3) / 5.0));
            assertEquals(share, fit.mean().pointwise().get(j).mean(), 0.2);
            assertTrue(fit.mean().lower(j) >= 0 && fit.mean().upper(j) <= 1);
        }
    }

    @Test
    void aTypicalRateFarUnderTheAverageIsPointedOut() {
        double[][] values = new double[20][6];
        for (int i = 0; i < values.length; i++) {
            double rate = Math.exp(i / 4.0);
            Arrays.setAll(values[i], j -> Math.round(rate * (1 + 0.2 * Math.sin(rate + 3 * j))));
        }
        SmoothFit fit =
                builder(Values.POISSON).draws(10).build().fit(Curves.onGrid(new double[] {0, 1, 2, 3, 4, 5}, values));
        assertTrue(fit.summary().codedWarnings().stream().anyMatch(each -> each.code() == WarningCode.TYPICAL_VALUES));
    }

    @ParameterizedTest
    @ValueSource(doubles = {9999, -999})
    void aCodeAmongNewCountsIsSetAside(double code) {
        SmoothFit fit = builder(Values.POISSON)
                .draws(20)
                .build()
                .fit(Values.POISSON.sample(12, 20, 0, 0, 7).curves());
        SmoothFit saved = SmoothFit.restore(fit.summary(), fit.state(), Execution.defaults());
        DoubleFunction<Estimate> second = value -> saved.predict(Curves.builder()
                        .add("new", new double[] {0, 1, 2, 3, 4, 5}, new double[] {3, 4, value, 5, value, 2})
                        .build())
                .curve(0)
                .get(1);
        assertEquals(second.apply(Double.NaN).mean(), second.apply(code).mean(), 1e-6);
    }

    @Test
    void whatCannotBeFittedIsRefused() {
        Curves counts = Values.POISSON.sample(4, 8, 0, 0, 6).curves();
        assertRefused("only 0 and 1", Smoother.builder().family(Family.BINARY), counts);
        assertRefused(
                "leave out transform()", Smoother.builder().family(Family.COUNT).transform(Transform.SQRT), counts);
        assertRefused(
                "leave out preset()", Smoother.builder().family(Family.COUNT).preset(Preset.PAPER), counts);
        assertRefused("nothing to fit", Smoother.builder().lowerLimit(1000), counts);
        assertRefused("must be below", Smoother.builder().lowerLimit(2).upperLimit(1), counts);
        assertRefused(
                "a limit of 0 is impossible", Smoother.builder().lowerLimit(0).transform(Transform.LOG), counts);
        Smoother.Builder persistent = Smoother.builder().noise(Noise.PERSISTENT);
        assertRefused(
                "beyond a limit",
                persistent,
                Values.CENSORED.sample(4, 8, 0, 0, 6).curves());
        assertRefused("two rows", persistent, Curves.onGrid(new double[] {0, 1, 1}, new double[][] {{1, 2, 3}, {2, 4, 5}
        }));
        assertRefused(
                "no variation",
                Smoother.builder().family(Family.BINARY),
                Curves.onGrid(new double[] {0, 1}, new double[2][2]));
    }

    private static void assertRefused(String part, Smoother.Builder builder, Curves curves) {
        String message = assertThrows(
                        InputException.class, () -> builder.build().fit(curves))
                .getMessage();
        assertTrue(message.contains(part), message);
    }
}
