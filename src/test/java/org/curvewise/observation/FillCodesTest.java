package org.curvewise.observation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FillCodesTest {
    private static double[] found(DoubleUnaryOperator ofNormal, int copies, double... codes) {
        Random random = new Random(1);
        return FillCodes.among(DoubleStream.concat(
                        DoubleStream.generate(random::nextGaussian).limit(500).map(ofNormal),
                        IntStream.range(0, copies).boxed().flatMapToDouble(i -> DoubleStream.of(codes))))
                .codes();
    }

    @ParameterizedTest
    @ValueSource(doubles = {-99.99, -99.99f, -999, 9999, 1e20, 1e20f, -1e34, 9.96921e36, -32768, 65535, -1.7e308, 1e12})
    void aCodeIsFoundAloneOrInAnyNumber(double code) {
        for (int copies : new int[] {1, 30, 5000}) {
            assertArrayEquals(new double[] {code}, found(z -> 15 + 5 * z, copies, code));
        }
    }

    @Test
    void severalCodesAreFoundAtBothEnds() {
        assertArrayEquals(new double[] {-9999, -8888, 1e20}, found(z -> z, 3, -9999, -8888, 1e20));
    }

    @Test
    void aNegativeCodeIsFoundBesideWideOrPositiveValues() {
        assertArrayEquals(new double[] {-99.99}, found(z -> 20 * z, 1, -99.99));
        assertArrayEquals(new double[] {-999}, found(z -> 300 * Math.exp(z), 1, -999));
        assertArrayEquals(new double[] {-99}, found(z -> z > 0 ? 1 : 0, 9, -99));
    }

    @Test
    void anOddCodeMustRepeat() {
        assertArrayEquals(new double[] {-1273.05}, found(z -> z, 2, -1273.05));
        assertEquals(0, found(z -> z, 1, -1273.05).length);
    }

    @Test
    void capsZerosAndStatesAreValues() {
        assertEquals(0, found(z -> Math.min(99.9, 70 + 15 * z), 20, 99.9).length);
        assertEquals(0, found(z -> 30 + 10 * z, 5, 99).length);
        assertEquals(0, found(z -> 290 + z, 100, 0).length);
        assertEquals(0, found(z -> z > 0 ? 1 : 0, 100, 255).length);
        assertEquals(0, found(z -> 1e20 * (5 + z), 0).length);
    }

    /** Whole numbers with heavy tails, whose extremes can be 99 or -99 by chance. */
    @Test
    void soundDataHardlyEverHaveOne() {
        Random random = new Random(2);
        long flagged = IntStream.range(0, 2000)
                .filter(set -> !FillCodes.among(DoubleStream.generate(() ->
                                        Math.rint(8 * random.nextGaussian() * Math.exp(0.6 * random.nextGaussian())))
                                .limit(200))
                        .isEmpty())
                .count();
        assertTrue(flagged <= 10, flagged + " of 2000");
    }
}
