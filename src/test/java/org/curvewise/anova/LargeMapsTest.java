package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.WarningCode;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.GaussianProcess;
import org.curvewise.gp.Points;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Whole fits under Vecchia's approximation. */
@Tag("slow")
class LargeMapsTest {
    private final Randoms random = Randoms.stream(3, 0);

    private static Anova.Builder brief(String model) {
        return Anova.builder().model(model).path(AnovaPath.VECCHIA).chains(2).draws(64);
    }

    /** Square maps in two groups, in turn. */
    private static Experiment maps(int count, int side, IntFunction<DoubleBinaryOperator> values) {
        Surfaces.Builder maps = Surfaces.builder();
        Traits.Builder traits = Traits.builder();
        for (int map = 0; map < count; map++) {
            DoubleBinaryOperator value = values.apply(map);
            traits.level("m" + map, "group", "g" + map % 2);
            for (int point = 0; point < side * side; point++) {
                maps.add("m" + map, point % side, point / side, value.applyAsDouble(point % side, point / side));
            }
        }
        return Experiment.of(maps.build(), traits.build());
    }

    private static double rms(int size, IntToDoubleFunction value) {
        return Math.sqrt(IntStream.range(0, size)
                        .mapToDouble(value)
                        .map(each -> each * each)
                        .sum()
                / size);
    }

    @Test
    void agreesWithTheExactSamplerAtItsPointsAndAtNewOnes() {
        Experiment data = new AnovaSimulation(6, 10, 10, 0.1, 2).data();
        Anova.Builder anova =
                Anova.builder().model("rcm + gcm").covariate("year").stationary(true);
        AnovaFit dense = anova.draws(250).build().fit(data);
        AnovaFit sparse = anova.path(AnovaPath.VECCHIA).build().fit(data);
        assertEquals("dense", dense.summary().settings().get("path"));
        assertEquals("laplace", sparse.summary().settings().get("parameter_posterior"));
        assertEquals(
                dense.slope("year").mean(),
                sparse.slope("year").mean(),
                0.2 * dense.slope("year").sd());
        assertEquals(
                dense.tables().stream()
                        .map(table -> table.name() + table.rows())
                        .toList(),
                sparse.tables().stream()
                        .map(table -> table.name() + table.rows())
                        .toList());
        double[] others = {25, 25, 110, 320, 111, 320, 470, 200, 0, 0};
        AnovaFit restored = AnovaFit.restore(sparse.summary(), sparse.state(), Execution.defaults());
        for (List<Effects> both : List.of(
                List.of(dense.effects(), sparse.effects()), List.of(dense.predict(others), restored.predict(others)))) {
            Estimates exact = both.get(0).contrast("gcm", "g1", "g2").pointwise();
            Estimates near = both.get(1).contrast("gcm", "g1", "g2").pointwise();
            assertTrue(rms(
                            exact.size(),
                            i -> (near.get(i).mean() - exact.get(i).mean())
                                    / exact.get(i).sd())
                    < 0.2);
            assertTrue(rms(exact.size(), i -> near.get(i).sd() / exact.get(i).sd() - 1) < 0.12);
        }
    }

    @Test
    void oneMapIsFilledWithItsTrendAndAlongItsRidges() {
        DoubleBinaryOperator truth = (x, y) -> 0.3 * x + Math.sin((x - y) / 2) + 0.5 * Math.cos((x - y) / 1.3 + y / 15);
        Experiment data = maps(
                1,
                36,
                map -> (x, y) -> Math.hypot(x - 20, y - 16) < 6
                        ? Double.NaN
                        : truth.applyAsDouble(x, y) + 0.1 * random.normal());
        AnovaFit fit = Anova.builder().model("1").build().fit(data);
        assertTrue(fit.summary().convergence().converged());
        assertEquals(List.of(), fit.summary().warnings());
        assertEquals(45, fit.summary().measures().get("anisotropy_angle"), 5);
        assertTrue(fit.summary().measures().get("anisotropy_ratio") > 4);
        assertEquals(0.01, fit.summary().parameters().get("nugget").estimate().mean(), 0.002);
        Table imputed = Table.find(fit.tables(), "imputed");
        double[] xs = imputed.numbers("x");
        double[] ys = imputed.numbers("y");
        double[] means = imputed.numbers("mean");
        assertTrue(rms(means.length, i -> means[i] - truth.applyAsDouble(xs[i], ys[i])) < 0.1);
    }

