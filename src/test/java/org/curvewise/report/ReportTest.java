package org.curvewise.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.curvewise.Execution;
import org.curvewise.cli.Example;
import org.curvewise.cli.Outcome;
import org.curvewise.io.FitFile;
import org.curvewise.testing.Trials;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

/** Opens reports in a headless browser. */
@Tag("slow")
class ReportTest extends InBrowser {
    private static final String HOSTILE = "</script><img src=x>";

    /** Each figure whose legend comes near its plot or leaves the figure, or whose plot is squeezed. */
    private static final String CROWDED = """
            return [...document.querySelectorAll('figure > div')].flatMap(area => {
              const chart = echarts.getInstanceByDom(area);
              const legend = chart.getModel().getComponent('legend');
              if (!legend || legend.getData().length === 0) return [];
              const group = chart.getViewOfComponentModel(legend).group;
              const box = group.getBoundingRect().clone();
              box.applyTransform(group.getComputedTransform());
              const plot = chart.getModel().getComponent('grid').coordinateSystem.getRect();
              const overlap = box.y + box.height - plot.y;
              const beyond = legend.subType === 'scroll' ? 0 : box.x + box.width - area.clientWidth;
              const stale = chart.getWidth() !== area.clientWidth || chart.getHeight() !== area.clientHeight;
              return overlap > 0 || beyond > 0 || plot.height < 180 || stale
                  ? [`${area.ariaLabel}: overlap ${overlap}, beyond ${beyond}, plot ${plot.height}, stale ${stale}`]
                  : [];
            });""";

    @ParameterizedTest
    @EnumSource
    void everyFitIsDrawnAndItsLabelsStayText(Example example) throws IOException {
        String data = example.renamed(example.data(folder, 1), HOSTILE).replace(",r1,", "," + HOSTILE + ",");
        example.fit(data, folder.resolve("out"), "").succeeded();
        assertTrue(open(folder.resolve("out")).contains(HOSTILE));
        assertLegendsAreClearAt(380);
    }

    @ParameterizedTest
    @CsvSource({
        "--warmup 60, does not predict held-out rows clearly better than a constant one: its gain",
        "--warmup 10 --constant, observations. The covariance matrix was held constant.",
        "--warmup 10 --preset paper, observations."
    })
    void covregSaysWhetherTheCovarianceChangesIfThatWasChecked(String options, String words) throws IOException {
        StringBuilder data = new StringBuilder("time,a,b");
        Random random = new Random(1);
        for (int time = 0; time < 24; time++) {
            data.append("\n" + time + "," + random.nextGaussian() + "," + random.nextGaussian());
        }
        Outcome.of(
                        "covreg % --chains 1 --draws 20 --out % " + options,
                        Files.writeString(folder.resolve("in.csv"), data),
                        folder.resolve("out"))
                .succeeded();
        open(folder.resolve("out"));
        String lead = browser.findElement(By.cssSelector("h1 + p")).getText();
        assertTrue(lead.contains(words), lead);
        assertEquals(words.contains("held-out"), lead.contains("held-out"), lead);
    }

    @Test
    void anOutlierIsMarkedAndListedAndTransformedPlotsSaySo() throws IOException {
        String data = Example.growth(1, "9999999").replace("c2,", HOSTILE + ",").replaceAll(",(\\d),", ",2020-03-1$1,");
        Example.SMOOTH
                .fit(data, folder.resolve("out"), "--transform log --derivatives --features")
                .succeeded();
        open(folder.resolve("out"));
        browser.navigate().refresh();
        assertEquals(
                List.of(HOSTILE, "2020-03-15", "9999999"),
                browser.findElements(By.tagName("td")).stream()
                        .limit(3)
                        .map(WebElement::getText)
                        .toList());
        assertEquals(
                List.of(
                        "Curve " + HOSTILE,
                        "All curves",
                        "Mean curve",
                        "Correlation (log scale)",
                        "First derivative of curve c0",
                        "First derivative of the mean",
                        "Area under the curve",
                        "SD of the noise (log scale)",
                        "Component 1 (log scale)",
                        "Variance explained (log scale)",
                        "Coverage by time",
                        "Coverage by level",
                        "Residuals against time (log scale)",
                        "Residuals against level (log scale)",
                        "Normal quantile plot (log scale)"),
                titles().subList(0, 15));
        assertEquals(List.of("9999999", 9L, true), browser.executeScript("""
                        const chart = echarts.getInstanceByDom(document.querySelector('figure div'));
                        const data = name => chart.getOption().series.find(series => series.name === name).data;
                        return [data('set aside')[0].label.formatter, data('observed').length,
                                chart.convertFromPixel({yAxisIndex: 0}, 0) < 50];"""));
    }

