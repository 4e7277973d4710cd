package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.curvewise.io.FitFile;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Trials;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Covariates that change along a curve or over a map. */
class VaryingCovariatesTest {
    private static final int POINTS = 12;

    @TempDir
    Path folder;

    private enum Kind {
        GRID,
        OWN_TIMES,
        MAPS
    }

    /** What the covariate adds to a value, from the subject, the time, and the covariate there and a step before. */
    private interface Effect {
        double of(int subject, double time, double now, double before);
    }

    /**
     * Eight subjects with ten curves each. The covariate has an SD of about 5, and a correlation of 0.6 between steps.
     */
    private static String table(Kind kind, Effect effect) {
        Randoms random = Randoms.stream(6, 0);
        StringBuilder text =
                new StringBuilder("id,subject,group," + (kind == Kind.MAPS ? "x,y" : "time") + ",light,value");
        for (int curve = 0; curve < 80; curve++) {
            int subject = curve % 8;
            double before = 5 * random.normal();
            for (int j = 0; j < POINTS; j++) {
                double time = kind == Kind.OWN_TIMES ? j + random.uniform() - 0.5 : j;
                double now = 0.6 * before + 4 * random.normal();
                double value = Trials.wave("subject", subject, time)
                        + Trials.wave("curve", curve, time)
                        + effect.of(subject, time, now, before)
                        + 0.1 * random.normal();
                text.append("\nc" + curve + ",s" + subject + ",g" + subject % 2 + "," + time
                        + (kind == Kind.MAPS ? "," + j % 2 : "") + "," + (20 + now) + "," + value);
                before = now;
            }
        }
        return text.toString();
    }

    private Experiment read(String text, String... factors) throws IOException {
        DataTable table = DataTable.read(Files.writeString(folder.resolve("in.csv"), text));
        return (table.has("x")
                        ? ExperimentReader.maps(table, "id", "x", "y", "value", List.of(factors), List.of("light"))
                        : ExperimentReader.read(
                                table, new CurveColumns("id", "time", "value"), List.of(factors), List.of("light")))
                .experiment();
    }

    private static Anova.Builder brief(String model) {
        return Anova.builder().model(model).chains(2).warmup(50).draws(150);
    }

    private static Effects atSix(AnovaFit fit) {
        return fit.coordinates() == 1 ? fit.predict(6) : fit.predict(6, 0);
    }

    private static void assertWarns(AnovaFit fit, String words, boolean expected) {
        List<String> warnings = fit.summary().warnings();
        assertEquals(expected, warnings.stream().anyMatch(warning -> warning.contains(words)), warnings::toString);
    }

    /** A regression at each time has a standard error of 0.023, and twice that for the contrast. */
    @ParameterizedTest
    @EnumSource
    void eachGroupHasASlope(Kind kind) throws IOException {
        Experiment data = read(
                table(kind, (subject, time, now, before) -> (0.05 * time + 0.2 * (subject % 2)) * now),
                "group",
                "subject");
        FitFile.write(brief("group*slope(light)+(1|subject)").build().fit(data), folder.resolve(FitFile.NAME));
        AnovaFit fit = FitFile.load(folder, AnovaFit.class);
        Estimate slope = atSix(fit).effect("slope(light)", "light").pointwise().get(0);
        assertEquals(0.4, slope.mean(), 0.05);
        assertTrue(slope.sd() < 0.03);
        assertEquals(
                0.2,
                StatUtils.mean(fit.effects()
                        .contrast("group:slope(light)", "g1", "g0")
                        .pointwise()
                        .means()),
                0.07);
    }

    /** The subjects' slopes are from 0.05 to 0.75, so their mean has a standard error of 0.087. */
    @ParameterizedTest
    @EnumSource
    void subjectsMayHaveSlopesOfTheirOwn(Kind kind) throws IOException {
        Experiment data = read(table(kind, (subject, time, now, before) -> (0.05 + 0.1 * subject) * now), "subject");
        assertWarns(brief("slope(light)+(1|subject)").build().fit(data), "slope(light) + (1+light|subject)", true);
        Estimate slope = atSix(brief("slope(light)+(1+light|subject)").build().fit(data))
                .effect("slope(light)", "light")
                .pointwise()
                .get(0);
        assertEquals(0.4, slope.mean(), 0.06);
        assertEquals(1.1, slope.sd() / 0.087, 0.4);
    }

    @ParameterizedTest
    @EnumSource
    void aSingleSlopeIsFoundOrSaidToChange(Kind kind) throws IOException {
        Anova single = brief("(1|subject)").covariate("light").build();
        AnovaFit fit = single.fit(read(table(kind, (subject, time, now, before) -> 0.3 * now), "subject"));
        assertEquals(0.3, fit.slope("light").mean(), 0.025);
        assertWarns(fit, "not the same everywhere", false);
        assertWarns(
                single.fit(read(table(kind, (subject, time, now, before) -> 0.05 * time * now), "subject")),
                "slope(light)",
                true);
    }

