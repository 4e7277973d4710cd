package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.numeric.Grids;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Derivatives and features against those of the true curves, on each scale. */
class DerivativesAndFeaturesTest {
    private static final double NUDGE = 1e-4;
    private static final double[] FINE = Grids.even(0, 1, 1001);

    private static KnownCurves.Truth slope(KnownCurves.Truth truth) {
        return (i, time) -> (truth.at(i, time + NUDGE) - truth.at(i, time - NUDGE)) / (2 * NUDGE);
    }

    private static double feature(KnownCurves.Truth truth, int curve, Feature feature) {
        return switch (feature) {
            case AREA ->
                IntStream.range(0, 1000)
                        .mapToDouble(j -> truth.at(curve, (j + 0.5) / 1000) / 1000)
                        .sum();
            case MAXIMUM -> truth.at(curve, feature(truth, curve, Feature.TIME_OF_MAXIMUM));
            case TIME_OF_MAXIMUM ->
                Arrays.stream(FINE)
                        .reduce((best, time) -> truth.at(curve, time) > truth.at(curve, best) ? time : best)
                        .orElseThrow();
            case MAXIMUM_SLOPE -> feature(slope(truth), curve, Feature.MAXIMUM);
            case TIME_OF_MAXIMUM_SLOPE -> feature(slope(truth), curve, Feature.TIME_OF_MAXIMUM);
            default -> throw new IllegalArgumentException("these curves have no sharp " + feature);
        };
    }

    @ParameterizedTest
    @EnumSource(Transform.class)
    void theyAreCloseToTheTruthInTheUnitsOfTheData(Transform transform) {
        SmoothPrediction smoothed = KnownCurves.brief()
                .transform(transform)
                .derivatives(true)
                .features(true)
                .build()
                .fit(KnownCurves.peaks((i, j, value) -> transform.invert(value)))
                .smoothed();
        KnownCurves.Truth truth = (i, time) -> transform.invert(KnownCurves.peak(i, time));
        assertDerivative(smoothed, 1, slope(truth), 0.2);
        assertDerivative(smoothed, 2, slope(slope(truth)), 0.4);
        for (Feature feature : EnumSet.range(Feature.AREA, Feature.TIME_OF_MAXIMUM_SLOPE)) {
            int held = 0;
            for (int i = 0; i < KnownCurves.CURVES; i++) {
                double expected = feature(truth, i, feature);
                Estimate estimate = smoothed.feature(i, feature);
                assertEquals(expected, estimate.mean(), feature.isTime() ? 0.05 : 0.35 * expected, feature.name());
                held += KnownCurves.holds(estimate, expected) ? 1 : 0;
            }
            assertTrue(held >= 16, feature + " was held " + held + " times");
        }
    }

    private static void assertDerivative(SmoothPrediction smoothed, int order, KnownCurves.Truth truth, double share) {
        double[] times = smoothed.times();
        double errors = 0;
        double sizes = 0;
        for (int i = 0; i < KnownCurves.CURVES; i++) {
            double[] means = smoothed.derivative(i, order).means();
            for (int j = 0; j < times.length; j++) {
                errors += Math.pow(means[j] - truth.at(i, times[j]), 2);
                sizes += Math.pow(truth.at(i, times[j]), 2);
            }
        }
        assertTrue(Math.sqrt(errors / sizes) < share, "order " + order + " is off by " + Math.sqrt(errors / sizes));
        double coverage = KnownCurves.coverage(i -> smoothed.derivative(i, order), times, truth);
        assertTrue(coverage > 0.88, "order " + order + " has coverage " + coverage);
    }

