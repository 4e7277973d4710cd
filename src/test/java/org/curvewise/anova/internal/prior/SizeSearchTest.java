package org.curvewise.anova.internal.prior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SizeSearchTest {
    private static final int POINTS = 36;
    private static final Points LINE = Domain.LINE.points(values(k -> k));
    private static final double[] FLAT = values(k -> 1);
    private static final double[] FAN = values(k -> Math.pow(100, k / (POINTS - 1.0)));

    private final Randoms random = Randoms.stream(4, 0);

    private static double[] values(IntToDoubleFunction value) {
        return IntStream.range(0, POINTS).mapToDouble(value).toArray();
    }

    /** The sizes found in curves with these SDs, and with this correlation from each point to the next. */
    private double[] search(Points knots, double[] sds, int curves, double correlation, double[]... bases) {
        int[] all = IntStream.range(0, POINTS).toArray();
        List<ObservedCurve> residuals = new ArrayList<>();
        for (int i = 0; i < curves; i++) {
            double[] values = new double[POINTS];
            double standard = random.normal();
            for (int k : all) {
                standard = correlation * standard + Math.sqrt(1 - correlation * correlation) * random.normal();
                values[k] = sds[k] * standard;
            }
            residuals.add(new ObservedCurve(i, all, all, values));
        }
        int[] folds =
                IntStream.range(0, curves).map(i -> i % SizeSearch.MOST_FOLDS).toArray();
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            return new SizeSearch(workspace, knots, new ObservedCurves(values(k -> k), residuals), all, folds)
                    .sizes(List.of(bases));
        }
    }

    /** Sizes matter only up to a constant. */
    private static void assertProportional(double[] expected, double[] found, double factor) {
        double[] logs = values(k -> Math.log(found[k] / expected[k]));
        double mean = Arrays.stream(logs).average().orElseThrow();
        assertArrayEquals(values(k -> mean), logs, Math.log(factor));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.9})
    void aFlatSizeNearlyAlwaysStaysFlat(double correlation) {
        long varying = IntStream.range(0, 60)
                .filter(i -> Profiles.varies(search(LINE, FLAT, 24, correlation, FLAT)))
                .count();
        assertTrue(varying <= 6, varying + " of 60 vary");
    }

    @Test
    void findsAHundredfoldFan() {
        assertProportional(FAN, search(LINE, FAN, 48, 0.8, FLAT), 1.5);
    }

    @Test
    void followsOneQuietPoint() {
        double[] sds = values(k -> k == 20 ? 0.02 : 1);
        assertProportional(sds, search(LINE, sds, 48, 0.5, FLAT), 2);
    }

    @Test
    void findsALoudCornerOfAMap() {
        Points map = Domain.PLANE.points(IntStream.range(0, 2 * POINTS)
                .mapToDouble(i -> i % 2 == 0 ? i / 2 % 6 : i / 12)
                .toArray());
        double[] sds = values(k -> 1 + 9 * Math.exp(-Math.pow(map.distance(k, map, 0), 2) / 8));
        assertProportional(sds, search(map, sds, 48, 0, FLAT), 1.4);
    }

    @Test
    void choosesTheBaseThatFits() {
        assertArrayEquals(FAN, search(LINE, FAN, 24, 0.5, FAN, FLAT));
        assertArrayEquals(FLAT, search(LINE, FLAT, 24, 0.5, FLAT, FAN));
    }

    @Test
    void tooFewCurvesTakeTheLikeliestBase() {
        assertArrayEquals(FAN, search(LINE, FLAT, 3, 0, FLAT, FAN));
    }

    @Test
    void aPointWithoutSpreadGetsASmallPositiveSize() {
        double[] found = search(LINE, values(k -> k == 0 ? 0 : 1), 24, 0.5, FLAT);
        assertEquals(0, found[0] / found[10], 0.1);
        assertTrue(Arrays.stream(found).allMatch(size -> size > 0 && Double.isFinite(size)));
    }
}
