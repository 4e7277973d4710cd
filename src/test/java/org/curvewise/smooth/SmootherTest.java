package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.InputException;
import org.curvewise.data.Curves;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;

/** Ordinary and awkward data, with a known truth. */
class SmootherTest {
    private final Randoms random = Randoms.stream(3, 0);
    private final double[] offsets =
            IntStream.range(0, 400).mapToDouble(i -> random.normal()).toArray();

    private double truth(int curve, double time) {
        return 2 * Math.sin(2 * Math.PI * time)
                + offsets[curve]
                + offsets[399 - curve] * Math.cos(2 * Math.PI * time) / 2;
    }

    private Curves observe(int curves, double noise, IntFunction<double[]> times) {
        Curves.Builder builder = Curves.builder();
        for (int i = 0; i < curves; i++) {
            for (double time : times.apply(i)) {
                builder.add("c" + i, time, truth(i, time) + noise * random.normal());
            }
        }
        return builder.build();
    }

    private double[] scattered(int count) {
        return DoubleStream.generate(random::uniform).limit(count).toArray();
    }

    private SmoothFit assertRecovers(Smoother.Builder smoother, Curves data, double largestError) {
        SmoothFit fit = smoother.build().fit(data);
        assertTrue(fit.summary().convergence().converged(), fit.summary().toString());
        Tables.assertFinite(fit.tables());
        double[] times = fit.times();
        double squares = 0;
        double covered = 0;
        for (int i = 0; i < data.size(); i++) {
            for (int j = 0; j < times.length; j++) {
                Estimate estimate = fit.smoothed().curve(i).get(j);
                double truth = truth(i, times[j]);
                squares += Math.pow(estimate.mean() - truth, 2) / data.size() / times.length;
                covered += estimate.lower() < truth && truth < estimate.upper() ? 1.0 / data.size() / times.length : 0;
            }
        }
        assertTrue(Math.sqrt(squares) < largestError, "RMSE " + Math.sqrt(squares));
        assertTrue(covered > 0.88, "coverage " + covered);
        return fit;
    }

    @Test
    void irregularTimesAndCurvesOfOnePoint() {
        SmoothFit fit = assertRecovers(Smoother.builder(), observe(108, 0.3, i -> scattered(1 + i % 9)), 0.35);
        assertEquals(101, fit.times().length);
        assertEquals(0.09, fit.noiseVariance().mean(), 0.025);
    }

    @Test
    void replicates() {
        double[] twice = DoubleStream.concat(Arrays.stream(Grids.even(0, 1, 12)), Arrays.stream(Grids.even(0, 1, 12)))
                .toArray();
        assertEquals(
                12,
                assertRecovers(Smoother.builder(), observe(20, 0.3, i -> twice), 0.13)
                        .times()
                        .length);
    }

    @Test
    void farMorePointsThanCurves() {
        assertRecovers(Smoother.builder(), observe(6, 0.3, i -> Grids.even(0, 1, 510)), 0.06);
    }

    @Test
    void curvesWithoutNoise() {
        assertRecovers(Smoother.builder(), observe(10, 0, i -> Grids.even(0, 1, 12)), 1e-3);
    }

    @Test
    void aPeriodJoinsTheEnds() {
        SmoothFit fit = assertRecovers(Smoother.builder().period(1), observe(30, 0.3, i -> scattered(10)), 0.2);
        Estimates curve = fit.predict(0.25, 7.25).curve(4);
        assertEquals(curve.get(0).mean(), curve.get(1).mean(), 1e-9);
    }

    @Test
    void unobservedTimesAndCurvesGetWiderPredictions() {
        double[] times = Grids.even(0, 1, 15);
        double[][] values = new double[21][15];
        for (int i = 0; i < 21; i++) {
            for (int j = 0; j < 15; j++) {
                values[i][j] = j == 7 || i == 20 ? Double.NaN : truth(i, times[j]) + 0.3 * random.normal();
            }
        }
        SmoothPrediction smoothed = assertRecovers(Smoother.builder(), Curves.onGrid(times, values), 0.55)
                .smoothed();
        assertEquals(smoothed.curve(0).get(7).mean(), smoothed.imputed(0).get(0).mean());
        assertEquals(
                Math.hypot(0.3, smoothed.curve(0).get(7).sd()),
                smoothed.imputed(0).get(0).sd(),
                0.04);
        assertEquals(15, smoothed.imputed(20).size());
        assertTrue(smoothed.curve(20).get(3).sd() > 3 * smoothed.curve(0).get(3).sd());
    }

    @Test
    void componentsAreOrthonormalAndScoresRebuildTheCurves() {
        SmoothFit fit = KnownCurves.brief().build().fit(observe(60, 0.1, i -> Grids.even(0, 1, 41)));
        double[] first = fit.components().get(0).values().means();
        double[] second = fit.components().get(1).values().means();
        assertEquals(1, integral(j -> first[j] * first[j]), 1e-6);
        assertEquals(0, integral(j -> first[j] * second[j]), 1e-6);
        assertEquals(1 / 1.125, fit.components().get(0).varianceShare().mean(), 0.06);
        double[] scores = fit.smoothed().scores(5).means();
        assertEquals(
                fit.smoothed().curve(5).get(9).mean(),
                fit.mean().pointwise().get(9).mean() + scores[0] * first[9] + scores[1] * second[9],
                0.05);
    }

    private static double integral(IntToDoubleFunction values) {
        return IntStream.rangeClosed(0, 40)
                .mapToDouble(j -> values.applyAsDouble(j) / (j % 40 == 0 ? 80 : 40))
                .sum();
    }

    @Test
    void theSmallestDataThatCanBeFitted() {
        Curves data = Curves.onGrid(new double[] {0, 1}, new double[][] {{1, 2}, {1.5, 4}});
        Tables.assertFinite(Smoother.builder().build().fit(data).tables());
        Curves single =
                Curves.builder().add("a", 0, 1).add("b", 1, 3).add("c", 2, 2).build();
        Tables.assertFinite(Smoother.builder().build().fit(single).tables());
        Curves identical = Curves.onGrid(new double[] {0, 1, 2}, new double[][] {{1, 2, 4}, {1, 2, 4}, {1, 2, 4}});
        assertEquals(
                4,
                Smoother.builder()
                        .build()
                        .fit(identical)
                        .mean()
                        .pointwise()
                        .get(2)
                        .mean(),
                1e-3);
    }

    @Test
    void refusalsNameTheCause() {
        double[] times = {0, 1};
        assertRefused("no observed value", Curves.builder().build());
        assertRefused("only one", Curves.onGrid(times, new double[][] {{1, 2}, {Double.NaN, Double.NaN}}));
        assertRefused("no variation", Curves.onGrid(times, new double[][] {{3, 3}, {3, 3}}));
        assertRefused("same time", Curves.onGrid(new double[] {1}, new double[][] {{1}, {2}}));
    }

    private static void assertRefused(String cause, Curves data) {
        String message = assertThrows(
                        InputException.class, () -> Smoother.builder().build().fit(data))
                .getMessage();
        assertTrue(message.contains(cause), message);
    }
}
