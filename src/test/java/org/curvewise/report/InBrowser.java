package org.curvewise.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** The base of tests that open reports in a headless browser. */
abstract class InBrowser {
    /** For each figure: the number of its colours, which a blank one lacks, and a hash of its pixels. */
    private static final String PICTURES = """
        return [...document.querySelectorAll('figure canvas')].map(canvas => {
          const image = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
              const pixels = new Uint32Array(image.data.buffer);
              const coloured = pixels.filter(pixel => (pixel & 255) != (pixel >> 16 & 255));
              return [new Set(coloured).size, pixels.reduce((hash, pixel) => hash * 31 + pixel | 0)];
            });""";

    static ChromeDriver browser;

    @TempDir
    static Path downloads;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Tools.require("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--window-size=1200,900");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL", "performance", "ALL"));
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Tools.require("chromedriver").toFile())
                        .build(),
                options);
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.quit();
        }
    }

    static List<String> titles() {
        return browser.findElements(By.cssSelector("figure > div")).stream()
                .map(area -> area.getDomAttribute("aria-label"))
                .toList();
    }

    /** Opens a report, uses every control, and returns its text. */
    static String open(Path results) throws IOException {
        Path report = results.resolve(Report.NAME);
        assertTrue(Files.size(report) < 5_000_000);
        browser.manage().logs().get("performance");
        browser.get(report.toUri().toString());
        for (WebElement control : browser.findElements(By.cssSelector("select:has(option + option), input"))) {
            List<List<Long>> before = pictures();
            control.sendKeys(Keys.END);
            boolean changed = !before.equals(pictures());
            control.sendKeys(Keys.HOME);
            assertTrue(changed || !before.equals(pictures()), control.getText());
        }
        assertEquals(
                List.of(),
                browser.manage().logs().get("browser").getAll().stream()
                        .map(LogEntry::getMessage)
                        .filter(message -> !message.contains("willReadFrequently"))
                        .toList());
        assertEquals(
                List.of(),
                browser.manage().logs().get("performance").getAll().stream()
                        .map(LogEntry::getMessage)
                        .filter(message -> message.contains("\"Network.requestWillBeSent\"")
                                && message.contains("\"documentURL\":\"file:")
                                && !message.contains("\"type\":\"Document\"")
                                && !message.contains("\"url\":\"data:"))
                        .toList());
        assertFalse(pictures().isEmpty());
        assertTrue(pictures().stream().allMatch(picture -> picture.get(0) > 0));
        assertEquals(List.of(), browser.findElements(By.tagName("img")));
        return (String) browser.executeScript("return document.querySelector('main').textContent");
    }

    @SuppressWarnings("unchecked")
    private static List<List<Long>> pictures() {
        return (List<List<Long>>) browser.executeScript("document.querySelectorAll('figure > div').forEach(area =>"
                + " echarts.getInstanceByDom(area).getZr().flush());" + PICTURES);
    }
}
