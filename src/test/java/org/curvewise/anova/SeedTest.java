package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.curvewise.Table;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The seed decides the draws, and nothing else. */
class SeedTest {
    /** Curves with gaps, and spikes of 6 to 24 SDs, so that some are near the threshold. */
    private static Experiment spiked() {
        Random random = new Random(1);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < 12; i++) {
            double level = random.nextGaussian();
            traits.level("c" + i, "g", i < 6 ? "a" : "b");
            for (int j = 0; j < 30; j++) {
                double value = level * Math.cos(j / 9.0)
                        + 0.1 * (random.nextGaussian() + (i % 3 == 0 && j == 2 * i + 4 ? 6 + 2 * i : 0));
                curves.add("c" + i, j, (i + j) % 7 == 0 ? Double.NaN : value);
            }
        }
        return Experiment.of(curves.build(), traits.build());
    }

    @ParameterizedTest
    @EnumSource(names = {"DENSE", "VECCHIA"})
    void everySeedSetsTheSameValuesAside(AnovaPath path) {
        List<List<String>> found = LongStream.range(1, 7)
                .mapToObj(seed -> Anova.builder()
                        .model("g")
                        .path(path)
                        .seed(seed)
                        .chains(1)
                        .warmup(0)
                        .draws(8)
                        .build()
                        .fit(spiked()))
                .map(fit -> List.copyOf(Table.find(fit.tables(), "outliers").texts("id")))
                .distinct()
                .toList();
        assertEquals(1, found.size(), found::toString);
        assertFalse(found.get(0).isEmpty());
    }
}
