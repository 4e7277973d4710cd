package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.Band;
import org.curvewise.Estimates;
import org.curvewise.InputException;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnovaTest {
    private static final AnovaSimulation SIMULATION = new AnovaSimulation(4, 3, 4, 0.1, 2);
    private static final AnovaFit FIT = anova().build().fit(SIMULATION.data());

    private static Anova.Builder anova() {
        return Anova.builder().model("rcm*gcm").covariate("year").draws(200).threads(2);
    }

    /** The simulation in other units, with its rows reversed. */
    private static Experiment changed(double distance, double offset, double multiplier) {
        Experiment data = SIMULATION.data();
        Surfaces.Builder maps = Surfaces.builder();
        for (int i = data.ids().size() - 1; i >= 0; i--) {
            for (int j = 11; j >= 0; j--) {
                maps.add(
                        data.ids().get(i),
                        distance * data.points(i)[2 * j],
                        distance * data.points(i)[2 * j + 1],
                        offset + multiplier * data.values(i)[j]);
            }
        }
        return Experiment.of(maps.build(), data.traits());
    }

    @Test
    void unitsRescaleTheResults() {
        AnovaFit fit = anova().build().fit(changed(1e-3, 1e9, 1e6));
        Tables.assertClose(
                FIT.effects().mean().pointwise().get(3).rescale(1e9, 1e6),
                fit.effects().mean().pointwise().get(3),
                1e-3);
        Tables.assertClose(
                FIT.effects().effect("gcm", "g1").pointwise().get(5).rescale(0, 1e6),
                fit.effects().effect("gcm", "g1").pointwise().get(5),
                1e-3);
        Tables.assertClose(FIT.slope("year").rescale(0, 1e6), fit.slope("year"), 1e-3);
        Tables.assertClose(
                FIT.summary().parameters().get("range_error").estimate().rescale(0, 1e-3),
                fit.summary().parameters().get("range_error").estimate(),
                1e-3);
    }

    @Test
    void rowOrderAndThreadsChangeNothing() {
        Tables.assertAlike(
                FIT.tables(), anova().threads(1).build().fit(changed(1, 0, 1)).tables(), 0);
    }

    @Test
    void everyDrawSumsToZeroOverLevels() {
        String[][] pairs = {
            {"rcm", "0", "1"}, {"gcm", "0", "1"}, {"rcm:gcm", "0", "1"}, {"rcm:gcm", "2", "3"}, {"rcm:gcm", "0", "2"}
        };
        for (String[] pair : pairs) {
            List<String> levels = FIT.effects().levels(pair[0]);
            double[][] first = FIT.effects().draws(pair[0], levels.get(Integer.parseInt(pair[1])));
            double[][] second = FIT.effects().draws(pair[0], levels.get(Integer.parseInt(pair[2])));
            for (int draw = 0; draw < first.length; draw++) {
                assertEquals(-first[draw][7], second[draw][7], 1e-12);
            }
        }
    }

    @Test
    void predictionsMatchTheFitAtItsPointsAndWidenAwayFromThem() {
        double[] points = FIT.effects().points();
        Estimates predicted = FIT.predict(points[4], points[5], 3000, 3000)
                .effect("rcm", "r1")
                .pointwise();
        Tables.assertClose(FIT.effects().effect("rcm", "r1").pointwise().get(2), predicted.get(0), 0.02);
        assertTrue(predicted.get(1).sd() > 1.5 * predicted.get(0).sd());
    }

    private static double[][] ripples(Randoms random, int points, double sd) {
        return Dense.matrix(3, points, (group, j) -> sd * random.normal()).getData();
    }

    /** Curves in groups, with a seasonal effect and a fast one. */
    private static Experiment groups(int points, boolean ownTimes, double ripple) {
        Randoms random = Randoms.stream(4, 0);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        double[][] ripples = ripples(random, points, ripple);
        for (int i = 0; i < 30; i++) {
            traits.level("c" + i, "group", "g" + i % 3)
                    .level("c" + i, "plot", "p" + i % 6)
                    .level("c" + i, "copy", "h" + i % 3)
                    .level("c" + i, "one", "x")
                    .level("c" + i, "own", "o" + i);
            double level = 0.3 * random.normal();
            for (int j = 0; j < points; j++) {
                double time = ownTimes ? random.uniform() : j / (points - 1.0);
                curves.add(
                        "c" + i,
                        time,
                        (i % 3 - 1) * Math.sin(4 * time) + ripples[i % 3][j] + level + 0.1 * random.normal());
            }
        }
        return Experiment.of(curves.build(), traits.build());
    }

    @Test
    void recoversEffectsFromCurvesWithTimesOfTheirOwn() {
        AnovaFit fit = Anova.builder()
                .model("group")
                .warmup(40)
                .draws(50)
                .chains(2)
                .build()
                .fit(groups(6, true, 0));
        Band contrast = fit.predict(0.2, 0.5, 0.9).contrast("group", "g2", "g0");
        assertArrayEquals(
                new double[] {2 * Math.sin(0.8), 2 * Math.sin(2), 2 * Math.sin(3.6)},
                contrast.pointwise().means(),
                0.35);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.15, 0.6})
    void aFastEffectDoesNotShrinkASlowOneAway(double ripple) {
        AnovaFit fit =
                Anova.builder().model("group").warmup(50).draws(100).build().fit(groups(100, false, ripple));
        assertTrue(fit.summary().parameters().containsKey("fine_range_group"));
        double[] means = fit.effects().contrast("group", "g2", "g0").pointwise().means();
        double[][] ripples = ripples(Randoms.stream(4, 0), 100, ripple);
        double[] errors = new double[means.length];
        Arrays.setAll(errors, j -> means[j] - 2 * Math.sin(4 * j / 99.0) - ripples[2][j] + ripples[0][j]);
        assertEquals(0, StatUtils.mean(errors), 0.3);
        // Nor is the fast one lost: it is known about as well as from the differences of two means of ten values.
        double sd = Math.sqrt(StatUtils.variance(errors));
        assertTrue(sd < 1.25 * 0.1 * Math.sqrt(2 / 10.0), "SD of the errors: " + sd);
    }

    @Test
    void nestedLevelsSumToZeroWithinTheirGroup() {
        Effects effects = Anova.builder()
                .model("group/plot")
                .draws(20)
                .build()
                .fit(groups(5, false, 0))
                .effects();
        assertEquals(List.of("mean", "group", "group:plot"), effects.terms());
        assertEquals(
                -effects.effect("group:plot", "g1:p1").pointwise().get(2).mean(),
                effects.effect("group:plot", "g1:p4").pointwise().get(2).mean(),
                1e-12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "group + copy | 'copy' is confounded",
                "group + plot | 'plot' is confounded",
                "one | 'one' has only one level",
                "own | cannot be told from the error",
                "grop | 'grop'"
            })
    void refusesByName(String model, String message) {
        String said = assertThrows(
                        InputException.class,
                        () -> Anova.builder().model(model).build().fit(groups(4, false, 0)))
                .getMessage();
        assertTrue(said.contains(message.replaceAll("^'|'$", "")), said);
    }
}
