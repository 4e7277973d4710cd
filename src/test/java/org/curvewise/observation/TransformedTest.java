package org.curvewise.observation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Transform;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The closed forms of equation 31 against numerical integration. */
class TransformedTest {
    private static double expectation(DoubleUnaryOperator function) {
        return IntStream.rangeClosed(-12_000, 12_000)
                .mapToDouble(step -> step / 1000.0)
                .map(z -> function.applyAsDouble(z) * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI) / 1000)
                .sum();
    }

    @ParameterizedTest
    @CsvSource({
        "NONE, -2, 3",
        "LOG, 1, 0.5",
        "LOG, -3, 1.5",
        "LOG, 2, 1e-6",
        "SQRT, 9, 1",
        "SQRT, 7.9, 1",
        "SQRT, 0.5, 2",
        "SQRT, 0, 1",
        "SQRT, -1, 0.5"
    })
    void momentsAreThoseOfTheMappedVariable(Transform transform, double mean, double sd) {
        Estimate back = new Transformed(transform).ofCurve(new Estimate(mean, sd, mean - 2 * sd, mean + 2 * sd));
        double expected = expectation(z -> transform.invert(mean + sd * z));
        double spread = Math.sqrt(expectation(z -> Math.pow(transform.invert(mean + sd * z) - expected, 2)));
        Tables.assertClose(
                new Estimate(expected, spread, transform.invert(mean - 2 * sd), transform.invert(mean + 2 * sd)),
                back,
                1e-6);
    }

    @Test
    void aRootFarBelowZeroIsZero() {
        Estimate back = new Transformed(Transform.SQRT).ofCurve(new Estimate(-50, 1, -52, -48));
        assertEquals(new Estimate(0, 0, 0, 0), back);
    }

    @Test
    void aCertainValueStaysCertain() {
        assertEquals(new Estimate(9, 0, 9, 9), new Transformed(Transform.SQRT).ofCurve(new Estimate(3, 0, 3, 3)));
        assertEquals(new Estimate(0, 0, 0, 0), new Transformed(Transform.SQRT).ofCurve(new Estimate(0, 0, 0, 0)));
        assertEquals(new Estimate(1, 0, 1, 1), new Transformed(Transform.LOG).ofCurve(new Estimate(0, 0, 0, 0)));
    }
}
