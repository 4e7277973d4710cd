package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.io.FitFile;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Slopes that differ between groups, and between subjects, on every path. */
class SlopesTest {
    private static final int SUBJECTS = 8;
    private static final int REPEATS = 8;

    /** The covariate is far from standard, so that a slope in the wrong units would show. */
    private static final double SD = 5;

    private enum Kind {
        GRID,
        OWN_TIMES,
        STATIONARY,
        MAPS,
        NEIGHBOURS
    }

    /** The subjects' slopes alternate between groups, about 0.2 and 0.6 for the two. */
    private static double slope(int subject) {
        return 0.2 + 0.4 * (subject % 2) + 0.1 * (subject / 2 - 1.5);
    }

    private static Experiment data(Kind kind) {
        Randoms random = Randoms.stream(4, 0);
        Curves.Builder curves = Curves.builder();
        Surfaces.Builder maps = Surfaces.builder();
        Traits.Builder traits = Traits.builder();
        for (int subject = 0; subject < SUBJECTS; subject++) {
            double level = random.normal();
            for (int repeat = 0; repeat < REPEATS; repeat++) {
                String id = subject + "." + repeat;
                double x = SD * random.normal();
                traits.level(id, "subject", "s" + subject)
                        .level(id, "group", "g" + subject % 2)
                        .covariate(id, "x", 20 + x)
                        .covariate(id, "age", subject);
                for (int j = 0; j < 12; j++) {
                    double time = kind == Kind.OWN_TIMES ? 11 * random.uniform() : j;
                    double value = level + Math.sin(time / 3) + slope(subject) * x + 0.3 * random.normal();
                    curves.add(id, time, value);
                    maps.add(id, j % 4, j / 4, value);
                }
            }
        }
        return kind == Kind.MAPS || kind == Kind.NEIGHBOURS
                ? Experiment.of(maps.build(), traits.build())
                : Experiment.of(curves.build(), traits.build());
    }

    private static AnovaFit fit(String model, Kind kind) {
        return Anova.builder()
                .model(model)
                .stationary(kind == Kind.STATIONARY)
                .path(kind == Kind.NEIGHBOURS ? AnovaPath.VECCHIA : AnovaPath.AUTO)
                .chains(2)
                .warmup(50)
                .draws(150)
                .build()
                .fit(data(kind));
    }

    private static Estimate middle(Band band) {
        return band.pointwise().get(band.pointwise().size() / 2);
    }

    @ParameterizedTest
    @EnumSource
    void theAverageSlopeIsAsUncertainAsTheSubjectsMakeIt(Kind kind) {
        Effects effects = fit("slope(x)+(1+x|subject)", kind).effects();
        double error = Math.sqrt(StatUtils.variance(IntStream.range(0, SUBJECTS)
                        .mapToDouble(SlopesTest::slope)
                        .toArray())
                / SUBJECTS);
        Estimate average = middle(effects.effect("slope(x)", "x"));
        assertEquals(0.4, average.mean(), error);
        assertEquals(1.1, average.sd() / error, 0.4);
        for (int subject = 0; subject < SUBJECTS; subject++) {
            assertEquals(
                    slope(subject),
                    average.mean()
                            + middle(effects.effect("subject:slope(x)", "s" + subject))
                                    .mean(),
                    0.04);
        }
    }

    @ParameterizedTest
    @EnumSource
    void groupsHaveSlopesOfTheirOwn(Kind kind) {
        Effects crossed = fit("group*slope(x)+(1+x|subject)", kind).effects();
        assertEquals(0.4, middle(crossed.contrast("group:slope(x)", "g1", "g0")).mean(), 0.08);
        assertEquals(0.2, middle(crossed.effect("group:slope(x)", "g1")).mean(), 0.04);
        Effects whole = fit("group:slope(x)+(1+x|subject)", kind).effects();
        assertEquals(0.6, middle(whole.effect("group:slope(x)", "g1")).mean(), 0.08);
    }

    @Test
    void aSavedFitPredictsTheSubjectsSlopesInTheirUnits(@TempDir Path folder) {
        FitFile.write(fit("slope(x)+(1+x|subject)", Kind.GRID), folder.resolve(FitFile.NAME));
        Effects between = FitFile.load(folder, AnovaFit.class).predict(5.5);
        assertEquals(
                slope(7),
                middle(between.effect("slope(x)", "x")).mean()
                        + middle(between.effect("subject:slope(x)", "s7")).mean(),
                0.04);
    }

    @ParameterizedTest
    @CsvSource({
        "slope(x)+(1|subject), 'slope(x) + (1+x|subject)'",
        "slope(x)+(0+x|group)+(1|subject), (1+x|subject)",
        "subject:slope(x)+(1|subject), 'slope(x) + (1+x|subject)'",
        "slope(x)+(0+x|subject), + (1|subject)"
    })
    void aFormulaThatIgnoresTheSubjectsIsToldTheRightOne(String model, String advice) {
        List<String> warnings = fit(model, Kind.GRID).summary().warnings();
        assertTrue(warnings.stream().anyMatch(warning -> warning.contains(advice)), warnings::toString);
    }

    @Test
    void theirSlopesMayBeAboutASingleOne() {
        AnovaFit fit = Anova.builder()
                .model("(1+x|subject)")
                .covariate("x")
                .chains(2)
                .draws(150)
                .build()
                .fit(data(Kind.GRID));
        assertEquals(0.4, fit.slope("x").mean(), 0.08);
        assertEquals(0.09, fit.slope("x").sd(), 0.03);
        assertTrue(fit.summary().warnings().stream().noneMatch(warning -> warning.contains("their own slope")));
    }

    @ParameterizedTest
    @CsvSource({
        "slope(age)+(1+age|subject), different values of 'age'",
        "(1+x|subject), add 'slope(x)'",
        "group*slope(x)+(0+x|group), already give"
    })
    void refusesSlopesThatCannotBeMeant(String model, String advice) {
        String message =
                assertThrows(InputException.class, () -> fit(model, Kind.GRID)).getMessage();
        assertTrue(message.contains(advice), message);
    }
}
