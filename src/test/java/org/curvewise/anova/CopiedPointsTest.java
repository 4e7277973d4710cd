package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;

class CopiedPointsTest {
    @Test
    void rowsThatAreGivenTwiceSpoilNeitherTheChecksNorTheSearchForOutliers() {
        Randoms random = Randoms.stream(4, 0);
        Surfaces.Builder map = Surfaces.builder();
        for (int point = 0; point < 900; point++) {
            int x = point % 30;
            int y = point / 30;
            double value = Math.sin(x / 5.0) * Math.cos(y / 4.0) + 0.1 * random.normal() + (point == 465 ? 1.8 : 0);
            for (int copy = point == 465 ? 1 : 0; copy < 2; copy++) {
                map.add("m", x, y, value);
            }
        }
        AnovaFit fit = Anova.builder()
                .model("1")
                .neighbours(15)
                .chains(1)
                .draws(32)
                .build()
                .fit(Experiment.of(map.build(), Traits.builder().build()));
        assertEquals(0.95, fit.summary().measures().get("loo_coverage"), 0.02);
        assertEquals(1, fit.summary().data().get("outliers").intValue());
    }
}
