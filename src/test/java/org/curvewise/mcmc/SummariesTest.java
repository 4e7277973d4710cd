package org.curvewise.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.InputException;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SummariesTest {
    /** Normal, offset, skewed, tied, constant, rising, and nearly constant points. */
    private static double[][] draws(int count) {
        Randoms random = Randoms.stream(1, 0);
        double[][] draws = new double[count][];
        Arrays.setAll(draws, i -> new double[] {
            random.normal(),
            1e12 + random.normal(),
            Math.exp(random.normal()),
            random.index(3),
            0.1,
            i,
            i == 7 ? 100 : 0
        });
        return draws;
    }

    private static long held(double[][] draws, Band band, double shrink) {
        return Arrays.stream(draws)
                .filter(draw -> IntStream.range(0, draw.length).allMatch(i -> {
                    double mean = band.pointwise().get(i).mean();
                    return draw[i] >= band.lower(i) + shrink * (mean - band.lower(i))
                            && draw[i] <= band.upper(i) + shrink * (mean - band.upper(i));
                }))
                .count();
    }

    @Test
    void interpolatesOrderStatistics() {
        Estimate estimate = Summaries.estimate(new double[] {8, 1, 4, 2, 10}, 0.9);
        assertEquals(5, estimate.mean(), 1e-14);
        assertEquals(Math.sqrt(15), estimate.sd(), 1e-14);
        assertEquals(1.2, estimate.lower(), 1e-14);
        assertEquals(9.6, estimate.upper(), 1e-14);
    }

    @ParameterizedTest
    @CsvSource({"1,0.95", "2,0.95", "16,0.5", "17,0.01", "41,0.95", "1000,0.95", "1001,0.9", "333,0.9999"})
    void streamingEqualsSorting(int count, double level) {
        double[][] draws = draws(count);
        Estimates streamed = Summaries.pointwise(draws, level);
        for (int i = 0; i < draws[0].length; i++) {
            int point = i;
            double[] column =
                    Arrays.stream(draws).mapToDouble(draw -> draw[point]).toArray();
            assertEquals(Summaries.estimate(column, level), streamed.get(i));
        }
    }

    @Test
    void momentsSurviveAnOffset() {
        StreamingSummary summary = new StreamingSummary(1, 3, 0.5);
        double[] reused = new double[1];
        for (int i = 0; i < 3; i++) {
            reused[0] = 1e15 + i;
            summary.add(reused);
        }
        assertEquals(
                new Estimate(1e15 + 1, 1, 1e15 + 0.5, 1e15 + 1.5),
                summary.result().get(0));
    }

    @Test
    void bandIsTheNarrowestThatHoldsItsShare() {
        double[][] draws = draws(1000);
        Band band = Summaries.band(draws, 0.95);
        assertEquals(950, held(draws, band, 0));
        assertTrue(held(draws, band, 1e-3) < 950);
        for (int i = 0; i < draws[0].length; i++) {
            assertTrue(band.lower(i) <= band.pointwise().get(i).lower());
            assertTrue(band.upper(i) >= band.pointwise().get(i).upper());
        }
        assertEquals(0.1, band.lower(4));
        assertEquals(0.1, band.upper(4));
    }

    @Test
    void bandOfOnePointIsItsInterval() {
        double[][] draws =
                IntStream.range(0, 101).mapToObj(i -> new double[] {i}).toArray(double[][]::new);
        Band band = Summaries.band(draws, 0.9);
        assertEquals(5, band.lower(0), 1e-12);
        assertEquals(95, band.upper(0), 1e-12);
    }

    @Test
    void normalIntervals() {
        assertEquals(1.959963984540054, Summaries.normalQuantile(0.95), 1e-14);
        assertEquals(new Estimate(1, 2, -5, 7), Summaries.normal(1, 2, 3));
    }

    @Test
    void streamingHoldsASmallShareOfTheDraws() {
        assertTrue(StreamingSummary.bytes(125_000, 1000, 0.95) < 0.08 * 125_000 * 1000 * Double.BYTES);
    }

    @Test
    void refusesMisuse() {
        assertThrows(InputException.class, () -> Summaries.estimate(new double[0], 0.9));
        assertThrows(InputException.class, () -> Summaries.normalQuantile(95));
        assertThrows(IllegalStateException.class, () -> Summaries.estimate(new double[] {1, Double.NaN}, 0.9));
        StreamingSummary summary = new StreamingSummary(1, 1, 0.9);
        assertThrows(IllegalStateException.class, summary::result);
        assertThrows(InputException.class, () -> summary.add(new double[2]));
        summary.add(new double[1]);
        assertThrows(IllegalStateException.class, () -> summary.add(new double[1]));
    }
}
