package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.testing.Tables;
import org.curvewise.testing.Values;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counts, binary values, limits and persistent noise. */
class ValuesTest {
    @ParameterizedTest
    @CsvSource({"BINARY,group", "POISSON,group+(1|subject)", "CENSORED,group+(1|subject)", "PERSISTENT,group"})
    void anEffectIsFoundAndEachGroupsCurveIsInTheDatasUnits(Values kind, String model) {
        Values.Sample sample = kind.sample(40, 16, 1, 0.1, 7);
        AnovaFit fit = Anova.builder()
                .model(model)
                .family(kind.family)
                .noise(kind.noise())
                .chains(2)
                .draws(200)
                .build()
                .fit(Values.inGroups(sample.curves()));
        assertTrue(fit.effects().leastAlpha("group") < 0.01);
        Band odd = fit.effects().groupMean("group", "odd");
        for (int j = 0; j < 16; j++) {
            double truth = kind.mean(Math.sin(2 * Math.PI * j / 15) + 1);
            assertEquals(
                    truth,
                    odd.pointwise().get(j).mean(),
                    3.5 * odd.pointwise().get(j).sd());
        }
        Table imputed = Tables.named(fit.tables(), "imputed");
        int held = 0;
        for (int row = 0; row < imputed.rows(); row++) {
            double truth = sample.values()[
                    Integer.parseInt(imputed.texts("id").get(row).substring(1))][(int) imputed.numbers("time")[row]];
            held += imputed.numbers("lower")[row] <= truth && truth <= imputed.numbers("upper")[row] ? 1 : 0;
            assertTrue(kind.family.accepts(imputed.numbers("upper")[row]));
        }
        assertTrue(held > 0.87 * imputed.rows(), held + " of " + imputed.rows());
        AnovaFit saved = AnovaFit.restore(fit.summary(), fit.state(), Execution.defaults());
        Tables.assertAlike(fit.tables(), saved.tables(), 1e-9);
        assertEquals(
                odd.pointwise().get(3).mean(),
                saved.predict(3).groupMean("group", "odd").pointwise().get(0).mean(),
                0.2 * odd.pointwise().get(3).sd());
    }

    /**
     * Where the curves are lowest, most values of the even ones are censored. Taken at the limit, they would hide half
     * the effect.
     */
    @Test
    void aContrastUnderALimitIsThatOfAllTheValues() {
        Values.Sample sample = Values.CENSORED.sample(60, 16, 1, 0, 8);
        Curves.Builder whole = Curves.builder();
        IntStream.range(0, 60).forEach(i -> whole.add("c" + i, sample.curves().times(i), sample.values()[i]));
        Function<Curves, Estimate> contrast = curves -> Anova.builder()
                .model("group")
                .chains(2)
                .draws(200)
                .build()
                .fit(Values.inGroups(curves))
                .effects()
                .contrast("group", "odd", "even")
                .pointwise()
                .get(11);
        assertEquals(
                contrast.apply(whole.build()).mean(),
                contrast.apply(sample.curves()).mean(),
                0.15);
    }

    @Test
    void mapsAreRefused() {
        Anova anova = Anova.builder().model("rcm").lowerLimit(10).build();
        Experiment maps = new AnovaSimulation(2, 3, 3, 0, 1).data();
        assertTrue(assertThrows(InputException.class, () -> anova.fit(maps))
                .getMessage()
                .contains("are for curves"));
    }

    @Test
    void theBandOfAMeanChanceEndsAtOne() {
        Band mean = Anova.builder()
                .model("group")
                .family(Values.BINARY.family)
                .chains(2)
                .draws(200)
                .build()
                .fit(Values.inGroups(Values.BINARY.sample(8, 12, 2, 0, 9).curves()))
                .effects()
                .meanInDataUnits();
        assertEquals(1, IntStream.range(0, 12).mapToDouble(mean::upper).max().orElseThrow());
    }
}