    @Test
    void theyCanBeAskedForLaterAndFollowTheCurves() {
        Curves data = KnownCurves.peaks((i, j, value) -> value);
        SmoothFit plain = KnownCurves.brief().build().fit(data);
        assertThrows(InputException.class, () -> plain.smoothed().derivative(0, 1));
        assertThrows(InputException.class, () -> plain.smoothed().feature(0, Feature.AREA));
        SmoothFit later = plain.withDerivatives().withFeatures();
        Tables.assertAlike(
                KnownCurves.brief()
                        .derivatives(true)
                        .features(true)
                        .build()
                        .fit(data)
                        .tables(),
                later.tables(),
                0);

        SmoothPrediction near = later.predict(0.299, 0.3, 0.301);
        double[] curve = near.curve(2).means();
        Estimate slope = near.derivative(2, 1).get(1);
        assertEquals((curve[2] - curve[0]) / 0.002, slope.mean(), 0.2 * slope.sd());
        double[] mean = near.mean().pointwise().means();
        Estimate meanSlope = near.meanDerivative(1).pointwise().get(1);
        assertEquals((mean[2] - mean[0]) / 0.002, meanSlope.mean(), 0.2 * meanSlope.sd());
        Tables.assertClose(later.smoothed().feature(2, Feature.AREA), near.feature(2, Feature.AREA), 1e-4);
    }

    @Test
    void theirUncertaintyDoesNotDependOnWhichOtherTimesAreAskedFor() {
        SmoothFit fit = KnownCurves.brief()
                .derivatives(true)
                .build()
                .fit(KnownCurves.observe(12, Grids.even(0, 1, 8), KnownCurves::peak, (i, j, value) -> value));
        for (double time : new double[] {fit.times()[3], 1.3, 20}) {
            SmoothPrediction alone = fit.predict(time);
            SmoothPrediction among = fit.predict(Grids.even(time - 0.1, time + 0.1, 21));
            for (int order = 1; order <= 2; order++) {
                String name = "order " + order + " at " + time;
                assertEquals(
                        1,
                        alone.derivative(0, order).get(0).sd()
                                / among.derivative(0, order).get(10).sd(),
                        0.2,
                        name);
                assertEquals(
                        1,
                        alone.meanDerivative(order).pointwise().get(0).sd()
                                / among.meanDerivative(order)
                                        .pointwise()
                                        .get(10)
                                        .sd(),
                        0.2,
                        name);
            }
        }
    }

    @Test
    void preciseCurvesHaveIntervalsThatHoldTheTimeOfTheirPeak() {
        KnownCurves.Truth truth =
                (i, time) -> KnownCurves.peak(i, 0) * (Math.exp(-3 * time) - Math.exp(-(22 + i / 2.0) * time));
        Curves data = KnownCurves.observe(
                12,
                Grids.even(0, 1, 60),
                truth,
                (i, j, value) -> truth.at(i, j / 59.0) + 1e-3 * (value - truth.at(i, j / 59.0)));
        SmoothPrediction smoothed =
                KnownCurves.brief().features(true).build().fit(data).smoothed();
        long held = IntStream.range(0, data.size())
                .filter(i -> KnownCurves.holds(
                        smoothed.feature(i, Feature.TIME_OF_MAXIMUM), Math.log((22 + i / 2.0) / 3) / (19 + i / 2.0)))
                .count();
        assertTrue(held >= 9, held + " of 12 were held");
    }

    @Test
    void aPeakAtTheEndsOfAPeriodIsNotPutInTheMiddle() {
        Curves data = KnownCurves.observe(
                12,
                Grids.even(0, 0.95, 20),
                (i, time) -> KnownCurves.peak(i, 0) + 2 * Math.cos(2 * Math.PI * time),
                (i, j, value) -> value);
        SmoothPrediction smoothed =
                KnownCurves.brief().period(1).features(true).build().fit(data).smoothed();
        for (int i = 0; i < data.size(); i++) {
            Estimate time = smoothed.feature(i, Feature.TIME_OF_MAXIMUM);
            assertEquals(0, Math.IEEEremainder(time.mean(), 1), 0.04);
            assertTrue(time.upper() - time.lower() < 0.15, time.toString());
            assertEquals(
                    KnownCurves.peak(i, 0), smoothed.feature(i, Feature.AREA).mean(), 0.15);
        }
    }

    @Test
    void curvesTooRoughForThemAreRefused() {
        assertThrows(
                InputException.class,
                () -> Smoother.builder().nu(0.5).derivatives(true).build());
    }
}
