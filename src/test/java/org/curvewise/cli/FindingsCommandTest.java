package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.curvewise.anova.Alphas;
import org.curvewise.testing.Plate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The options and files that take anova from a fit to its findings. */
class FindingsCommandTest {
    private static final String QUESTIONS =
            "--control dose=none --contrast dose[low=1/2,high=1/2,none=-1] --window 12,16 --features";

    @TempDir
    Path folder;

    private Path data;

    @BeforeEach
    void writeData() throws IOException {
        data = Files.writeString(folder.resolve("plate.csv"), Plate.of(2).csv());
    }

    private Outcome run(String options, String out) {
        return Outcome.of(
                "anova % --transform log --warmup 50 --draws 100 --chains 2 --no-report --out % " + options,
                data,
                folder.resolve(out));
    }

    @Test
    void questionsMayBeAskedOfASavedFitWithTheSameAnswers() throws IOException {
        Outcome asked = run("--model strain*dose " + QUESTIONS, "asked").succeeded();
        assertTrue(asked.out().contains("finding: dose: "), asked.out());
        Map<String, String> headers = Map.of(
                "means", "term,level,time,mean",
                "simple", "term,within,level,other,time,mean",
                "findings", "term,level,other,from,to,mean,sd,lower,upper,alpha",
                "ratios", "term,within,level,other,time,mean",
                "window", "term,within,level,other,from,to,mean",
                "features", "term,level,feature,mean",
                "feature_contrasts", "term,within,level,other,feature,mean");
        Outcome.assertHeaders(folder.resolve("asked"), headers);
        run("--model strain*dose", "plain").succeeded();
        Outcome.of("predict % --out % " + QUESTIONS, folder.resolve("plain"), folder.resolve("later"))
                .succeeded();
        for (String table : List.of("simple.csv", "window.csv", "feature_contrasts.csv")) {
            assertEquals(
                    Files.readString(folder.resolve("asked").resolve(table)),
                    Files.readString(folder.resolve("later").resolve(table)),
                    table);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--control dose=some|some",
                "--control sex=male|sex",
                "--control dose=low --control dose=none|twice",
                "--contrast dose[low=1,none=-2]|zero",
                "--contrast dose[low=x]|x",
                "--window 16,12|window",
                "--window 40,50|window"
            })
    void aQuestionWithoutAnAnswerIsRefused(String option, String part) {
        run("--model dose " + option, "out").refused(part);
    }

    @Test
    void groupsGetAlphasThatAllowForTheirNumber() throws IOException {
        run("--model dose --by strain", "out").succeeded();
        List<String> lines = Files.readAllLines(folder.resolve("out/terms.csv"));
        List<String> header = List.of(lines.get(0).split(","));
        double[][] alphas = List.of("alpha", "holm_alpha", "fdr_alpha").stream()
                .map(column -> lines.stream()
                        .filter(line -> line.contains(",dose,"))
                        .mapToDouble(line -> Double.parseDouble(line.split(",")[header.indexOf(column)]))
                        .toArray())
                .toArray(double[][]::new);
        assertEquals(2, alphas[0].length);
        assertArrayEquals(Alphas.holm(alphas[0]), alphas[1], 1e-6);
        assertArrayEquals(Alphas.falseDiscoveryRates(alphas[0]), alphas[2], 1e-6);
        assertEquals(2 * alphas[0][1], alphas[1][1], 1e-6);
    }
}
