package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Predictions and new curves at times that are not those of the fit. */
class NewTimesTest {
    private static final SmoothFit FIT =
            KnownCurves.brief().draws(500).build().fit(KnownCurves.peaks((i, j, value) -> value));

    private static List<String> warnings(double... times) {
        return FIT
                .predict(KnownCurves.observe(2, times, KnownCurves::peak, (i, j, value) -> value))
                .codedWarnings()
                .stream()
                .filter(warning -> warning.code() == WarningCode.EXTRAPOLATION)
                .map(Warning::text)
                .toList();
    }

    @Test
    void valuesThatTheFitCannotFollowDrawAWarning() {
        assertEquals(List.of(), warnings(FIT.times()));
        assertEquals(List.of(), warnings(Grids.even(0.01, 1.01, 33)));
        assertTrue(warnings(0.2, 0.5, 3).toString().contains("at time 3. "));
        assertTrue(warnings(0.2, 0.5, 2, 3).toString().contains("from 2 to 3. "));
    }

    /** Times far from the data and from each other are independent, so the band of n of them is Šidák's. */
    @ParameterizedTest
    @ValueSource(ints = {6, 20, 400})
    void theBandOfTheMeanHoldsAtAllDistantTimesAtOnce(int count) {
        double[] times = Grids.even(-40.0 * count + 20, 40.0 * count - 20, count);
        Band band = FIT.predict(times).mean();
        double reach = IntStream.range(0, count)
                .mapToDouble(j -> (band.upper(j) - band.lower(j))
                        / 2
                        / band.pointwise().get(j).sd())
                .average()
                .orElseThrow();
        double expected = Summaries.normalQuantile(Math.pow(0.95, 1.0 / count));
        assertEquals(expected, reach, 0.12 * expected);
        assertEquals(
                FIT.predict(times[0]).mean().pointwise().get(0).upper(),
                band.pointwise().get(0).upper(),
                1e-9);
    }

    @Test
    void distantTimesThatAreCloseTogetherMoveAsOne() {
        Band band = FIT.predict(Grids.even(30, 30.001, 20)).mean();
        assertEquals(
                1.96,
                (band.upper(0) - band.lower(0)) / 2 / band.pointwise().get(0).sd(),
                0.15);
    }
}
