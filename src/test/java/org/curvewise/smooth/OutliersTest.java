package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.curvewise.Execution;
import org.curvewise.Said;
import org.curvewise.Table;
import org.curvewise.WarningCode;
import org.curvewise.numeric.Grids;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Codes and spikes are set aside and do no harm. Real peaks stay. */
class OutliersTest {
    private static final SmoothFit CLEAN = fit((i, j, value) -> value);

    private static SmoothFit fit(KnownCurves.Recording recording) {
        return KnownCurves.brief().build().fit(KnownCurves.peaks(recording));
    }

    private static SmoothFit assertSetAside(int count, KnownCurves.Recording recording) {
        SmoothFit fit = fit(recording);
        assertEquals(count, fit.smoothed().outliers().size());
        double ratio = KnownCurves.rmse(fit.smoothed(), KnownCurves::peak)
                / KnownCurves.rmse(CLEAN.smoothed(), KnownCurves::peak);
        assertTrue(ratio < 1.2, "the error over the clean one is " + ratio);
        return fit;
    }

    @Test
    void cleanDataHaveNone() {
        assertEquals(List.of(), CLEAN.smoothed().outliers());
        assertEquals(List.of(), CLEAN.smoothed().warnings());
    }

    @Test
    void aCodeIsNamedAndListedButNotImputed() {
        SmoothFit fit = assertSetAside(1, (i, j, value) -> i == 3 && j == 19 ? -9999 : value);
        assertTrue(Said.by(fit, WarningCode.OUTLIERS).contains("-9999 in the curve 'c3' at time 1 "), fit.toString());
        Table listed = Tables.named(fit.tables(), "outliers");
        assertEquals(List.of("c3"), listed.texts("id"));
        assertArrayEquals(new double[] {1}, listed.numbers("time"));
        assertArrayEquals(new double[] {-9999}, listed.numbers("value"));
        assertArrayEquals(new double[] {KnownCurves.peak(3, 1)}, listed.numbers("expected"), 0.4);
        assertEquals(0, fit.smoothed().imputed(3).size());
        Tables.assertAlike(
                fit.tables(),
                SmoothFit.restore(fit.summary(), fit.state(), Execution.defaults())
                        .tables(),
                0);
    }

    @Test
    void codesInARunInManyCurvesOrAtOneTime() {
        assertSetAside(5, (i, j, value) -> i == 3 && j > 7 && j < 13 ? -9999 : value);
        assertSetAside(40, (i, j, value) -> (7 * i + 3 * j) % 10 == 0 ? -9999 : value);
        assertSetAside(20, (i, j, value) -> j == 4 ? 9999 : value);
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, -50, 1000})
    void spikesAloneAtAnEndOrSideBySide(double sds) {
        double spike = sds * KnownCurves.NOISE;
        assertSetAside(1, (i, j, value) -> i == 3 && j == 7 ? value + spike : value);
        assertSetAside(1, (i, j, value) -> i == 3 && j == 0 ? value + spike : value);
        assertSetAside(2, (i, j, value) -> i == 3 && (j == 7 || j == 8) ? value + spike : value);
    }

    @Test
    void severalSpikes() {
        assertSetAside(5, (i, j, value) -> (20 * i + j) % 83 == 7 ? value + 12 * KnownCurves.NOISE : value);
    }

    @Test
    void theyCanBeKept() {
        SmoothFit fit = KnownCurves.brief()
                .keepOutliers(true)
                .build()
                .fit(KnownCurves.peaks((i, j, value) -> i == 3 && j == 7 ? -9999 : value));
        assertEquals(List.of(), fit.smoothed().outliers());
        assertTrue(fit.noiseVariance().mean() > 100);
    }

    @ParameterizedTest
    @ValueSource(doubles = {3, -9999})
    void newCurvesAreScreenedToo(double spike) {
        double[] times = CLEAN.times();
        SmoothPrediction outliers =
                CLEAN.predict(KnownCurves.observe(1, times, KnownCurves::peak, (i, j, y) -> j == 7 ? y + spike : y));
        SmoothPrediction without =
                CLEAN.predict(KnownCurves.observe(1, times, KnownCurves::peak, (i, j, y) -> j == 7 ? Double.NaN : y));
        assertEquals(
                List.of(times[7]),
                outliers.outliers().stream().map(Outlier::time).toList());
        assertEquals(1, outliers.warnings().size());
        assertArrayEquals(without.curve(0).means(), outliers.curve(0).means(), 1e-9);
    }

    @Test
    void aSharpPeakThatTheCurvesShareIsKept() {
        KnownCurves.Truth truth = (i, time) -> KnownCurves.peak(i, time) + 5 * KnownCurves.bump(time, 0.2, 0.008);
        assertEquals(truth.at(4, 0.2), fitWithoutOutliers(truth).curve(4).get(6).mean(), 0.5);
    }

    @Test
    void aPeakOfOneCurveOverSeveralPointsIsKept() {
        KnownCurves.Truth truth =
                (i, time) -> KnownCurves.peak(i, time) + (i == 4 ? 5 * KnownCurves.bump(time, 0.5, 0.04) : 0);
        assertEquals(
                truth.at(4, 0.5), fitWithoutOutliers(truth).curve(4).get(15).mean(), 0.5);
    }

    private static SmoothPrediction fitWithoutOutliers(KnownCurves.Truth truth) {
        SmoothPrediction smoothed = KnownCurves.brief()
                .build()
                .fit(KnownCurves.observe(KnownCurves.CURVES, Grids.even(0, 1, 31), truth, (i, j, value) -> value))
                .smoothed();
        assertEquals(List.of(), smoothed.outliers());
        return smoothed;
    }
}
