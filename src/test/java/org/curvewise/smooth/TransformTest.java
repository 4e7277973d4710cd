package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.curvewise.Estimate;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Said;
import org.curvewise.Transform;
import org.curvewise.WarningCode;
import org.curvewise.data.Curves;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A transform gives the fit of the transformed values in the data's units, and is suggested when it would help. */
class TransformTest {
    private static Curves inverted(Transform transform) {
        return KnownCurves.peaks((i, j, value) -> transform.invert(value));
    }

    @ParameterizedTest
    @EnumSource(names = {"LOG", "SQRT"})
    void curvesComeBackInTheUnitsOfTheDataAndTheNoiseDoesNot(Transform transform) {
        SmoothFit plain = KnownCurves.brief().build().fit(inverted(Transform.NONE));
        SmoothFit fit = KnownCurves.brief().transform(transform).build().fit(inverted(transform));
        Tables.assertClose(plain.noise().get(5), fit.noise().get(5), 0.01);
        Tables.assertClose(plain.covariance(2, 9), fit.covariance(2, 9), 0.01);
        for (int j = 0; j < 20; j++) {
            Estimate curve = fit.smoothed().curve(2).get(j);
            assertEquals(plain.smoothed().curve(2).get(j).lower(), transform.apply(curve.lower()), 1e-3);
            assertEquals(plain.smoothed().curve(2).get(j).upper(), transform.apply(curve.upper()), 1e-3);
            assertEquals(
                    plain.mean().pointwise().get(j).upper(),
                    transform.apply(fit.mean().pointwise().get(j).upper()),
                    1e-3);
        }
        assertFalse(fit.summary().warns(WarningCode.TRANSFORM), fit.toString());
        SmoothFit restored = SmoothFit.restore(fit.summary(), fit.state(), Execution.defaults());
        assertEquals(transform, restored.transform());
        Tables.assertAlike(fit.tables(), restored.tables(), 0);
    }

    @ParameterizedTest
    @EnumSource(names = {"LOG", "SQRT"})
    void theRightOneIsSuggested(Transform transform) {
        SmoothFit fit = KnownCurves.brief().build().fit(inverted(transform));
        assertTrue(Said.by(fit, WarningCode.TRANSFORM).contains(transform.name()), fit.toString());
    }

    @Test
    void noneIsSuggestedWhenTheNoiseIsEvenOrFollowsTheTime() {
        SmoothFit even = KnownCurves.brief().build().fit(inverted(Transform.NONE));
        assertFalse(even.summary().warns(WarningCode.TRANSFORM), even.toString());
        SmoothFit byTime = KnownCurves.brief().build().fit(KnownCurves.peaks((i, j, value) -> {
            double truth = KnownCurves.peak(i, j / 19.0);
            return truth + (value - truth) * (0.5 + j / 10.0);
        }));
        assertFalse(byTime.summary().warns(WarningCode.TRANSFORM), byTime.toString());
        assertEquals(0.7 * KnownCurves.NOISE, byTime.noise().get(2).mean(), 0.05);
        assertEquals(2.2 * KnownCurves.NOISE, byTime.noise().get(17).mean(), 0.1);
    }

    @ParameterizedTest
    @CsvSource({"LOG, 0, no logarithm", "SQRT, -1, no square root"})
    void aValueOutOfRangeIsRefusedWithItsCurve(Transform transform, double bad, String reason) {
        Curves data = KnownCurves.peaks((i, j, value) -> i == 6 && j == 2 ? bad : value);
        Smoother smoother = KnownCurves.brief().transform(transform).build();
        String message =
                assertThrows(InputException.class, () -> smoother.fit(data)).getMessage();
        assertTrue(message.contains("'c6'") && message.contains(reason), message);
    }
}