    @Test
    void curvesByFactorWithDatesCarryTheUsersNames() throws IOException {
        StringBuilder data = new StringBuilder("plot,soil,day,height (cm)");
        Random random = new Random(1);
        for (int i = 0; i < 72; i++) {
            data.append("\n" + i / 8 + "," + "abc".charAt(i / 24) + ","
                    + LocalDate.of(2020, 3, 1).plusWeeks(i % 8) + "," + (i % 8 * (1 + i / 24) + random.nextGaussian()));
        }
        Outcome.of(
                        "anova % --model soil --draws 50 --out %",
                        Files.writeString(folder.resolve("in.csv"), data), folder.resolve("out"))
                .succeeded();
        assertTrue(open(folder.resolve("out")).contains("did not converge"));
        assertEquals(List.of("day", "time", "height (cm)"), browser.executeScript("""
                        const options = echarts.getInstanceByDom(document.querySelector('figure div')).getOption();
                        return [options.xAxis[0].name, options.xAxis[0].type, options.yAxis[0].name];"""));
    }

    /** Fits subjects on the log scale, with one outlier, and opens the report. */
    private String openAnova(int subjects, Trials.Layout layout, String model) throws IOException {
        String data = Trials.of(
                        subjects,
                        2,
                        layout,
                        (trial, time, error) -> Math.exp(3 + Trials.wave("subject", trial.subject(), time) + error))
                .csv("group", "subject", "speed")
                .replaceFirst("(?m)^(t4,.*,3\\.0,(0,)?)[^,\n]*$", "$19999999");
        Outcome.of(
                        "anova % --model % --id id --transform log --chains 2 --warmup 10 --draws 20 --out %",
                        Files.writeString(folder.resolve("in.csv"), data), model, folder.resolve("out"))
                .succeeded();
        return open(folder.resolve("out"));
    }

    @Test
    void manyRandomLevelsAreThinnedAndLeaveRoomForTheRest() throws IOException {
        String text = openAnova(600, Trials.Layout.GRID, "group + slope(speed) + (1|subject)");
        assertTrue(text.contains("Of the 600 levels of subject, 50 are shown"), text);
        assertTrue(
                text.contains("subjectrandom600") && text.contains("groupa − b") && text.contains("t439999999"), text);
        assertEquals(
                List.of(
                        "Curves by group",
                        "Means by group, with 95% pointwise intervals",
                        "group: a",
                        "All effects of group",
                        "group: a − b",
                        "All contrasts of group",
                        "Slope on speed",
                        "Levels of subject",
                        "SD of group",
                        "All SDs",
                        "P(group > slope(speed))",
                        "Grand mean, in the data's units",
                        "Coverage by time"),
                titles().subList(0, 13));
        assertEquals(
                List.of("value (log scale)", "value (log scale) per unit of speed", 51L, 4L, "value", true),
                browser.executeScript("""
                        const all = [...document.querySelectorAll('figure > div')]
                            .slice(2).map(area => echarts.getInstanceByDom(area).getOption());
                        return [all[0].yAxis[0].name, all[4].yAxis[0].name, all[5].series.length, all[7].series.length,
                                all[9].yAxis[0].name, all[9].series.at(-1).data[0][1] > 15];"""));
    }

    @Test
    void slopesByLevelAreInTheirCovariatesUnitsAndAreNoInteractions() throws IOException {
        String text = openAnova(12, Trials.Layout.GRID, "group + group:slope(speed) + (0+speed|subject)");
        assertTrue(text.contains("group:slope(speed)a − b"), text);
        assertFalse(text.contains("interaction"), text);
        String yAxis = """
                const area = document.querySelectorAll('figure > div')[arguments[0]];
                return echarts.getInstanceByDom(area).getOption().yAxis[0].name;""";
        for (String title : List.of("group:slope(speed): a", "Levels of subject:slope(speed)")) {
            Object axis = browser.executeScript(yAxis, titles().indexOf(title));
            assertEquals("value (log scale) per unit of speed", axis, title);
        }
    }

