package org.curvewise.observation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Which values are too far from the others to need a model. */
class GrossOutliersTest {
    /** The far ones among the whole numbers from 0 to 10 and some others. */
    private static double[] far(double... others) {
        double[] all = DoubleStream.concat(IntStream.rangeClosed(0, 10).asDoubleStream(), Arrays.stream(others))
                .sorted()
                .toArray();
        return Arrays.stream(all).filter(GrossOutliers.among(all)::includes).toArray();
    }

    @Test
    void aValueMustLieEightRangesBeyondTheOthers() {
        assertArrayEquals(new double[0], far(89));
        assertArrayEquals(new double[] {91}, far(91));
        assertArrayEquals(new double[0], far(-79));
        assertArrayEquals(new double[] {-81}, far(-81));
    }

    @Test
    void codesAtBothEndsAndOfUnlikeSizesDoNotHideEachOther() {
        double[] codes = {-1e30, -9999, -999, 999, 9999};
        assertArrayEquals(codes, far(codes));
    }

    @Test
    void aLongTailIsNotFar() {
        assertArrayEquals(new double[0], far(30, 100, 300, 1000, 3000, 10000));
    }

    @Test
    void aFewValuesAreTooFewToJudge() {
        assertFalse(GrossOutliers.among(new double[] {0, 1, 2, 500}).includes(500));
        assertFalse(GrossOutliers.among(new double[] {3}).includes(3));
    }

    @Test
    void theLimitsJudgeLaterValuesToo() {
        GrossOutliers limits = GrossOutliers.among(new double[] {0, 1, 2, 3, 4, 5, 6});
        assertTrue(limits.includes(-9999));
        assertFalse(limits.includes(20));
        assertFalse(limits.includes(Double.NaN));
    }
}
