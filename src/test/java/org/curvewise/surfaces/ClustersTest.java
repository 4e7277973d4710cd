package org.curvewise.surfaces;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.WarningCode;
import org.curvewise.data.Surfaces;
import org.curvewise.numeric.LogDensities;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The clusters that anyone can see are found, and no others. */
class ClustersTest {
    private static final SurfaceModels MODELS = SurfaceModels.builder().build();

    private static Surfaces images(int count, int side, double missing, Dense.Entry value) {
        Randoms random = Randoms.keyed(count, side);
        double[][] pixels = Dense.matrix(count, side * side, value).getData();
        for (double[] image : pixels) {
            Arrays.setAll(image, k -> image[k] + 0.2 * random.normal());
            random.hide(image, missing);
        }
        return Surfaces.images(side, side, pixels);
    }

    /** Images that take the clusters in turn. Each cluster has a bump at its own place. */
    private static Surfaces bumps(int clusters, int each, double missing) {
        return images(clusters * each, 6, missing, (i, k) -> {
            double across = k % 6 - 5.0 * (i % clusters % 4) / 3;
            double down = Math.floorDiv(k, 6) - 2.5 * Math.floorDiv(i % clusters, 4);
            return 3 * Math.exp(-(across * across + down * down) / 3);
        });
    }

    private static void assertInTurn(int size, MixtureFit fit) {
        Assignment clusters = fit.clusters();
        assertEquals(size, clusters.names().size());
        assertEquals(
                size,
                IntStream.range(0, size).mapToObj(clusters::best).distinct().count());
        for (int i = size; i < fit.restored().data().size(); i++) {
            assertEquals(clusters.best(i % size), clusters.best(i));
        }
    }

    private static double[] column(MixtureFit fit, String table, String name) {
        return fit.tables().stream()
                .filter(each -> each.name().equals(table))
                .findFirst()
                .orElseThrow()
                .numbers(name);
    }

    @ParameterizedTest
    @CsvSource({"2, 0", "12, 0", "5, 0.4"})
    void findsEachClusterOfEight(int size, double missing) {
        MixtureFit fit = MODELS.clusterer().fit(bumps(size, 8, missing));
        assertInTurn(size, fit);
        assertEquals(List.of(), fit.summary().warnings());
        double[] criteria = column(fit, "bic", "bic");
        assertEquals(
                size - 1,
                LogDensities.largest(Arrays.stream(criteria).map(x -> -x).toArray()));
        assertEquals(3, Arrays.stream(column(fit, "templates", "value")).max().orElseThrow(), 0.35);
    }

    @Test
    void stronglyCorrelatedVariationIsOneCluster() {
        double[] draws = new double[120];
        Randoms.keyed(1, 1).normals(draws, 0, draws.length);
        assertInTurn(1, MODELS.clusterer().fit(images(60, 4, 0, (i, k) -> 3 * draws[i] + draws[60 + i] * (k % 4))));
    }

    @Test
    void theSideThatIsMissingMakesNoCluster() {
        Surfaces data = images(48, 4, 0, (i, k) -> i < 24 == k < 6 && (k < 6 || k > 9) ? Double.NaN : i % 2 * 2);
        assertInTurn(2, MODELS.clusterer().fit(data));
    }

    @Test
    void aGivenNumberIsFoundToo() {
        assertInTurn(
                6, SurfaceModels.builder().components(6).build().clusterer().fit(bumps(6, 4, 0)));
    }

    @Test
    void aSearchThatEndsAtItsLimitWarns() {
        MixtureFit fit = MODELS.clusterer().fit(images(9, 3, 0, (i, k) -> k % 3 == i % 3 ? 50 : 0));
        assertInTurn(3, fit);
        assertTrue(fit.summary().warns(WarningCode.AT_LIMIT));
    }

    @ParameterizedTest
    @CsvSource({"2, 0", "2, 2", "12, 0", "12, 12"})
    void copesWithCopiesAndWithAClusterForEachSurface(int count, int size) {
        Surfaces copies = Surfaces.images(
                2, 2, Dense.matrix(count, 4, (i, k) -> i % 2 * k).getData());
        SurfaceModels.Builder builder = SurfaceModels.builder();
        MixtureFit fit = (size > 0 ? builder.components(size) : builder)
                .build()
                .clusterer()
                .fit(copies);
        Tables.assertFinite(fit.tables());
        assertEquals(
                size > 0 ? size : Math.min(2, count - 1), fit.clusters().names().size());
    }
}