    @Test
    void mapsHaveSlopesRandomLevelsOutliersAndChecksAlongX() throws IOException {
        assertTrue(
                openAnova(8, Trials.Layout.MAPS, "slope(speed) + (1|subject)").contains("t4309999999"));
        assertTrue(titles().containsAll(List.of("Slope on speed", "subject: s0", "Coverage by x")), titles()::toString);
    }

    @Test
    void theGrandMeanAloneHasAReport() throws IOException {
        assertFalse(openAnova(8, Trials.Layout.GRID, "1").contains("Least α"));
        assertTrue(titles().contains("Grand mean, in the data's units"));
    }

    @Test
    void anAnovaThatAnEarlierReleaseSavedHasAReportWithoutChecks() throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve(Report.NAME))) {
            Report.write(
                    FitFile.read(Path.of("src/test/resources/saved/format-1/anova"))
                            .restore(Execution.defaults()),
                    new Captions("x", "y", "value"),
                    out);
        }
        String text = open(folder);
        assertTrue(text.contains("Least α") && !text.contains("Checks of the intervals"), text);
    }

    @Test
    void predictionsHaveAConfusionMatrixThatCanBeSaved() throws IOException, InterruptedException {
        Example.TRAIN
                .fit(Example.TRAIN.data(folder, 1), folder.resolve("fit"), "")
                .succeeded();
        Outcome.of("predict % % --out %", folder.resolve("fit"), folder.resolve("fit.csv"), folder.resolve("out"))
                .succeeded();
        assertTrue(open(folder.resolve("out")).contains("Confusion matrix"));
        browser.findElement(By.tagName("button")).click();
        File image = downloads.resolve("Labels-against-predicted-classes.png").toFile();
        for (int waited = 0; waited < 300 && image.length() == 0; waited++) {
            Thread.sleep(100);
        }
        assertEquals("PNG", new String(Files.readAllBytes(image.toPath()), 1, 3, StandardCharsets.US_ASCII));
    }

    @Test
    void groupsAreListedWithFailuresFirst() throws IOException {
        Example.SMOOTH
                .fit(
                        Example.SMOOTH.grouped(folder, "a", "b") + HOSTILE + ",1,1,1\n",
                        folder.resolve("out"),
                        "--by site")
                .succeeded();
        open(folder.resolve("out"));
        assertEquals(HOSTILE, browser.findElement(By.tagName("td")).getText());
    }

    @ParameterizedTest
    @CsvSource({"7, dose ", "3, a level with a name that is a good deal longer than a narrow figure is wide ", "22, v"})
    void legendsOfManyOrLongNamesStayOffThePlot(int levels, String prefix) throws IOException {
        StringBuilder data = new StringBuilder("id,treatment,time,value");
        Random random = new Random(1);
        for (int i = 0; i < 8 * levels; i++) {
            data.append("\n" + i / 4 + "," + prefix + i / 8 + "," + i % 4 + "," + random.nextGaussian());
        }
        Outcome.of(
                        "anova % --model treatment --warmup 10 --draws 20 --out %",
                        Files.writeString(folder.resolve("in.csv"), data), folder.resolve("out"))
                .succeeded();
        browser.get(folder.resolve("out").resolve(Report.NAME).toUri().toString());
        assertLegendsAreClearAt(1100, 380, 700, 1600);
    }

    /** Resizes the open page to each width in turn. */
    private static void assertLegendsAreClearAt(int... widths) {
        try {
            for (int width : widths) {
                browser.executeCdpCommand(
                        "Emulation.setDeviceMetricsOverride",
                        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
                // The page hears of its new size before the next frame.
                browser.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
                assertEquals((long) width, browser.executeScript("return innerWidth"));
                assertEquals(List.of(), browser.executeScript(CROWDED), "at " + width + " pixels");
            }
        } finally {
            browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }
}
