package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.curvewise.Table;
import org.curvewise.Transform;
import org.curvewise.WarningCode;
import org.curvewise.data.Curves;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Plate;
import org.junit.jupiter.api.Test;

/** Features of growth, windows, and scores beyond those that explain the variance. */
class GrowthAndScoresTest {
    @Test
    void theGrowthRateIsThatOfTheLogarithmAndAWindowBoundsIt() {
        Plate plate = Plate.of(3);
        Curves.Builder curves = Curves.builder();
        plate.wells().forEach(well -> curves.add(well.id(), Plate.TIMES, well.values()));
        SmoothFit fit = KnownCurves.brief()
                .transform(Transform.LOG)
                .features(true)
                .build()
                .fit(curves.build());
        SmoothPrediction late = fit.withWindow(14, 20).smoothed();
        for (int i = 0; i < plate.wells().size(); i++) {
            Plate.Well well = plate.wells().get(i);
            double rate = Plate.rate(well.strain(), well.dose());
            double start = Plate.logOf(well.strain(), well.dose(), 0);
            assertEquals(
                    rate, fit.smoothed().feature(i, Feature.MAXIMUM_GROWTH_RATE).mean(), 0.04);
            assertEquals(
                    10 - (1.5 - start) / rate,
                    fit.smoothed().feature(i, Feature.LAG).mean(),
                    0.7);
            assertEquals(
                    Plate.logOf(well.strain(), well.dose(), 14),
                    Math.log(late.feature(i, Feature.MINIMUM).mean()),
                    0.2);
            assertEquals(14, late.feature(i, Feature.TIME_OF_MINIMUM).mean(), 0.01);
            assertTrue(late.feature(i, Feature.MAXIMUM_GROWTH_RATE).mean() < 0.2);
        }
    }

    @Test
    void aFeatureBeyondACurvesValuesIsWarnedOfUnlessAWindowLeavesThatOut() {
        Curves data = KnownCurves.peaks((i, j, value) -> i == 3 && j > 12 ? Double.NaN : value);
        SmoothFit whole = KnownCurves.brief().features(true).build().fit(data);
        assertTrue(
                whole.summary().warnings().stream().anyMatch(text -> text.contains("extrapolation: 'c3' (36.8%)")),
                whole.summary().warnings()::toString);
        assertEquals(
                7 / 19.0,
                Arrays.stream(Table.find(whole.tables(), "features").numbers("extrapolated"))
                        .max()
                        .orElseThrow(),
                1e-9);
        assertFalse(
                KnownCurves.brief().window(0, 0.6).build().fit(data).summary().warns(WarningCode.EXTRAPOLATION));
    }

    @Test
    void aFaintComponentThatIsAskedForCarriesItsSignal() {
        double[] times = Grids.even(0, 1, 40);
        Randoms random = Randoms.stream(4, 0);
        double[] faint =
                IntStream.range(0, 40).mapToDouble(i -> random.normal()).toArray();
        double[][] values = Arrays.stream(faint)
                .mapToObj(own -> {
                    double size = 10 * random.normal();
                    return Arrays.stream(times)
                            .map(time -> size * (1 + time)
                                    + 0.2 * own * KnownCurves.bump(time, 0.5, 0.1)
                                    + 0.005 * random.normal())
                            .toArray();
                })
                .toArray(double[][]::new);
        Table scores = Table.find(
                KnownCurves.brief()
                        .components(3)
                        .build()
                        .fit(Curves.onGrid(times, values))
                        .tables(),
                "scores");
        assertEquals(3 * faint.length, scores.rows());
        double[] means = scores.numbers("mean");
        OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression();
        regression.newSampleData(
                faint,
                IntStream.range(0, faint.length)
                        .mapToObj(i -> Arrays.copyOfRange(means, 3 * i, 3 * i + 3))
                        .toArray(double[][]::new));
        assertTrue(regression.calculateRSquared() > 0.99, "" + regression.calculateRSquared());
    }
}
