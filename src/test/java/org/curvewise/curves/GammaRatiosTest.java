package org.curvewise.curves;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GammaRatiosTest {
    @ParameterizedTest
    @CsvSource({"2.001, 1, 1", "2.5, 2, 2", "5.3, 21, 7", "31.9, 20, 12", "400, 50, 30", "2.1, 100000000, 300"})
    void equalsTheSumOfLogGammas(double delta, int curves, int leading) {
        double expected = IntStream.range(0, leading)
                .mapToDouble(j -> Gamma.logGamma((delta + curves + j) / 2) - Gamma.logGamma((delta + j) / 2))
                .sum();
        assertEquals(expected, GammaRatios.logProduct(delta, curves, leading), 1e-12 * (1 + Math.abs(expected)));
    }
}
