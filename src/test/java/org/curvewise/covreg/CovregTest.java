package org.curvewise.covreg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.WarningCode;
import org.curvewise.data.Series;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CovregTest {
    private static final Series DATA = new CovregSimulation(1, 4, 40, 0.1, 3).data();
    private static final CovregFit FIT = brief().build().fit(DATA);

    private static Covreg.Builder brief() {
        return Covreg.builder().warmup(50).draws(100).threads(2);
    }

    /** The data in other units, with rows and columns reversed. */
    private static Series changed(double time, double offset, double factor) {
        Series.Builder builder = Series.builder(List.of("s4", "s3", "s2", "s1"));
        IntStream.range(0, 40)
                .map(i -> 39 - i)
                .forEach(row -> builder.add(
                        time * DATA.point(row)[0],
                        IntStream.range(0, 4)
                                .mapToDouble(j -> offset + factor * DATA.value(row, 3 - j))
                                .toArray()));
        return builder.build();
    }

    @Test
    void theOrderOfRowsAndColumnsAndTheThreadsChangeNothing() {
        CovregFit fit = brief().threads(1).build().fit(changed(1, 0, 1));
        assertEquals(FIT.moments().variance(0), fit.moments().variance(3));
        assertEquals(FIT.predict(7.5).covariance(0, 0, 1), fit.predict(7.5).covariance(0, 3, 2));
        // A correlation divides by the two SDs in the order of the columns, which can change its last bit.
        Tables.assertClose(
                FIT.predict(7.5).correlation(0, 0, 1), fit.predict(7.5).correlation(0, 3, 2), 1e-12);
    }

    /** Trajectories magnify rounding, so the run is kept too short for that. */
    @Test
    void unitsRescaleTheResults() {
        Covreg covreg = Covreg.builder().warmup(0).draws(3).build();
        CovregFit plain = covreg.fit(DATA);
        CovregFit fit = covreg.fit(changed(1e-3, 1e9, 1e6));
        assertEquals(plain.summary().settings(), fit.summary().settings());
        Tables.assertClose(
                plain.moments().mean(1).get(9).rescale(1e9, 1e6),
                fit.moments().mean(2).get(9),
                1e-3);
        Tables.assertClose(
                plain.moments().variance(1).get(9).rescale(0, 1e12),
                fit.moments().variance(2).get(9),
                1e-3);
    }

    @Test
    void predictionsAgreeWithTheFit() {
        Estimate plain = FIT.predict(12).covariance(0, 2, 2);
        Tables.assertClose(FIT.moments().variance(2).get(11), plain, 1e-9);
        assertEquals(
                plain.mean(),
                FIT.draws(12).stream()
                        .mapToDouble(draw -> draw.covariance(2, 2))
                        .average()
                        .orElseThrow(),
                1e-12);
    }

    /**
     * Equal tails are interpolated between draws, and hold one fewer of them, so that interval can be a little
     * shorter than this one.
     */
    @ParameterizedTest
    @ValueSource(doubles = {1, 8, 12.5, 16, 60})
    void anHpdIntervalIsTheShortestThatSpansItsShareOfTheDraws(double time) {
        List<Gaussian> draws = FIT.draws(time);
        Covariances hpd = FIT.predict(DATA.ids(), Interval.HPD, time);
        assertShortest(draws.stream().mapToDouble(draw -> draw.covariance(2, 2)), hpd.covariance(0, 2, 2));
        assertShortest(draws.stream().mapToDouble(draw -> draw.covariance(3, 0)), hpd.covariance(0, 0, 3));
        assertShortest(draws.stream().mapToDouble(draw -> draw.correlation(3, 1)), hpd.correlation(0, 1, 3));
    }

    private static void assertShortest(DoubleStream draws, Estimate found) {
        double[] sorted = draws.sorted().toArray();
        assertEquals(400, sorted.length);
        // 95% of 400 draws is 380 steps from one draw to the next.
        int first = IntStream.range(0, 20)
                .boxed()
                .min(Comparator.comparingDouble(i -> sorted[i + 380] - sorted[i]))
                .orElseThrow();
        assertEquals(sorted[first], found.lower());
        assertEquals(sorted[first + 380], found.upper());
        assertEquals(DoubleStream.of(sorted).average().orElseThrow(), found.mean(), 1e-10);
    }

    @Test
    void farFromTheDataThePriorReturns() {
        // The ratio of one series is too noisy in so few draws.
        double ratio = IntStream.range(0, 4)
                .mapToDouble(j -> FIT.moments(1000).mean(j).get(0).sd()
                        / FIT.moments().mean(j).get(20).sd())
                .average()
                .orElseThrow();
        assertTrue(ratio > 1.5, "the SD is only " + ratio + " times that among the data");
    }

    @Test
    void followsACorrelationThatChangesSignWithTheSecondOfTwoPredictors() {
        Randoms random = Randoms.stream(1, 0);
        Series.Builder builder = Series.builder(
                List.of("a", "b"),
                List.of(new Series.Predictor("u", TimeScale.NUMBER), new Series.Predictor("v", TimeScale.NUMBER)));
        for (int i = 0; i < 300; i++) {
            double v = random.index(21) / 10.0 - 1;
            double first = random.normal();
            builder.add(new double[] {random.uniform(), v}, new double[] {
                first, 0.9 * v * first + Math.sqrt(1 - 0.81 * v * v) * random.normal()
            });
        }
        Covariances found = brief().build().fit(builder.build()).predict(0.5, -0.8, 0.5, 0.8);
        assertEquals(-0.72, found.correlation(0, 0, 1).mean(), 0.2);
        assertEquals(0.72, found.correlation(1, 1, 0).mean(), 0.2);
    }

    @ParameterizedTest
    @CsvSource({"1, 30", "25, 8"})
    void copesWithOneSeriesOrManyALateStartAndAnEmptyRow(int series, int rows) {
        Series whole = new CovregSimulation(1, series, rows, 0, 1).data();
        Series.Builder builder = Series.builder(whole.ids());
        IntStream.range(0, rows)
                .forEach(row -> builder.add(
                        Math.floorDiv(row, 2),
                        IntStream.range(0, series)
                                .mapToDouble(j -> row == 5 || (j == 0 && row < 3) ? Double.NaN : whole.value(row, j))
                                .toArray()));
        CovregFit fit = brief().draws(20).build().fit(builder.build());
        Tables.assertFinite(fit.tables());
        assertEquals(series + 3, fit.imputed().size());
        assertEquals(rows / 2, fit.moments().mean(0).size());
    }

    @ParameterizedTest
    @CsvSource({"7, false, no variation", "NaN, false, no observed value", "0, true, no logarithm"})
    void namesASeriesThatCannotBeUsed(double value, boolean log, String cause) {
        Series data = Series.builder(List.of("good", "bad"))
                .add(1, 1, value)
                .add(2, 3, value)
                .add(3, 2, value)
                .build();
        String message = assertThrows(
                        InputException.class, () -> brief().log(log).build().fit(data))
                .getMessage();
        assertTrue(message.contains("'bad'") && message.contains(cause), message);
    }

    @Test
    void warnsOnlyWhenTheDictionaryIsTooSmall() {
        Series data = new CovregSimulation(2, 12, 100, 0, 1).data();
        Series rich = new CovregSimulation(1, 30, 100, 0, 1).data();
        Predicate<CovregFit> warns = fit -> fit.summary().warns(WarningCode.SMALL_DICTIONARY);
        assertTrue(warns.test(brief().chains(1).dictionary(1).build().fit(rich)));
        assertFalse(warns.test(brief().dictionary(8).factors(4).build().fit(data)));
    }
}
