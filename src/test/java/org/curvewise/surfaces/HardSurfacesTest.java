package org.curvewise.surfaces;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Execution;
import org.curvewise.FitState;
import org.curvewise.Said;
import org.curvewise.WarningCode;
import org.curvewise.data.Surfaces;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;

/** Surfaces with large holes, small classes or a stray value. Each must be fitted well, or else be warned of. */
class HardSurfacesTest {
    private static final SurfaceModels MODELS =
            SurfaceModels.builder().threads(1).build();

    private static double[][] waves(int count, int side, double noise, int seed) {
        Random random = new Random(seed);
        double[][] pixels = new double[count][side * side];
        for (double[] image : pixels) {
            double across = random.nextGaussian();
            double down = random.nextGaussian();
            Arrays.setAll(
                    image,
                    k -> across * Math.sin(3.0 * (k % side) / side)
                            + down * Math.cos(3.0 * Math.floorDiv(k, side) / side)
                            + noise * random.nextGaussian());
        }
        return pixels;
    }

    private static Compression compressed(double[][] pixels, IntPredicate hidden) {
        double[][] left = Arrays.stream(pixels)
                .map(image -> IntStream.range(0, image.length)
                        .mapToDouble(k -> hidden.test(k) ? Double.NaN : image[k])
                        .toArray())
                .toArray(double[][]::new);
        return MODELS.compressor().fit(Surfaces.images(16, 16, left));
    }

    @Test
    void fewerPointsThanNodesDoNotInflateTheNoise() {
        Compression fit = compressed(waves(40, 16, 0.2, 1), k -> k >= 64 || k == 20);
        assertEquals(0.24, fit.restored().imputed(0).get(0).sd(), 0.04);
    }

    @Test
    void intervalsInALargeHoleDoNotShrinkWithTheNoise() {
        double[][] pixels = waves(40, 16, 0.01, 1);
        Restored restored = compressed(pixels, k -> k >= 128).restored();
        long covered = IntStream.range(0, 40 * 128)
                .filter(at -> {
                    Estimate estimate = restored.imputed(at / 128).get(at % 128);
                    double truth = pixels[at / 128][128 + at % 128];
                    return estimate.lower() < truth && truth < estimate.upper();
                })
                .count();
        assertTrue(covered > 0.9 * 40 * 128, covered + " are covered");
    }

    @Test
    void aCompressionOfTheFirstReleaseKeepsItsVariances() {
        Compression fit = compressed(waves(40, 16, 0.2, 1), k -> k >= 64 || k == 20);
        FitState old = new FitState();
        fit.state().entries().entrySet().stream()
                .filter(entry -> !entry.getKey().equals("penalty"))
                .forEach(entry -> old.put(entry.getKey(), entry.getValue()));
        Surfaces data = fit.restored().data();
        Compression predicted =
                Compression.restore(fit.summary(), old, Execution.defaults()).predict(data);
        // With no degrees of freedom, the noise variance is the whole sum of squares.
        double squares = 40 * 63 * fit.summary().measures().get("mse");
        assertTrue(predicted.restored().imputed(0).get(0).sd() > Math.sqrt(squares));
        assertEquals(fit.restored().imputed(0), fit.predict(data).restored().imputed(0));
    }

    private static Surfaces labelled(double[][] pixels, int rare) {
        return Surfaces.images(6, 6, pixels)
                .withLabels(IntStream.range(0, pixels.length)
                        .mapToObj(i -> i < rare ? "rare" : "usual")
                        .toList());
    }

    @Test
    void aSmallClassIsWarnedOfAndDoesNotStopTheCalibrationOfVariances() {
        List<MixtureFit> fits = IntStream.range(0, 6)
                .mapToObj(seed -> MODELS.classifier().fit(labelled(waves(100, 6, 0.5, seed), 14)))
                .toList();
        assertTrue(fits.stream().anyMatch(fit -> fit.state().doubles("calibration")[0] != 1));
        for (MixtureFit fit : fits) {
            Tables.assertFinite(fit.tables());
            assertTrue(Said.by(fit, WarningCode.SMALL_CLASS).contains("'rare'"));
        }
        assertEquals(
                List.of(),
                MODELS.classifier()
                        .fit(labelled(waves(30, 6, 0.5, 1), 15))
                        .summary()
                        .warnings());
    }

    @Test
    void aCodeForMissingIsWarnedOf() {
        double[][] pixels = waves(30, 6, 0.5, 1);
        pixels[3][7] = -9999;
        pixels[4][9] = -9999;
        Surfaces data = labelled(pixels, 15);
        assertTrue(Said.by(MODELS.classifier().fit(data), WarningCode.OUTLIERS).contains("-9999"));
        assertTrue(Said.by(MODELS.compressor().fit(data), WarningCode.OUTLIERS).contains("-9999"));
    }
}
