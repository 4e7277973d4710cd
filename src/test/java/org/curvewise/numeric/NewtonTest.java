package org.curvewise.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** Climbs a Poisson regression whose two counts, 20 and 3, put its top at log 20 and log(3 / 20). */
class NewtonTest {
    private static final Newton FINE = new Newton(1e-12, 100);
    private static final double[] TOP = {Math.log(20), Math.log(0.15)};

    private double least = Double.NEGATIVE_INFINITY;
    private double cliff = Double.POSITIVE_INFINITY;
    private boolean slopeMoves = true;
    private int evaluations;

    private final class Place implements Newton.Place {
        private final double[] point;

        Place(double... point) {
            this.point = point;
            evaluations++;
        }

        @Override
        public double[] point() {
            return point;
        }

        @Override
        public double height() {
            double sum = point[0] + point[1];
            return point[0] > cliff
                    ? Double.NEGATIVE_INFINITY
                    : 20 * point[0] - Math.exp(point[0]) + 3 * sum - Math.exp(sum);
        }

        @Override
        public Quadratic quadratic() {
            Quadratic quadratic = new Quadratic(2);
            double first = Math.exp(point[0]);
            double second = Math.exp(point[0] + point[1]);
            quadratic.addNormal(new int[] {0}, new double[] {1}, 20 / first - 1, 1 / Math.sqrt(first));
            quadratic.addNormal(new int[] {0, 1}, new double[] {1, 1}, 3 / second - 1, 1 / Math.sqrt(second));
            return quadratic;
        }

        @Override
        public boolean moves(int entry) {
            return entry == 0 || slopeMoves;
        }

        @Override
        public double bounded(int entry, double value) {
            return entry == 1 ? Math.max(least, value) : value;
        }
    }

    private double[] topFrom(double... start) {
        Newton.Top<Place> top = FINE.climb(new Place(start), Place::new);
        assertTrue(top.settled());
        return top.place().point();
    }

    @Test
    void reachesTheTopFromWhereAPlainStepWouldOverflow() {
        assertArrayEquals(TOP, topFrom(-12, 3), 1e-5);
    }

    @Test
    void stepsBackFromWhereThereIsNoDensity() {
        cliff = 3.05;
        assertArrayEquals(TOP, topFrom(2, -2), 1e-5);
    }

    @Test
    void aParameterRestsAtItsBoundOrWhereItIsHeld() {
        double[] expected = {Math.log(23 / (1 + Math.exp(-1))), -1};
        least = -1;
        assertArrayEquals(expected, topFrom(0, 0), 1e-5);
        least = Double.NEGATIVE_INFINITY;
        slopeMoves = false;
        assertArrayEquals(expected, topFrom(0, -1), 1e-5);
    }

    @Test
    void aClimbThatEndsEarlySaysSo() {
        assertFalse(new Newton(1e-12, 2).climb(new Place(-12, 3), Place::new).settled());
        evaluations = 0;
        assertFalse(FINE.climb(new Place(-12, 3), Place::new, 1e6).settled());
        assertEquals(2, evaluations);
    }
}