    /**
     * The association at one time is 0.6 times 0.5, with a standard error of 0.05. The likelihood of whole curves would
     * give about zero.
     */
    @ParameterizedTest
    @EnumSource
    void aResponseThatLagsGetsTheAssociationAtEachTime(Kind kind) throws IOException {
        AnovaFit fit = brief("slope(light)+(1|subject)")
                .build()
                .fit(read(table(kind, (subject, time, now, before) -> 0.5 * before), "subject"));
        assertEquals(
                0.3,
                StatUtils.mean(fit.effects()
                        .effect("slope(light)", "light")
                        .pointwise()
                        .means()),
                0.05);
        assertEquals(
                0.045,
                atSix(fit).effect("slope(light)", "light").pointwise().get(0).sd(),
                0.025);
    }

    @Test
    void chainsMixWhereNoCurveHasBegunToRespond() throws IOException {
        String text =
                table(Kind.GRID, (subject, time, now, before) -> 0).replaceAll("(?m)(,g\\d,[0-2]\\.0),[^,]*,", "$1,0,");
        AnovaFit fit = brief("slope(light)").draws(500).build().fit(read(text));
        assertTrue(fit.summary().convergence().minEss() > 200, fit::toString);
    }

    @Test
    void aCovariateThatChangesInOneCurveMayBeASlip() throws IOException {
        String text =
                table(Kind.GRID, (subject, time, now, before) -> 0).replaceAll("(?m)(,g(\\d),[^,]*),[^,]*,", "$1,$2,")
                        + "\nc3,s3,g1,12,7,0";
        DataTable table = DataTable.read(Files.writeString(folder.resolve("in.csv"), text));
        List<String> notes = ExperimentReader.read(
                        table, new CurveColumns("id", "time", "value"), List.of(), List.of("light"))
                .notes();
        assertTrue(
                notes.stream()
                        .anyMatch(note -> note.startsWith(
                                "warning: the covariate 'light' changes within 1 of the 80 ids, such as 'c3'")),
                notes::toString);
    }

    @Test
    void aCovariateCannotHaveBothKindsOfSlope() throws IOException {
        Experiment data = read(table(Kind.GRID, (subject, time, now, before) -> now));
        String message = assertThrows(
                        InputException.class,
                        () -> brief("slope(light)").covariate("light").build().fit(data))
                .getMessage();
        assertTrue(message.contains("confounded with the other slopes"), message);
    }

    @Test
    void anEmptyValueIsPredictedFromItsOwnCovariate() throws IOException {
        String text = table(Kind.GRID, (subject, time, now, before) -> now)
                + "\nnew,s0,g0,0,20,0\nnew,s0,g0,1,40,\nnew,s0,g0,2,20,0\nnew,s0,g0,3,,";
        AnovaFit fit = brief("slope(light)+(1|subject)").build().fit(read(text, "subject"));
        assertEquals(20, Table.find(fit.tables(), "imputed").numbers("mean")[0], 1);
        assertWarns(fit, "'light' is unknown at 1 empty value", true);
    }

    @ParameterizedTest
    @CsvSource({
        "'c0,s0,g0,12,,1', 'line 962, column ''light'': the number is missing'",
        "'c0,s0,g0,3,7,1', at one point of 'c0'"
    })
    void aValueWithoutOneCovariateIsRefused(String row, String words) {
        String text = table(Kind.GRID, (subject, time, now, before) -> now) + "\n" + row;
        String message = assertThrows(InputException.class, () -> read(text)).getMessage();
        assertTrue(message.contains(words), message);
    }

    @Test
    void aCovariateThatIsTheSameInAllCurvesHasNoSlopeFunction() {
        double[] times = {0, 1, 2, 3};
        double[][] values = {{1, 2, 4, 3}, {2, 1, 5, 3}, {0, 3, 3, 4}, {1, 1, 2, 6}};
        Experiment data = Experiment.of(
                        Curves.onGrid(times, values), Traits.builder().build())
                .withCovariate("light", Curves.onGrid(times, new double[][] {times, times, times, times}));
        String message = assertThrows(
                        InputException.class,
                        () -> brief("slope(light)").build().fit(data))
                .getMessage();
        assertTrue(message.contains("confounded with the other terms at every point"), message);
        message = assertThrows(
                        InputException.class,
                        () -> brief("1")
                                .covariate("light")
                                .path(AnovaPath.VECCHIA)
                                .build()
                                .fit(data))
                .getMessage();
        assertTrue(message.contains("needs path(DENSE)"), message);
    }
}
