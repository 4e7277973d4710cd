package org.curvewise.anova.internal.prior;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;

class SpreadsTest {
    /** So many units in each cell, whose mean squares are those of four independent values with the cell's SD. */
    private static double[] estimate(Randoms random, int[] counts, double... sds) {
        int[] cells = IntStream.range(0, counts.length)
                .flatMap(cell -> IntStream.range(0, counts[cell]).map(i -> cell))
                .toArray();
        double[] squares = Arrays.stream(cells)
                .mapToDouble(cell -> sds[cell] * sds[cell] * Dense.gamma(2, 2, random))
                .toArray();
        return Spreads.of(squares, new TermWeights.Levels(cells, counts.length));
    }

    @Test
    void largeCellsGetTheirOwnSpreads() {
        double[] spreads = estimate(Randoms.stream(1, 0), new int[] {400, 1200}, 3, 1);
        assertEquals(3, spreads[0] / spreads[1599], 0.15);
        assertEquals(1, StatUtils.sumSq(spreads) / spreads.length, 1e-12);
    }

    @Test
    void equalCellsMostlyKeepOneSpread() {
        Randoms random = Randoms.stream(2, 0);
        List<double[]> estimates = Stream.generate(() -> estimate(random, new int[] {8, 8, 8}, 1, 1, 1))
                .limit(200)
                .toList();
        assertTrue(estimates.stream().filter(spreads -> spreads.length == 0).count() > 120);
        assertTrue(
                estimates.stream().flatMapToDouble(Arrays::stream).allMatch(spread -> spread > 0.6 && spread < 1.45));
    }

    @Test
    void aCellOfOneUnitTakesItsSpreadFromTheOthers() {
        double[] spreads = estimate(Randoms.stream(3, 0), new int[] {1, 30, 30}, 1000, 1, 2);
        assertTrue(spreads[1] < spreads[0] && spreads[0] < 2 * spreads[60], Arrays.toString(spreads));
    }

    /** R's t.test gives these for samples of 6 and 24 with the SDs 3 and 1. */
    @Test
    void aComparisonHasWelchsDegreesOfFreedom() {
        int[] cells = IntStream.range(0, 30).map(unit -> unit < 6 ? 0 : 1).toArray();
        double[] spreads =
                Arrays.stream(cells).mapToDouble(cell -> cell == 0 ? 3 : 1).toArray();
        assertEquals(5.28075, Spreads.freedom(spreads, new TermWeights.Levels(cells, 2)), 1e-5);
        assertEquals(Double.POSITIVE_INFINITY, Spreads.freedom(new double[0], new TermWeights.Levels(cells, 2)));
    }

    @Test
    void unitsWithoutValuesSayNothing() {
        double[] squares = {Double.NaN, 1, Double.NaN, 100};
        assertEquals(0, Spreads.of(squares, new TermWeights.Levels(new int[] {0, 0, 1, 1}, 2)).length);
    }
}
