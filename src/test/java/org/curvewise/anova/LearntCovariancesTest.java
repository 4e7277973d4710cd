package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Table;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real experiments on which Matérn errors gave the wrong answer. */
@Tag("slow")
class LearntCovariancesTest {
    private static Experiment read(
            DataTable table, String id, String time, String value, String factor, String... covariates) {
        return ExperimentReader.read(table, new CurveColumns(id, time, value), List.of(factor), List.of(covariates))
                .experiment();
    }

    /** A permutation test gives 0.03 or less. */
    @ParameterizedTest
    @ValueSource(strings = {"m01", "m02"})
    void theGroupsDifferInTheseMuscles(String muscle) {
        DataTable table =
                DataTable.read(Tools.data("muscles.csv.gz")).groups("muscle").get(muscle);
        AnovaFit fit = Anova.builder()
                .model("group")
                .draws(1000)
                .build()
                .fit(read(table, "subject", "stance", "force", "group"));
        assertEquals(true, fit.summary().settings().get("learnt_covariances"));
        assertTrue(fit.effects().leastAlpha("group") < 0.05);
    }

    /** Most profiles have no value from 13 to 24 hours. The mean of {@code smooth} is 12.5 at 18. */
    @Test
    void aDrugsMeanFallsAcrossALongGap() {
        DataTable table = DataTable.read(Tools.data("mavoglurant.csv"));
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int row = 0; row < table.rows(); row++) {
            String id = table.column("profile").text(row);
            if (table.column("hour").number(row) <= 25 && table.column("conc").number(row) > 0) {
                curves.add(
                        id,
                        table.column("hour").number(row),
                        table.column("conc").number(row));
                traits.level(id, "dose", table.column("dose").text(row))
                        .level(id, "subject", table.column("subject").text(row));
            }
        }
        double[] means = Anova.builder()
                .model("dose+(1|subject)")
                .transform(Transform.LOG)
                .chains(2)
                .draws(200)
                .build()
                .fit(Experiment.of(curves.build(), traits.build()))
                .predict(2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 24)
                .meanInDataUnits()
                .pointwise()
                .means();
        assertTrue(IntStream.range(1, means.length).allMatch(j -> means[j] < means[j - 1]), Arrays.toString(means));
        assertEquals(12.5, means[8], 0.15 * 12.5);
    }

    /** Every error is a multiple of one wave, so its SD falls to that of the noise twice in a turn. */
    @Test
    void theCovarianceIsLearntAtTimesOfTheirOwn() {
        Randoms random = Randoms.stream(5, 0);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        double[] sizes = new double[60];
        for (int i = 0; i < sizes.length; i++) {
            sizes[i] = random.normal();
            traits.level("c" + i, "group", "g" + i % 2);
            for (int j = 0; j < 12; j++) {
                double time = (j + random.uniform()) / 12;
                curves.add("c" + i, time, sizes[i] * Math.cos(2 * Math.PI * time) + 0.1 * random.normal());
            }
            curves.add("c" + i, 1.0, i % 10 == 0 ? Double.NaN : sizes[i] + 0.1 * random.normal());
        }
        AnovaFit fit = Anova.builder()
                .model("group")
                .chains(2)
                .draws(300)
                .build()
                .fit(Experiment.of(curves.build(), traits.build()));
        double[][] draws = fit.predict(0.1, 0.5).draws("group", "g0");
        double sd = Math.sqrt(StatUtils.variance(
                Arrays.stream(draws).mapToDouble(draw -> draw[1]).toArray()));
        assertEquals(1, sd / Math.sqrt(StatUtils.variance(sizes) / sizes.length), 0.2);
        Table imputed = Table.find(fit.tables(), "imputed");
        for (int row = 0; row < imputed.rows(); row++) {
            assertEquals(
                    sizes[Integer.parseInt(imputed.texts("id").get(row).substring(1))],
                    imputed.numbers("mean")[row],
                    0.2);
            assertEquals(0.12, imputed.numbers("sd")[row], 0.04);
        }
        // No Matérn correlation is negative.
        assertTrue(new PearsonsCorrelation(draws).getCorrelationMatrix().getEntry(0, 1) < -0.8);
    }

    /**
     * All twelve subjects were measured within minutes of these hours, where these are their means and standard errors.
     */
    @ParameterizedTest
    @CsvSource({"5, 6.77, 0.40", "9, 5.08, 0.35"})
    void nearlySharedTimesGiveThePlainMean(double hour, double mean, double error) {
        Experiment data = read(
                DataTable.read(Path.of("examples/theophylline.csv")), "subject", "hour", "concentration", "subject");
        Estimate found = Anova.builder()
                .model("1")
                .build()
                .fit(data)
                .predict(hour)
                .mean()
                .pointwise()
                .get(0);
        assertEquals(mean, found.mean(), 0.6 * error);
        assertEquals(1.05, found.sd() / error, 0.2);
    }

    /** With a random slope, lme4 gives these standard errors. Without one, the first is a ninth as large. */
    @Test
    void miceHaveSlopesOfTheirOwn() {
        Experiment data =
                read(DataTable.read(Tools.data("photometry.csv.gz")), "trial", "sample", "dff", "mouse", "lick_rate");
        Band slope = Anova.builder()
                .model("slope(lick_rate)+(1+lick_rate|mouse)")
                .chains(2)
                .draws(400)
                .build()
                .fit(data)
                .effects()
                .effect("slope(lick_rate)", "lick_rate");
        Map.of(15, 0.184, 17, 0.276, 25, 0.113, 33, 0.065)
                .forEach((sample, error) ->
                        assertEquals(1.05, slope.pointwise().get(sample - 1).sd() / error, 0.35));
    }
}
