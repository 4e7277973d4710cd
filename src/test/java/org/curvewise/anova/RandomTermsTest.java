package org.curvewise.anova;

import static org.curvewise.testing.Trials.wave;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.io.FitFile;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Tables;
import org.curvewise.testing.Trials;
import org.curvewise.testing.Trials.Layout;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RandomTermsTest {
    /** Subjects with an SD of 1, and no effect of their group. */
    private static final Trials.Truth SUBJECTS = (trial, time, error) -> wave("subject", trial.subject(), time) + error;

    /** Each subject responds to the condition in its own way, on average by 1, and speed has the slope sin(time). */
    private static final AnovaFit WITHIN = fit(
            "condition + slope(speed) + (1|subject) + (1|subject:condition)",
            Trials.of(
                    10,
                    6,
                    Layout.GRID,
                    (trial, time, error) -> SUBJECTS.at(trial, time, error)
                            + trial.condition()
                            + 0.4 * wave("response", 2 * trial.subject() + trial.condition(), time)
                            + trial.speed() * Math.sin(time)));

    private static AnovaFit fit(String model, Trials trials) {
        return Anova.builder()
                .model(model)
                .chains(2)
                .warmup(100)
                .draws(200)
                .build()
                .fit(trials.experiment());
    }

    private static double meanSd(Band band) {
        return band.pointwise().stream().mapToDouble(Estimate::sd).average().orElseThrow();
    }

    private static double average(Band band) {
        return StatUtils.mean(band.pointwise().means());
    }

    /** The correlation of a term's estimated levels with the true ones, at time or x = 2. */
    private static double recovery(AnovaFit fit, String term, String prefix) {
        Effects effects = fit.coordinates() == 1 ? fit.predict(2) : fit.predict(2, 0);
        int levels = effects.levels(term).size();
        return new PearsonsCorrelation()
                .correlation(
                        IntStream.range(0, levels)
                                .mapToDouble(i -> wave(term, i, 2))
                                .toArray(),
                        IntStream.range(0, levels)
                                .mapToDouble(i -> average(effects.effect(term, prefix + i)))
                                .toArray());
    }

    /** The SD of some levels of a source about zero, averaged over the times, or over x + y. */
    private static double trueSd(String source, int[] levels, Layout layout) {
        return IntStream.range(0, 8)
                .map(j -> layout == Layout.MAPS ? j % 4 + j / 4 : j)
                .mapToDouble(time -> Math.sqrt(Arrays.stream(levels)
                                .mapToDouble(level -> Math.pow(wave(source, level, time), 2))
                                .sum()
                        / levels.length))
                .average()
                .orElseThrow();
    }

    /** Two means of six subjects differ with √(1/3) of the subjects' SD. Some have lost one trial of three, or two. */
    @ParameterizedTest
    @EnumSource
    void groupsAreComparedAgainstTheirSubjects(Layout layout) {
        IntPredicate lost = id -> id % 9 < 2 || id % 9 == 4;
        AnovaFit fit =
                fit("group + (1|subject)", Trials.of(12, 3, layout, SUBJECTS).without(lost));
        Effects effects = fit.effects();
        double standardError = trueSd("subject", IntStream.range(0, 12).toArray(), layout) / Math.sqrt(3);
        double errorSd = Trials.ERROR
                * trueSd("trial", IntStream.range(0, 36).filter(lost.negate()).toArray(), layout);
        double ratio = meanSd(effects.contrast("group", "a", "b")) / standardError;
        assertTrue(ratio > 0.6 && ratio < 1.5, "the SD is " + ratio + " standard errors");
        assertTrue(effects.leastAlpha("group") > 0.05);
        assertEquals(1, average(effects.variability("error")) / errorSd, 0.3);
        assertTrue(recovery(fit, "subject", "s") > 0.85);
        Tables.assertFinite(fit.tables());
    }

    /**
     * The contrast's SD is 0.4·√(2/10) from the responses, and a little more from the trials. These responses are far
     * smoother than a Matérn process, which then overstates their variance.
     */
    @Test
    void aConditionIsComparedAgainstTheSubjectsResponses() {
        Effects effects = WITHIN.effects();
        Band contrast = effects.contrast("condition", "post", "pre");
        double ratio = meanSd(contrast) / 0.19;
        assertTrue(ratio > 0.8 && ratio < 1.5, "the SD over the true one is " + ratio);
        assertEquals(1, average(contrast), 0.35);
        assertTrue(effects.leastAlpha("condition", "post", "pre") < 0.01);
        assertEquals(0.4, average(effects.variability("subject:condition")), 0.12);
        assertEquals(20, effects.levels("subject:condition").size());
        assertTrue(effects.isRandom("subject"));
        assertFalse(effects.isRandom("condition"));
    }

    @Test
    void crossedTermsAreToldApart() {
        AnovaFit fit = fit(
                "(1|subject) + (1|rater)",
                Trials.of(
                        10,
                        5,
                        Layout.GRID,
                        (trial, time, error) ->
                                SUBJECTS.at(trial, time, error) + 0.5 * wave("rater", trial.rater(), time)));
        assertTrue(recovery(fit, "subject", "s") > 0.95);
        assertTrue(recovery(fit, "rater", "r") > 0.9);
        assertEquals(0, Table.find(fit.tables(), "contrasts").rows());
    }

    @Test
    void fifteenHundredLevelsAreEachEstimated() {
        AnovaFit fit = Anova.builder()
                .model("group + (1|subject)")
                .chains(1)
                .warmup(20)
                .draws(30)
                .build()
                .fit(Trials.of(1500, 2, Layout.GRID, SUBJECTS).experiment());
        assertEquals(1500, fit.effects().levels("subject").size());
        assertEquals(1, average(fit.effects().variability("subject")), 0.05);
        assertEquals(Trials.ERROR, average(fit.effects().variability("error")), 0.02);
        assertTrue(recovery(fit, "subject", "s") > 0.95);
    }

    /** With so many levels, a pilot that stops early leaves their shape in a white error, and no chain gets it back. */
    @Test
    void aWhiteErrorDoesNotKeepWhatTheSubjectsShare() {
        Randoms random = Randoms.stream(3, 0);
        Trials trials = Trials.of(
                1000,
                2,
                Layout.GRID,
                (trial, time, error) -> wave("subject", trial.subject(), 0)
                        + wave("shape", trial.subject(), 0) * Math.sin(time / 2)
                        + 0.15 * random.normal());
        AnovaFit fit = Anova.builder()
                .model("group + (1|subject)")
                .chains(1)
                .warmup(10)
                .draws(20)
                .build()
                .fit(trials.experiment());
        assertEquals(0.15, average(fit.effects().variability("error")), 0.01);
    }

    @Test
    void aSlopeIsAFunctionInTheCovariatesUnits() {
        assertArrayEquals(
                IntStream.range(0, 8).mapToDouble(Math::sin).toArray(),
                WITHIN.effects().effect("slope(speed)", "speed").pointwise().means(),
                0.2);
    }

    @Test
    void theTableOfTermsGivesEachOnesLeastAlpha() {
        Table terms = Table.find(WITHIN.tables(), "terms");
        assertEquals(List.of("condition", "slope(speed)", "subject", "subject:condition"), terms.texts("term"));
        assertEquals(List.of("factor", "slope", "random", "random"), terms.texts("kind"));
        assertArrayEquals(
                terms.texts("term").stream()
                        .mapToDouble(WITHIN.effects()::leastAlpha)
                        .toArray(),
                terms.numbers("alpha"));
    }

    @Test
    void wholeDrawsGiveTheSummaries() {
        Effects effects = WITHIN.effects();
        double[][] post = effects.draws("condition", "post");
        double[][] pre = effects.draws("condition", "pre");
        double[] differences = IntStream.range(0, post.length)
                .mapToDouble(i -> post[i][3] - pre[i][3])
                .toArray();
        Estimate contrast =
                effects.contrast("condition", "post", "pre").pointwise().get(3);
        assertEquals(400, differences.length);
        assertEquals(contrast.mean(), StatUtils.mean(differences), 1e-9);
        assertEquals(contrast.sd(), Math.sqrt(StatUtils.variance(differences)), 0.01 * contrast.sd());
        Band band = effects.effect("subject", "s3");
        long held = Arrays.stream(effects.draws("subject", "s3"))
                .filter(draw ->
                        IntStream.range(0, 8).allMatch(j -> band.lower(j) <= draw[j] && draw[j] <= band.upper(j)))
                .count();
        assertEquals(0.95, held / 400.0, 0.01);
        assertTrue(assertThrows(InputException.class, () -> effects.draws("subject", "s99"))
                .getMessage()
                .contains("s99"));
    }

    @Test
    void predictionsAtTheFitsOwnPointsAreTheFit() {
        Effects fitted = WITHIN.effects();
        Effects predicted = WITHIN.predict(fitted.points());
        for (String term : fitted.terms()) {
            String level = fitted.levels(term).get(0);
            for (int j = 0; j < 8; j++) {
                Tables.assertClose(
                        fitted.effect(term, level).pointwise().get(j),
                        predicted.effect(term, level).pointwise().get(j),
                        0.05);
            }
        }
    }

    @Test
    void aSavedFitGivesTheSameTablesAndPredictions(@TempDir Path folder) {
        FitFile.write(WITHIN, folder.resolve("fit.cw"));
        AnovaFit loaded = FitFile.load(folder, AnovaFit.class);
        Tables.assertAlike(WITHIN.tables(), loaded.tables(), 0);
        Tables.assertAlike(
                WITHIN.predict(2.5, 9).tables(), loaded.predict(2.5, 9).tables(), 0);
    }

    /** Terms that have no effect have SDs near zero, and few draws make bands wide. */
    @Test
    void theBandOfAnSdIsNeverBelowZero() {
        AnovaFit fit = Anova.builder()
                .model("group + slope(speed) + (1|subject)")
                .warmup(20)
                .draws(10)
                .build()
                .fit(Trials.of(6, 2, Layout.GRID, (trial, time, error) -> error).experiment());
        for (List<Table> tables : List.of(fit.tables(), fit.predict(0.5, 20).tables())) {
            Table variability = Table.find(tables, "variability");
            assertTrue(StatUtils.min(variability.numbers("band_lower")) >= 0);
            assertTrue(StatUtils.min(variability.numbers("lower")) >= 0);
        }
    }
}
