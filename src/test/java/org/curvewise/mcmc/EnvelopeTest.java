package org.curvewise.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EnvelopeTest {
    private final Randoms random = Randoms.stream(6, 0);

    /** Draws of a rough Gaussian function whose SD grows from 1 to 2. */
    private double[][] draws(int count, int points, double mean) {
        double[][] draws = new double[count][points];
        for (double[] draw : draws) {
            double standard = random.normal();
            for (int i = 0; i < points; i++) {
                standard = 0.6 * standard + 0.8 * random.normal();
                draw[i] = mean + (1 + (double) i / points) * standard;
            }
        }
        return draws;
    }

    private static boolean holds(Band band, double[] function) {
        return IntStream.range(0, function.length)
                .allMatch(i -> band.lower(i) <= function[i] && function[i] <= band.upper(i));
    }

    private static double share(Band band, double[][] draws) {
        return Arrays.stream(draws).filter(draw -> holds(band, draw)).count() / (double) draws.length;
    }

    @Test
    void onlyTheBandOfFewDrawsHoldsAFreshDrawAsOftenAsItsLevel() {
        int bands = 150;
        double few = 0;
        double quantiles = 0;
        for (int i = 0; i < bands; i++) {
            double[][] draws = draws(64, 200, 3);
            double[][] fresh = draws(60, 200, 3);
            few += share(Envelope.ofFewDraws(draws, 0.95).band(), fresh) / bands;
            quantiles += share(Envelope.ofQuantiles(draws, 0.95).band(), fresh) / bands;
        }
        assertEquals(0.95, few, 0.015);
        assertTrue(quantiles < 0.92, "holds " + quantiles);
    }

    /** Zero counts as one more draw, which the band of quantiles does not allow for. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theBandLeavesOutZeroJustAboveTheLeastAlpha(boolean few) {
        int count = 199;
        int compared = 0;
        for (double mean = 2; mean < 3.5; mean += 0.1) {
            double[][] draws = draws(count, 30, mean);
            double alpha = Envelope.leastAlpha(List.of(envelope(draws, 0.95, few)));
            if (alpha > 0.02 && alpha < 0.5) {
                compared++;
                for (double level : new double[] {0.95, 1 - alpha - 0.001, 1 - alpha + 0.001}) {
                    Envelope envelope = envelope(draws, level, few);
                    double own = Envelope.leastAlpha(List.of(envelope));
                    boolean excludes = !holds(envelope.band(), new double[30]);
                    double slack = 1e-12;
                    assertTrue(excludes ? own <= 1 - level + slack : own > 1 - level, own + " at " + level);
                }
            }
        }
        assertTrue(compared >= 5, compared + " compared");
    }

    private static Envelope envelope(double[][] draws, double level, boolean few) {
        return few ? Envelope.ofFewDraws(draws, level) : Envelope.ofQuantiles(draws, level);
    }

    @Test
    void theLeastAlphaIsNeverZeroAndIsOneWithoutAnEffect() {
        assertEquals(1.0 / 99, Envelope.leastAlpha(List.of(Envelope.ofQuantiles(draws(99, 30, 50), 0.95))));
        assertEquals(1, Envelope.leastAlpha(List.of(Envelope.ofQuantiles(draws(99, 30, 0), 0.95))));
    }

    @Test
    void severalFunctionsHaveTheLeastAlphaOfOneThatJoinsThem() {
        double[][] draws = draws(200, 30, 2.8);
        List<Envelope> halves = IntStream.of(0, 15)
                .mapToObj(from -> Arrays.stream(draws)
                        .map(draw -> Arrays.copyOfRange(draw, from, from + 15))
                        .toArray(double[][]::new))
                .map(half -> Envelope.ofQuantiles(half, 0.95))
                .toList();
        double whole = Envelope.leastAlpha(List.of(Envelope.ofQuantiles(draws, 0.95)));
        assertEquals(whole, Envelope.leastAlpha(halves));
        assertTrue(whole > Envelope.leastAlpha(halves.subList(0, 1)));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aBandThatIsCutAtZeroLosesNoDraw(boolean few) {
        double[][] draws = draws(100, 30, 0);
        Arrays.stream(draws).forEach(draw -> Arrays.setAll(draw, i -> Math.abs(draw[i] + i / 3.0)));
        Envelope envelope = envelope(draws, 0.95, few);
        Band whole = envelope.band();
        Band cut = envelope.bandAbove(0);
        assertTrue(whole.lower(0) < 0 && whole.lower(29) > 0);
        for (int i = 0; i < 30; i++) {
            assertEquals(Math.max(0, whole.lower(i)), cut.lower(i));
            assertEquals(
                    Math.max(0, whole.pointwise().get(i).lower()),
                    cut.pointwise().get(i).lower());
            assertEquals(whole.upper(i), cut.upper(i));
        }
        assertEquals(share(whole, draws), share(cut, draws));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aConstantPointHasNoWidthAndLeavesTheOthersFinite(boolean few) {
        double[][] draws = draws(64, 5, 0);
        Arrays.stream(draws).forEach(draw -> draw[2] = 0);
        Band band = envelope(draws, 0.95, few).band();
        assertEquals(0, band.upper(2) - band.lower(2));
        assertEquals(3, band.upper(0), 1.5);
    }
}
