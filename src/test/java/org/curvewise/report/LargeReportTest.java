package org.curvewise.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.cli.Outcome;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** The reports of fits under Vecchia's approximation. */
@Tag("slow")
class LargeReportTest extends InBrowser {
    private static final int COLUMNS = 65;
    private static final int POINTS = 40 * COLUMNS;

    private final Random random = new Random(1);

    private String report(String header, int rows, IntFunction<String> row, String options) throws IOException {
        return open(fit(header, rows, row, options));
    }

    private Path fit(String header, int rows, IntFunction<String> row, String options) throws IOException {
        String data = IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n", header + "\n", ""));
        Outcome.of(
                        "anova % --path vecchia --neighbours 5 --stationary --chains 1 --draws 20 --out % " + options,
                        Files.writeString(folder.resolve("in.csv"), data),
                        folder.resolve("out"))
                .succeeded();
        return folder.resolve("out");
    }

    private static String place(int point) {
        return point % COLUMNS + "," + point % POINTS / COLUMNS;
    }

    private String noisy(double value, boolean gap) {
        return "," + (gap ? "" : value + 0.1 * random.nextGaussian());
    }

    private static int rounded(Object number) {
        return Math.round(((Number) number).floatValue());
    }

    /** The first line of the tooltip when the mouse is at a place in one of the figures. */
    private static String hover(int figure, double x, double y) {
        WebElement area = browser.findElements(By.cssSelector("figure > div")).get(figure);
        List<?> offset = (List<?>) browser.executeScript("""
                const [area, x, y] = arguments;
                area.scrollIntoView({block: 'center'});
                const pixel = echarts.getInstanceByDom(area).convertToPixel('grid', [x, y]);
                return [pixel[0] - area.clientWidth / 2, pixel[1] - area.clientHeight / 2];""", area, x, y);
        new Actions(browser)
                .moveToElement(area, rounded(offset.get(0)), rounded(offset.get(1)))
                .perform();
        return (String) browser.executeScript("""
                const chart = echarts.getInstanceByDom(arguments[0]);
                const view = chart.getViewOfComponentModel(chart.getModel().getComponent('tooltip'));
                return view._tooltipContent.el.style.text.split('\\n')[0];""", area);
    }

    @Test
    void oneMapIsShownWithItsGapsAndFilled() throws IOException {
        String text = report(
                "x,y,value",
                POINTS,
                i -> place(i) + noisy(i % COLUMNS + 2.0 * Math.floorDiv(i, COLUMNS), i % COLUMNS / 5 == 2 && i > 2000),
                "--model 1 --x x --y y");
        assertEquals(List.of("Observed", "Filled", "Posterior SD"), titles().subList(0, 3));
        for (String words : List.of("white noise", "Vecchia's approximation", "no warm-up", "65 by 40 cells")) {
            assertTrue(text.contains(words), words);
        }
        assertFalse(text.contains("grand mean") || text.contains("smooth function"), text);
        assertEquals(60, Double.parseDouble(hover(0, 50, 5)), 0.4);
        assertEquals("no value", hover(0, 12, 35));
        assertEquals(82, Double.parseDouble(hover(1, 12, 35)), 0.4);
    }

    @ParameterizedTest
    @ValueSource(ints = {200, POINTS})
    void oneMapOfScatteredLongitudesAndLatitudesIsDrawn(int points) throws IOException {
        String text = report(
                "lon,lat,value",
                points,
                i -> {
                    double lon = 40 * random.nextDouble();
                    return lon + "," + (30 + 30 * random.nextDouble()) + noisy(Math.sin(lon / 5), i % 9 == 0);
                },
                "--model 1 --x lon --y lat --lonlat");
        assertEquals(points == POINTS, text.contains("shows the nearest"));
        assertEquals("Filled", titles().get(1));
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 2 * POINTS})
    void oneCurveIsShownWithItsGapsAndFilled(int points) throws IOException {
        String text = report(
                "time,value", points, i -> i + noisy(Math.sin(20.0 * i / points), 20 * i / points == 7), "--model 1");
        assertEquals(points > POINTS, text.contains("1,200 stretches"));
        assertEquals(List.of("Observed", "Filled", "Posterior SD"), titles().subList(0, 3));
    }

    @Test
    void longCurvesAreMarkedAndAnInteractionsPairsAreNotCalledCells() throws IOException {
        String text = report(
                "id,a,b,time,value",
                8 * POINTS,
                i -> {
                    int curve = i / POINTS;
                    double peak = curve % 2 * 5 * Math.exp(-Math.pow((i % POINTS - 1000) / 100.0, 2));
                    return curve + ",a" + curve % 2 + ",b" + curve / 4 + "," + i % POINTS + noisy(peak, false);
                },
                "--model a*b");
        assertTrue(text.contains("interaction effect of a0:b0 − that of a1:b1"), text);
        assertEquals(true, browser.executeScript("""
                const effect = document.querySelectorAll('figure > div')[2];
                const series = echarts.getInstanceByDom(effect).getOption().series;
                const times = series.find(each => each.name === 'excludes 0').data.map(([time]) => time);
                return times.some(time => Math.abs(time - 1000) < 3) && times.length < 1000;"""));
    }

    @Test
    void manyMaskedMapsAreMarkedAndStayUnderTenMegabytes() throws IOException {
        Path results = fit(
                "id,kind,x,y,value",
                48 * POINTS,
                i -> {
                    int map = i / POINTS;
                    double effect = map < 2 ? 5 * Math.exp(-Math.pow((i % COLUMNS - 50) / 5.0, 2)) : 0;
                    return map + ",k" + (10 + map / 2) + "," + place(i) + noisy(effect, i % COLUMNS < 3);
                },
                "--model kind --x x --y y");
        assertTrue(Files.size(results.resolve(Report.NAME)) < 10_000_000);
        browser.get(results.resolve(Report.NAME).toUri().toString());
        String text = (String) browser.executeScript("return document.querySelector('main').textContent");
        assertTrue(text.matches("(?s).*There is room for \\d+ of 276.*"), text);
        assertEquals("no value", hover(1, 1, 20));
        assertEquals(5, Double.parseDouble(hover(0, 50, 20)), 0.3);
        assertEquals(4.8, Double.parseDouble(hover(1, 50, 20)), 0.3);
        assertEquals(true, browser.executeScript("""
                const effect = document.querySelectorAll('figure > div')[1];
                const dots = echarts.getInstanceByDom(effect).getOption().series[1].data;
                return dots.length > 50 && dots.filter(([x]) => x > 35).length > 0.95 * dots.length;"""));
        browser.findElement(By.tagName("select")).sendKeys(Keys.END);
        assertEquals(0, Double.parseDouble(hover(0, 2, 20)), 1);
    }
}
