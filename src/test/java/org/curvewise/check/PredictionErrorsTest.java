package org.curvewise.check;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Checks;
import org.junit.jupiter.api.Test;

/** Errors are counted in ranges of time and of level. */
class PredictionErrorsTest {
    @Test
    void missesFallInTheirOwnRanges() {
        double[] times = IntStream.range(0, 100).asDoubleStream().toArray();
        double[] levels = Arrays.stream(times).map(time -> -time).toArray();
        double[] errors = Arrays.stream(times).map(time -> time < 10 ? -4 : 0).toArray();
        double[] sds = Arrays.stream(times).map(time -> 2).toArray();
        BitSet covered = new BitSet();
        covered.set(5, 100);
        Checks checks = new PredictionErrors(times, levels, errors, sds, covered).check(0.95);
        assertEquals(new Checks.Coverage(0, 99, 100, 0.95, 0.9, Math.sqrt(1.6)), checks.overall());
        assertEquals(
                new Checks.Coverage(0, 19, 20, 0.75, 0.5, Math.sqrt(8)),
                checks.byTime().get(0));
        assertEquals(new Checks.Coverage(80, 99, 20, 1, 1, 0), checks.byTime().get(4));
        assertEquals(0.5, checks.byLevel().get(4).modelCoverage());
        assertEquals(new Checks.Residual(3, -3, -2), checks.residuals().get(3));
    }

    @Test
    void equalTimesStayTogether() {
        double[] times =
                IntStream.range(0, 100).mapToDouble(i -> i < 70 ? 1 : 2).toArray();
        Checks checks = new PredictionErrors(times, times, times, times, new BitSet()).check(0.95);
        assertEquals(
                List.of(70L, 30L),
                checks.byTime().stream().map(Checks.Coverage::values).toList());
    }
}
