package org.curvewise.observation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.curvewise.Estimate;
import org.curvewise.Transform;
import org.curvewise.numeric.TruncatedNormal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinksTest {
    private static Estimate normal(double mean, double sd) {
        return new Estimate(mean, sd, mean - 2 * sd, mean + 2 * sd);
    }

    private static double chance(Link link, int count, double mean, double sd) {
        Link.Interval own = link.interval(count);
        return TruncatedNormal.chanceBelow((own.upper() - mean) / sd)
                - TruncatedNormal.chanceBelow((own.lower() - mean) / sd);
    }

    @ParameterizedTest
    @CsvSource({"0,0.8,-1", "0,0.8,3", "0.35,12,-5", "0.35,12,20", "0.5,1,2", "0.5,1,60", "1,9,0", "1,9,40"})
    void aRateIsTheMeanOfTheCounts(double power, double sd, double curve) {
        Link link = new RoundedPower(power, sd);
        double mean = 0;
        double square = 0;
        for (int count = 1; count < 200_000; count++) {
            mean += count * chance(link, count, curve, sd);
            square += (double) count * count * chance(link, count, curve, sd);
        }
        Estimate value = link.ofValue(normal(curve, sd));
        assertEquals(mean, link.invert(curve), 2e-4 * mean);
        assertEquals(mean, value.mean(), 2e-4 * mean);
        assertEquals(Math.sqrt(square - mean * mean), value.sd(), 1e-3 * value.sd());
        assertTrue(link.interval(value.upper()).lower() <= curve + 2 * sd
                && curve + 2 * sd < link.interval(value.upper()).upper());
    }

    @ParameterizedTest
    @ValueSource(doubles = {2, 5, 15})
    void theSquareRootGivesNearlyPoissonsCounts(double rate) {
        Link link = new RoundedPower(0.5, 1);
        double curve = new BrentSolver(1e-9).solve(100, latent -> link.invert(latent) - rate, -5, 20);
        for (int count = 0; count < 30; count++) {
            assertEquals(new PoissonDistribution(rate).probability(count), chance(link, count, curve, 1), 0.025);
        }
    }

    @Test
    void derivativesAreThoseOfTheCurve() {
        double step = 1e-3;
        for (Link link : List.of(
                new Probit(),
                new RoundedPower(0.3, 1.5),
                new Transformed(Transform.LOG),
                new Transformed(Transform.SQRT))) {
            for (double curve : new double[] {-0.7, 0.4, 2}) {
                double above = link.invert(curve + step);
                double below = link.invert(curve - step);
                assertEquals((above - below) / (2 * step), link.slope(curve), 1e-4);
                assertEquals((above - 2 * link.invert(curve) + below) / (step * step), link.curvature(curve), 1e-3);
            }
        }
    }

    /** The mean of Φ(f) is Φ(m/√(1 + s²)). */
    @Test
    void aProbabilityIsTheChanceOfAValue() {
        Link link = new Probit();
        assertEquals(
                link.ofValue(normal(0.8, Math.hypot(1, 0.6))).mean(),
                link.ofCurve(normal(0.8, 0.6)).mean(),
                1e-8);
    }
}
