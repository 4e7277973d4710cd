package org.curvewise.smooth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;

/** Between distant times, curves follow their course and do not drift to the grand average. */
class LongGapsTest {
    @Test
    void aConcentrationKeepsFalling() {
        double[] own = new double[45];
        Randoms.stream(5, 0).normals(own, 0, own.length);
        // A drug is absorbed fast and cleared slowly, at rates that differ between subjects.
        KnownCurves.Truth concentration = (i, hours) -> 9.4
                * Math.exp(0.15 * own[3 * i])
                * (Math.exp(-0.1 * Math.exp(0.15 * own[3 * i + 1]) * hours)
                        - Math.exp(-1.5 * Math.exp(0.3 * own[3 * i + 2]) * hours));
        double[] hours = {0.25, 0.5, 1, 2, 4, 6, 8, 12, 24, 48};
        SmoothPrediction between = KnownCurves.brief()
                .build()
                .fit(KnownCurves.observe(15, hours, concentration, (i, j, value) -> value))
                .predict(18, 36);
        for (int j = 0; j < 2; j++) {
            double time = between.times()[j];
            double truth = IntStream.range(0, 15)
                    .mapToDouble(i -> concentration.at(i, time) / 15)
                    .sum();
            Estimate estimate = between.mean().pointwise().get(j);
            assertEquals(truth, estimate.mean(), 0.3);
            assertTrue(KnownCurves.holds(estimate, truth), estimate + " misses " + truth);
        }
    }

    @Test
    void intervalsWidenToHoldAPeakThatNobodySaw() {
        double[] times = {0, 0.06, 0.12, 0.18, 0.24, 0.3, 0.36, 0.64, 0.7, 0.76, 0.82, 0.88, 0.94, 1};
        SmoothPrediction inGap = KnownCurves.brief()
                .build()
                .fit(KnownCurves.observe(KnownCurves.CURVES, times, KnownCurves::peak, (i, j, value) -> value))
                .predict(0.3, 0.43, 0.5, 0.57);
        assertTrue(inGap.curve(0).get(2).sd() > 1.5 * inGap.curve(0).get(0).sd());
        double coverage = KnownCurves.coverage(inGap::curve, inGap.times(), KnownCurves::peak);
        assertTrue(coverage > 0.88, "coverage " + coverage);
    }
}
