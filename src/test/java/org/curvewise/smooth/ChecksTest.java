package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.curvewise.Checks;
import org.curvewise.Said;
import org.curvewise.WarningCode;
import org.curvewise.data.Curves;
import org.curvewise.numeric.Grids;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The checks of a fit describe its errors of prediction, and fail when the model does. */
class ChecksTest {
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.95})
    void gaussianDataPass(double level) {
        SmoothFit fit = Smoother.builder().level(level).build().fit(KnownCurves.peaks((i, j, value) -> value));
        assertEquals(List.of(), fit.summary().warnings());
        Checks checks = fit.checks();
        assertEquals(level, checks.overall().coverage(), 3 * Math.sqrt(level * (1 - level) / 400));
        assertEquals(checks.overall().coverage(), fit.summary().measures().get("loo_coverage"));
        assertEquals(1.1 * KnownCurves.NOISE, checks.overall().error(), 0.03);
        for (List<Checks.Coverage> ranges : List.of(checks.byTime(), checks.byLevel())) {
            assertEquals(5, ranges.size());
            assertEquals(400, ranges.stream().mapToLong(Checks.Coverage::values).sum());
        }
        double squares = checks.residuals().stream()
                .mapToDouble(residual -> Math.pow(residual.standardised(), 2))
                .sum();
        assertEquals(1, squares / 400, 0.15);
    }

    @Test
    void noiseOnlyAboveSomeLevelIsAllowedFor() {
        KnownCurves.Truth truth = (i, time) -> i + Math.sin(3 * time);
        SmoothFit fit = KnownCurves.brief()
                .keepOutliers(true)
                .build()
                .fit(KnownCurves.observe(20, Grids.even(0, 1, 30), truth, (i, j, value) -> {
                    double level = truth.at(i, j / 29.0);
                    return level + (value - level) * (i < 16 ? 1 : 4);
                }));
        assertFalse(fit.summary().warns(WarningCode.COVERAGE_BY_LEVEL), fit.toString());
        Checks.Coverage highest = fit.checks().byLevel().get(4);
        assertTrue(highest.modelCoverage() < 0.8 && highest.coverage() > 0.88, highest.toString());
    }

    /** The calibration of these very curves holds 95% of their errors whatever they are, and so could not tell. */
    @Test
    void intervalsThatDoNotCarryOverToOtherCurvesFail() {
        KnownCurves.Truth truth = (i, time) -> i + Math.sin(3 * time);
        SmoothFit fit = KnownCurves.brief()
                .keepOutliers(true)
                .build()
                .fit(KnownCurves.observe(2, Grids.even(0, 1, 200), truth, (i, j, value) -> {
                    double level = truth.at(i, j / 199.0);
                    return level + (value - level) * ((i == 0) == (j < 100) ? 1 : 6);
                }));
        assertTrue(fit.checks().overall().coverage() < 0.85, fit.checks().overall()::toString);
        assertTrue(fit.summary().warns(WarningCode.COVERAGE), fit::toString);
    }

    @ParameterizedTest
    @CsvSource({"4,true", "9,true", "10,false"})
    void shapesOfSparseCurvesDrawAWarning(int times, boolean sparse) {
        Curves data = KnownCurves.observe(12, Grids.even(0, 1, times), KnownCurves::peak, (i, j, value) -> value);
        WarningCode code = WarningCode.SPARSE_CURVES;
        SmoothFit plain = KnownCurves.brief().build().fit(data);
        assertFalse(plain.summary().warns(code));
        assertEquals(
                sparse,
                !Said.by(plain.withFeatures().predict(0.5).codedWarnings(), code)
                        .isEmpty());
        assertEquals(
                sparse,
                KnownCurves.brief()
                        .derivatives(true)
                        .build()
                        .fit(data)
                        .summary()
                        .warns(code));
    }

    @Test
    void aTrendAcrossPeriodsDrawsAWarning() {
        for (double trend : new double[] {0, 0.3}) {
            Curves data = KnownCurves.observe(
                    12,
                    Grids.even(0, 2.9, 30),
                    (i, time) -> KnownCurves.peak(i, 0) + Math.sin(2 * Math.PI * time) + trend * time,
                    (i, j, value) -> value);
            assertEquals(
                    trend > 0,
                    KnownCurves.brief().period(1).build().fit(data).summary().warns(WarningCode.NOT_PERIODIC));
        }
    }
}
