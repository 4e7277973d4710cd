package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.curvewise.gp.Grids;
import org.junit.jupiter.api.Test;

/** New curves whose times are not those of the fit. */
class NewTimesTest {
    private static List<String> warnings(SmoothFit fit, double... times) {
        return fit.predict(KnownCurves.observe(2, times, KnownCurves::peak, (i, j, value) -> value)).warnings().stream()
                .filter(warning -> warning.contains("too far from the fitted times"))
                .toList();
    }

    @Test
    void valuesThatTheFitCannotFollowDrawAWarning() {
        SmoothFit fit = KnownCurves.brief().build().fit(KnownCurves.peaks((i, j, value) -> value));
        assertEquals(List.of(), warnings(fit, fit.times()));
        assertEquals(List.of(), warnings(fit, Grids.even(0.01, 1.01, 33)));
        assertTrue(warnings(fit, 0.2, 0.5, 3).toString().contains("at time 3. "));
        assertTrue(warnings(fit, 0.2, 0.5, 2, 3).toString().contains("from 2 to 3. "));
    }
}
