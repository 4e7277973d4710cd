package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.junit.jupiter.api.Test;

class GrassUptakeTest {
    /** A classical analysis of the plants' means gives 0.0007, and an effect of -3.43. */
    @Test
    void chillingLowersTheUptake() {
        DataTable table = DataTable.read(Path.of("examples/grass-uptake.csv"));
        CurveColumns columns = new CurveColumns("plant", "concentration", "uptake");
        Effects effects = Anova.builder()
                .model("origin*treatment")
                .build()
                .fit(ExperimentReader.read(table, columns, List.of("origin", "treatment"), List.of())
                        .experiment())
                .effects();
        assertTrue(effects.leastAlpha("treatment") < 0.003);
        double[] means = effects.effect("treatment", "chilled").pointwise().means();
        assertEquals(-3.43, Arrays.stream(means).average().orElseThrow(), 0.25);
    }
}
