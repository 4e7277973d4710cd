package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.Estimates;
import org.curvewise.Table;
import org.curvewise.Transform;
import org.curvewise.WarningCode;
import org.curvewise.anova.AnovaFit;
import org.curvewise.io.FitFile;
import org.curvewise.testing.Trials;
import org.curvewise.testing.Trials.Layout;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Transforms, outliers, variation that changes along the curve, and pairs of curves. */
class AnovaOptionsTest {
    @TempDir
    Path folder;

    private Outcome run(String data, String options) throws IOException {
        return Outcome.of(
                "anova % --warmup 60 --draws 100 --chains 2 --no-report --force --out % " + options,
                Files.writeString(folder.resolve("data.csv"), data),
                folder.resolve("out"));
    }

    private AnovaFit fit(String data, String options) throws IOException {
        run(data, options).succeeded();
        return FitFile.load(folder.resolve("out"), AnovaFit.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"LOG", "SQRT"})
    void effectsStayOnTheTransformsScaleAndValuesComeBack(Transform transform) throws IOException {
        Trials trials =
                Trials.of(30, 1, Layout.GAPS, (trial, time, error) -> transform.invert(5 + trial.group() + error));
        AnovaFit fit = fit(trials.csv("group"), "--model group --transform " + transform);
        assertEquals(transform, fit.transform());
        assertEquals(
                1,
                StatUtils.mean(
                        fit.effects().contrast("group", "b", "a").pointwise().means()),
                0.15);
        assertEquals(5.5, StatUtils.mean(fit.effects().mean().pointwise().means()), 0.1);
        double middle = transform.invert(5.5);
        assertEquals(middle, StatUtils.mean(Table.find(fit.tables(), "mean").numbers("mean")), 0.1 * middle);
        double[] imputed = Table.find(fit.tables(), "imputed").numbers("mean");
        assertTrue(StatUtils.min(imputed) > transform.invert(4) && StatUtils.max(imputed) < transform.invert(7));
    }

    @Test
    void aValueThatATransformCannotTakeIsNamed() throws IOException {
        Trials trials =
                Trials.of(6, 1, Layout.GRID, (trial, time, error) -> trial.id() == 1 && time == 2 ? -3 : 5 + error);
        run(trials.csv("group"), "--model group --transform log")
                .refused("line 12, column 'value'", "'-3.0'", "--transform sqrt");
    }

    /** The spike of 3 lies within the range of the data, so only the model can find it. */
    @ParameterizedTest
    @CsvSource({"GRID,-9999", "GRID,3", "GAPS,3", "MAPS,9999"})
    void anOutlierIsSetAsideUnlessItIsKept(Layout layout, double spike) throws IOException {
        String clean = Trials.of(
                        10,
                        3,
                        layout,
                        (trial, time, error) -> time + Trials.wave("subject", trial.subject(), time) + error)
                .csv("group", "subject");
        String row = clean.lines()
                .filter(line -> line.startsWith("t7,a,s2,3.0,"))
                .findFirst()
                .orElseThrow();
        int last = row.lastIndexOf(',') + 1;
        double truth = Double.parseDouble(row.substring(last));
        double value = spike == 3 ? truth + spike : spike;
        String data = clean.replace(row, row.substring(0, last) + value);
        String model = "--id id --model group+(1|subject)";

        AnovaFit fit = fit(data, model);
        Table outliers = Table.find(fit.tables(), "outliers");
        assertEquals(List.of("t7"), outliers.texts("id"));
        assertArrayEquals(new double[] {value}, outliers.numbers("value"), 1e-9);
        assertArrayEquals(new double[] {truth}, outliers.numbers("expected"), 0.3);
        assertTrue(fit.summary().warns(WarningCode.OUTLIERS));
        assertEquals(
                Trials.ERROR,
                StatUtils.max(fit.effects().variability("error").pointwise().means()),
                0.1);

        AnovaFit kept = fit(data, model + " --keep-outliers");
        assertEquals(0, Table.find(kept.tables(), "outliers").rows());
        assertTrue(StatUtils.max(kept.effects().variability("error").pointwise().means()) > 0.35);
    }

    /** Two means of 20 curves differ with an SD of √0.1 times the curves' own, which grows a hundredfold. */
    @Test
    void intervalsFollowCurvesThatFanOutUnlessTheModelIsStationary() throws IOException {
        String data = Trials.of(40, 1, Layout.GRID, (trial, time, error) -> Math.pow(100, time / 7) * (1 + error))
                .csv("group");
        AnovaFit fit = fit(data, "--model group");
        Estimates contrast = fit.effects().contrast("group", "a", "b").pointwise();
        for (int time = 0; time < 8; time++) {
            double ratio = contrast.get(time).sd() / (Math.sqrt(0.1) * Trials.ERROR * Math.pow(100, time / 7.0));
            assertTrue(ratio > 0.5 && ratio < 2, ratio + " at time " + time);
        }
        assertEquals(true, fit.summary().settings().get("size_varies"));

        AnovaFit stationary = fit(data, "--model group --stationary --keep-outliers");
        assertEquals(false, stationary.summary().settings().get("size_varies"));
        assertTrue(stationary
                        .effects()
                        .contrast("group", "a", "b")
                        .pointwise()
                        .get(0)
                        .sd()
                > 5 * contrast.get(0).sd());
    }

    @Test
    void twoColumnsNameTheCurvesOfABeforeAndAfterStudy() throws IOException {
        String data = Trials.of(
                        12,
                        2,
                        Layout.GRID,
                        (trial, time, error) ->
                                2 * Trials.wave("subject", trial.subject(), time) + 0.5 * trial.condition() + error)
                .csv("subject", "condition");
        AnovaFit fit =
                fit(data.replaceAll("(?m)^\\w+,", ""), "--id subject --id condition --model condition+(1|subject)");
        assertEquals(
                0.5,
                StatUtils.mean(fit.effects()
                        .contrast("condition", "post", "pre")
                        .pointwise()
                        .means()),
                0.15);
        assertTrue(fit.effects().leastAlpha("condition") < 0.05);

        Outcome.of("predict % --at 2.5 --out %", folder.resolve("out"), folder.resolve("at"))
                .succeeded();
        assertEquals(
                1 + 1 + 2 + 12,
                Files.readAllLines(folder.resolve("at/effects.csv")).size());
        assertFalse(Files.readString(folder.resolve("at/contrasts.csv")).contains("subject"));
    }
}
