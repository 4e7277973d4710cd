package org.curvewise.anova.internal.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.curvewise.TimeScale;
import org.curvewise.gp.Domain;
import org.junit.jupiter.api.Test;

class LocationsTest {
    private static double[] carried(Domain domain, double[] from, double[] values, double... to) {
        Locations own = new Locations(domain, TimeScale.NUMBER, from);
        return own.interpolate(values, own.with(to));
    }

    @Test
    void timesAreJoinedByLinesAndHeldBeyondTheEnds() {
        assertArrayEquals(
                new double[] {2, 2, 3, 4, 3.25, 1, 1},
                carried(Domain.LINE, new double[] {0, 1, 5}, new double[] {2, 4, 1}, -9, 0, 0.5, 1, 2, 5, 70),
                1e-12);
    }

    @Test
    void aCircleIsJoinedAcrossItsSeam() {
        assertArrayEquals(
                new double[] {3, 4, 2, 2, 3},
                carried(Domain.circle(10), new double[] {1, 7}, new double[] {1, 5}, 9, -2, 0, 22.5, 4),
                1e-12);
    }

    @Test
    void aMapIsWeightedByTheFourthPowerOfDistance() {
        assertArrayEquals(
                new double[] {1, 18, 9.5, 2, 9.5},
                carried(
                        Domain.PLANE,
                        new double[] {0, 0, 3, 0},
                        new double[] {1, 18},
                        0,
                        0,
                        3,
                        0,
                        1.5,
                        2,
                        1,
                        0,
                        1e9,
                        0),
                1e-6);
    }

    @Test
    void theGlobeIsJoinedAcrossTheDateLine() {
        assertArrayEquals(
                new double[] {2, 3},
                carried(Domain.GLOBE, new double[] {170, 0, -170, 0}, new double[] {1, 3}, 180, 5, 190, 0),
                1e-9);
    }

    @Test
    void oneValueHoldsEverywhere() {
        double[] seven = {7};
        assertArrayEquals(new double[] {7, 7}, carried(Domain.LINE, new double[] {1}, seven, 1, 4));
        assertArrayEquals(new double[] {7, 7}, carried(Domain.PLANE, new double[] {1, 2}, seven, 1, 2, 4, 4));
    }
}
