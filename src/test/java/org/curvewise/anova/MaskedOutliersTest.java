package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Map;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.io.DataTable;
import org.curvewise.io.ReadOptions;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Test;

class MaskedOutliersTest {
    /** Winters differ far more than summers, so under a stationary fit all errors seem to have heavy tails. */
    @Test
    void spikesAreFoundAmongFewValuesWhoseSizeChanges() {
        DataTable table = DataTable.read(Tools.data("canada-monthly.csv"), ReadOptions.defaults());
        Map<String, Double> spikes = Map.of("Yarmouth 1", 6.0, "Charlottvl 8", 40.0, "Charlottvl 11", -12.0);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int row = 0; row < table.rows(); row++) {
            String station = table.column("station").text(row);
            double spike =
                    spikes.getOrDefault(station + " " + table.column("month").text(row), 0.0);
            curves.add(
                    station,
                    table.column("month").number(row),
                    table.column("temperature").number(row) + spike);
            traits.level(station, "region", table.column("region").text(row));
        }
        AnovaFit fit = Anova.builder()
                .model("region")
                .period(12)
                .chains(1)
                .warmup(0)
                .draws(8)
                .build()
                .fit(Experiment.of(curves.build(), traits.build()));
        assertEquals(spikes.size(), fit.summary().data().get("outliers").intValue());
    }
}