    @Test
    void longCurvesTakeItByThemselvesAndTheirIntervalsFollowTheNoise() {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int curve = 0; curve < 12; curve++) {
            traits.level("c" + curve, "group", "g" + curve % 2);
            for (int time = 0; time < 1200; time++) {
                double effect = (curve % 2 == 0 ? 0.5 : -0.5) * Math.sin(time / 20.0);
                curves.add("c" + curve, time, effect + 0.1 * Math.exp(time / 500.0) * random.normal());
            }
        }
        AnovaFit fit = brief("group").path(AnovaPath.AUTO).build().fit(Experiment.of(curves.build(), traits.build()));
        assertEquals("vecchia", fit.summary().settings().get("path"));
        assertEquals(true, fit.summary().settings().get("size_varies"));
        Estimates effect = fit.effects().effect("group", "g0").pointwise();
        assertTrue(effect.get(1100).sd() > 4 * effect.get(100).sd());
        double errors = rms(
                1200,
                time -> (effect.get(time).mean() - 0.5 * Math.sin(time / 20.0))
                        / effect.get(time).sd());
        assertEquals(1, errors, 0.3);
    }

    @Test
    void aSpikeIsSetAsideAndItsNeighboursAreNot() {
        Experiment data = maps(6, 15, map -> {
            double phase = random.normal();
            return (x, y) ->
                    Math.sin(x / 3 + phase) + y / 9 + 0.05 * random.normal() + (map == 2 && x == 7 && y == 4 ? 3 : 0);
        });
        Table outliers = Table.find(brief("group").build().fit(data).tables(), "outliers");
        assertEquals(List.of("m2"), outliers.texts("id"));
        assertEquals(3, outliers.numbers("value")[0] - outliers.numbers("expected")[0], 0.2);
    }

    @Test
    void fewNeighboursDoNotShortenTheIntervalsOfSmoothErrorsUnderNoise() {
        Experiment data = maps(8, 24, map -> {
            double[] smooth = GaussianProcess.draw(Covariance.matern(2, 4), grid(24), 1, random);
            return (x, y) -> 5 * Math.sin(x / 5) * Math.cos(y / 4) + smooth[(int) (24 * y + x)] + 0.3 * random.normal();
        });
        double[] sds = IntStream.of(10, 60)
                .mapToObj(m -> brief("1")
                        .stationary(true)
                        .neighbours(m)
                        .build()
                        .fit(data)
                        .effects()
                        .mean()
                        .pointwise())
                .mapToDouble(mean -> rms(mean.size(), i -> mean.get(i).sd()))
                .toArray();
        assertEquals(1, sds[0] / sds[1], 0.04);
    }

    private static Points grid(int side) {
        return new Points(
                2,
                IntStream.range(0, 2 * side * side)
                        .mapToDouble(i -> i % 2 == 0 ? i / 2 % side : i / 2 / side)
                        .toArray());
    }

    @Test
    void aFaintEffectKeepsItsBand() {
        DoubleBinaryOperator bump = (x, y) -> 0.25 * Math.exp(-(Math.pow(x - 9, 2) + Math.pow(y - 12, 2)) / 18);
        Experiment data =
                maps(8, 25, map -> (x, y) -> (map % 2 == 0 ? 1 : -1) * bump.applyAsDouble(x, y) + random.normal());
        Estimate top = brief("group")
                .build()
                .fit(data)
                .predict(9, 12)
                .effect("group", "g0")
                .pointwise()
                .get(0);
        assertEquals(0.25, top.mean(), 3.5 * top.sd());
        assertTrue(top.sd() > 0.03);
    }

    @Test
    void aFineWaveOnALongNoisyCurveIsFound() {
        Curves.Builder curve = Curves.builder();
        IntToDoubleFunction truth = time -> 4 * Math.sin(time / 500.0) + 0.5 * Math.sin(time / 8.0);
        IntStream.range(0, 3000).forEach(time -> curve.add("c", time, truth.applyAsDouble(time) + random.normal()));
        Estimates mean = brief("1")
                .build()
                .fit(Experiment.of(curve.build(), Traits.builder().build()))
                .effects()
                .mean()
                .pointwise();
        assertEquals(
                1,
                rms(
                        3000,
                        time -> (mean.get(time).mean() - truth.applyAsDouble(time))
                                / mean.get(time).sd()),
                0.35);
    }

    @Test
    void theCopiesOfAPoleCountOnce() {
        Surfaces.Builder maps = Surfaces.builder();
        Traits.Builder traits = Traits.builder();
        for (int map = 0; map < 6; map++) {
            traits.level("m" + map, "group", "g" + map % 2);
            for (int latitude = -90; latitude <= 90; latitude += 15) {
                double first = random.normal();
                for (int longitude = 0; longitude <= 360; longitude += 15) {
                    double noise = Math.abs(latitude) == 90 || longitude % 360 == 0 ? first : random.normal();
                    maps.add("m" + map, longitude, latitude, latitude / 30.0 + noise);
                }
            }
        }
        AnovaFit fit =
                brief("group").lonLat().stationary(true).build().fit(Experiment.of(maps.build(), traits.build()));
        assertEquals(1, fit.summary().parameters().get("nugget").estimate().mean(), 0.2);
    }

    @Test
    void unlikeUnitsAreLearntInOneMapAndWarnedOfInSeveral() {
        Surfaces.Builder maps = Surfaces.builder();
        for (int point = 0; point < 400; point++) {
            maps.add(
                    "a",
                    1000 * (point % 20),
                    point / 20,
                    Math.sin(point % 20 / 2.0) * Math.cos(point / 20 / 2.0) + random.normal() / 10);
        }
        Traits none = Traits.builder().build();
        AnovaFit one = brief("1").build().fit(Experiment.of(maps.build(), none));
        assertEquals(3, Math.log10(one.summary().measures().get("anisotropy_ratio")), 0.2);
        assertTrue(one.summary().warns(WarningCode.UNLIKE_AXES));
        IntStream.range(0, 400).forEach(point -> maps.add("b", 1000 * (point % 20), point / 20, random.normal()));
        assertTrue(brief("1")
                .build()
                .fit(Experiment.of(maps.build(), none))
                .summary()
                .warns(WarningCode.UNLIKE_AXES));
    }

    @Test
    void mapsThatAreOnlyShiftedAreWarnedOf() {
        Experiment data = maps(8, 20, map -> {
            double shift = random.normal();
            return (x, y) -> shift;
        });
        assertTrue(brief("group").build().fit(data).summary().warns(WarningCode.COVERAGE));
    }

    @Test
    void theExactSamplerSeesNoChangeOfSizeInWhiteNoise() {
        for (int trial = 0; trial < 4; trial++) {
            AnovaFit fit = brief("group")
                    .path(AnovaPath.DENSE)
                    .warmup(0)
                    .draws(4)
                    .build()
                    .fit(maps(8, 12, map -> (x, y) -> x / 4 + random.normal()));
            assertEquals(false, fit.summary().settings().get("size_varies"));
        }
    }

    @Test
    void threadsChangeNothingAndUnitsChangeOnlyTheUnits() {
        double[] noise =
                IntStream.range(0, 400).mapToDouble(i -> random.normal()).toArray();
        IntFunction<DoubleBinaryOperator> plain =
                map -> (x, y) -> Math.sin(x / 3 + map % 2) + noise[(int) (100 * map + 10 * y + x)] / 5;
        Estimate one = brief("group")
                .threads(1)
                .build()
                .fit(maps(4, 10, plain))
                .effects()
                .mean()
                .pointwise()
                .get(33);
        Estimate two = brief("group")
                .threads(2)
                .build()
                .fit(maps(4, 10, plain))
                .effects()
                .mean()
                .pointwise()
                .get(33);
        Estimate scaled = brief("group")
                .build()
                .fit(maps(4, 10, map -> (x, y) -> 1e9 + 1e6 * plain.apply(map).applyAsDouble(x, y)))
                .effects()
                .mean()
                .pointwise()
                .get(33);
        assertEquals(one, two);
        assertEquals(one.mean(), (scaled.mean() - 1e9) / 1e6, 0.01 * one.sd());
        assertEquals(one.sd(), scaled.sd() / 1e6, 0.01 * one.sd());
    }

    @Test
    void oneChainMakesTheSameDrawsOnAnyNumberOfThreads() {
        Experiment data = maps(1, 20, map -> (x, y) -> x == 7 ? Double.NaN : Math.sin(x / 3) + random.normal() / 5);
        Anova.Builder anova = brief("1").neighbours(10).chains(1).draws(150);
        Tables.assertAlike(
                anova.threads(1).build().fit(data).tables(),
                anova.threads(4).build().fit(data).tables(),
                0);
    }

    /** Of 4,100 draws only every other is kept, so the rest are monitored by the few values that are read of them. */
    @Test
    void drawsThatAreNotKeptAreMonitoredAsKeptOnesAre() {
        Experiment data = new AnovaSimulation(2, 7, 7, 0.05, 2).data();
        Anova.Builder anova = brief("rcm + gcm").covariate("year").neighbours(5).chains(1);
        Table whole = Table.find(anova.draws(40).build().fit(data).tables(), "draws");
        Table thinned = Table.find(anova.draws(4100).build().fit(data).tables(), "draws");
        List<String> names = whole.columns().stream()
                .map(Table.Column::name)
                .filter(name -> !name.startsWith("."))
                .toList();
        assertTrue(names.size() > 100);
        names.forEach(name -> assertArrayEquals(whole.numbers(name), Arrays.copyOf(thinned.numbers(name), 40), name));
    }

    @Test
    void aCurveMayHaveMoreGapsThanThereArePoints() {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int curve = 0; curve < 4; curve++) {
            traits.level("c" + curve, "group", "g" + curve % 2);
            for (int time = 0; time < 30; time++) {
                curves.add("c" + curve, time, curve == 0 && time == 9 ? Double.NaN : time / 5.0 + random.normal() / 9);
            }
        }
        IntStream.range(0, 70).forEach(again -> curves.add("c0", 9, Double.NaN));
        AnovaFit fit = brief("group").build().fit(Experiment.of(curves.build(), traits.build()));
        double[] means = Table.find(fit.tables(), "imputed").numbers("mean");
        assertEquals(71, means.length);
        Arrays.stream(means).forEach(mean -> assertEquals(means[0], mean, 1e-12));
        assertEquals(1.8, means[0], 0.2);
    }

    @Test
    void theHeapThatHolesNeedAddsToThatOfThePoints() {
        Experiment data = maps(4, 40, map -> (x, y) -> random.uniform() < 0.2 ? Double.NaN : x / 9 + random.normal());
        AnovaFit fit = brief("group").neighbours(20).draws(8).build().fit(data);
        assertTrue(Table.find(fit.tables(), "imputed").rows() > 1000);
    }

    @Test
    void whatItCannotFitIsRefusedWithTheRemedy() {
        Experiment one = maps(1, 4, map -> (x, y) -> random.normal());
        assertRefused("leave out path()", brief("1").path(AnovaPath.DENSE), one);
        assertRefused("a quarter", brief("1"), maps(6, 6, map -> (x, y) -> x == map ? random.normal() : Double.NaN));
        assertThrows(InputException.class, () -> brief("1").neighbours(4));
        assertRefused("-Xmx", brief("1").chains(256), maps(1, 300, map -> (x, y) -> random.normal()));
    }

    private static void assertRefused(String words, Anova.Builder anova, Experiment data) {
        String message = assertThrows(InputException.class, () -> anova.build().fit(data))
                .getMessage();
        assertTrue(message.contains(words), message);
    }
}
