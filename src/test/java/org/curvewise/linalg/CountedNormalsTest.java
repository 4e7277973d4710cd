package org.curvewise.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.junit.jupiter.api.Test;

class CountedNormalsTest {
    private static final long KEY = 0x0123456789abcdefL;
    private static final long TWEAK = 0xfedcba9876543210L;

    private static double above(double x) {
        return Erf.erfc(x / Math.sqrt(2)) / 2;
    }

    @Test
    void withoutATweakTheBitsAreThoseOfSplitMix64() {
        SplitMix64 reference = new SplitMix64(KEY);
        for (int place = 0; place < 100; place++) {
            assertEquals(reference.next(), CountedNormals.bits(KEY, 0, place));
        }
    }

    /** The interpreter and both compilers each make some of these, and all three ways of accepting a point occur. */
    @Test
    void theNumbersAreTheSameToTheLastBit() {
        double[] values = IntStream.range(0, 1_000_000)
                .mapToDouble(i -> CountedNormals.at(KEY, TWEAK, i))
                .toArray();
        assertEquals(0.6191734704285594, values[0]);
        assertEquals(-1699684174, Arrays.hashCode(values));
    }

    @Test
    void everyLayerHasTheSameArea() {
        double[] table = CountedNormals.table();
        int floors = table.length / 2;
        double area = table[1] * table[floors + 1] + Math.sqrt(2 * Math.PI) * above(table[1]);
        for (int layer = 0; layer < floors - 1; layer++) {
            assertEquals(area, table[layer] * (table[floors + layer + 1] - table[floors + layer]), 1e-10 * area);
        }
    }

    /** The bins are narrower than the widest wedges, and several lie in the tail. */
    @Test
    void theHistogramIsNormal() {
        int draws = 30_000_000;
        int half = 94;
        double width = 0.05;
        long[] counts = new long[2 * half];
        for (int i = 0; i < draws; i++) {
            counts[
                    Math.max(
                            0,
                            Math.min(
                                    2 * half - 1,
                                    half + (int) Math.floor(CountedNormals.at(KEY, TWEAK, i) / width)))]++;
        }
        double chiSquare = 0;
        for (int bin = 0; bin < counts.length; bin++) {
            double due = draws
                    * ((bin == 0 ? 1 : above((bin - half) * width))
                            - (bin == counts.length - 1 ? 0 : above((bin + 1 - half) * width)));
            assertEquals(due, counts[bin], 4.5 * Math.sqrt(due), "bin " + bin);
            chiSquare += Math.pow(counts[bin] - due, 2) / due;
        }
        assertEquals(counts.length - 1, chiSquare, 4 * Math.sqrt(2.0 * counts.length));
    }

    @Test
    void otherPlacesKeysAndTweaksAreUncorrelated() {
        assertUncorrelated(i -> CountedNormals.at(KEY, TWEAK, i + 1));
        assertUncorrelated(i -> CountedNormals.at(KEY, TWEAK, i + 1024));
        assertUncorrelated(i -> CountedNormals.at(KEY + 1, TWEAK, i));
        assertUncorrelated(i -> CountedNormals.at(KEY, 0x5851f42d4c957f2dL, i));
    }

    private static void assertUncorrelated(IntToDoubleFunction other) {
        int draws = 1_000_000;
        double products = 0;
        double ofSquares = 0;
        for (int i = 0; i < draws; i++) {
            double x = CountedNormals.at(KEY, TWEAK, i);
            double y = other.applyAsDouble(i);
            products += x * y;
            ofSquares += (x * x - 1) * (y * y - 1) / 2;
        }
        assertTrue(Math.abs(products) < 4 * Math.sqrt(draws), "values: " + products);
        assertTrue(Math.abs(ofSquares) < 4 * Math.sqrt(draws), "squares: " + ofSquares);
    }
}
