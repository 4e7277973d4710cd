package org.curvewise.smooth.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.TimeScale;
import org.curvewise.Warning;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;

/** Errors that all curves have at one time, against those of chance and of one curve. */
class SharedErrorsTest {
    /** The warning for 20 curves with standard normal errors, to which something is added at time 400. */
    private static Optional<Warning> warning(IntToDoubleFunction added) {
        Randoms random = Randoms.stream(1, 0);
        double[] times = Grids.even(0, 999, 1000);
        double[] ones = Arrays.stream(times).map(time -> 1).toArray();
        return SharedErrors.atOneTime(
                IntStream.range(0, 20)
                        .mapToObj(curve -> {
                            double[] errors = new double[times.length];
                            random.normals(errors, 0, errors.length);
                            errors[400] += added.applyAsDouble(curve);
                            return new LeaveOneOut(times, ones, ones, errors, ones, times.length);
                        })
                        .toList(),
                TimeScale.NUMBER);
    }

    @Test
    void onlyAnErrorThatTheCurvesShareIsNamed() {
        assertEquals(Optional.empty(), warning(curve -> 0));
        assertEquals(Optional.empty(), warning(curve -> curve == 0 ? 100 : 0));
        assertTrue(warning(curve -> -2).orElseThrow().text().contains("at time 400,"));
    }
}
