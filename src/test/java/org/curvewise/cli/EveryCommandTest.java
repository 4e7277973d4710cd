package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.Execution;
import org.curvewise.io.DataTable;
import org.curvewise.io.FitFile;
import org.curvewise.io.ReadOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What all fitting commands promise. */
class EveryCommandTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void readsAMessyFileAlikeInAnyLocale(Example example) throws IOException {
        String data = example.data(folder, 1);
        Outcome plain = example.fit(data, folder.resolve("plain"), "").succeeded();
        String messy = "\ufeffResults of 2020\r\n\r\n"
                + data.replace(",", " ; ")
                        .replace('.', ',')
                        .replace("\n", "\r\n")
                        .replace("value", "VALUE")
                        .replace("time", "TIME");
        Path file = Files.writeString(folder.resolve("messy.txt"), messy, StandardCharsets.UTF_16LE);
        Locale locale = Locale.getDefault();
        TimeZone zone = TimeZone.getDefault();
        try {
            for (String language : List.of("de-DE", "tr-TR")) {
                Locale.setDefault(Locale.forLanguageTag(language));
                TimeZone.setDefault(TimeZone.getTimeZone("Pacific/Kiritimati"));
                assertEquals(
                        plain.out(),
                        Outcome.of(example.words("--threads 1"), file, folder.resolve(language))
                                .succeeded()
                                .out());
                assertEquals(Example.tables(folder.resolve("plain")), Example.tables(folder.resolve(language)));
            }
        } finally {
            Locale.setDefault(locale);
            TimeZone.setDefault(zone);
        }
    }

    @ParameterizedTest
    @EnumSource
    void anIdNeverBecomesAFormula(Example example) throws IOException {
        example.fit(example.renamed(example.data(folder, 1), "=SUM(A1)"), folder.resolve("out"), "")
                .succeeded();
        String all = String.join("\n", Example.tables(folder.resolve("out")).values());
        assertTrue(all.contains("'=SUM(A1)"));
        assertFalse(all.replace("'=SUM", "").contains("=SUM") || all.contains("'-"));
    }

    @ParameterizedTest
    @EnumSource
    void aFailureOrForceLosesNothing(Example example) throws IOException {
        String data = example.data(folder, 1);
        Path out = folder.resolve("out");
        example.fit(data, out, "").succeeded();
        Map<String, String> before = Example.tables(out);
        Path own = Files.writeString(out.resolve("notes.txt"), "mine");
        example.fit(data, out, "").refused("--force");
        example.fit(data + "oops,1\n", out, "--force")
                .refused("line " + (data.lines().count() + 1));
        assertEquals(before, Example.tables(out));
        example.fit(data, out, "--force --no-report").succeeded();
        assertEquals("mine", Files.readString(own));
        assertFalse(Files.exists(out.resolve("report.html")) || Files.exists(out.resolve(".curvewise-resume")));
        Outcome.of(example.words(""), folder.resolve("absent.csv"), own.resolve("below"))
                .refused("cannot write results");
    }

    @ParameterizedTest
    @EnumSource
    void aGroupIsTheSameAloneInAnyOrderAndBesideAFailure(Example example) throws IOException {
        String both = example.grouped(folder, "../x", "b");
        List<String> lines = both.lines().toList();
        String alone = lines.get(0) + "\n"
                + lines.stream().filter(line -> line.startsWith("b,")).collect(Collectors.joining("\n"));
        String bad = lines.get(1).replace("../x", "bad").replaceFirst("[^,]*$", "oops\n");
        example.fit(both + bad, folder.resolve("all"), "--by site --save-fits --threads 3")
                .succeeded();
        example.fit(alone, folder.resolve("alone"), "--by site --threads 1").succeeded();
        Map<String, String> all = Example.tables(folder.resolve("all"));
        Map<String, String> own = Example.tables(folder.resolve("alone"));
        assertFalse(own.containsKey("draws.csv"));
        assertTrue(
                all.get("groups.csv").startsWith("group,status,message")
                        && all.get("groups.csv").contains("\nbad,failed,\"line " + (lines.size() + 1)),
                all.get("groups.csv"));
        own.remove("groups.csv");
        own.forEach((name, text) -> assertEquals(
                ownCells(text).toList(),
                ownCells(all.get(name))
                        .filter(line -> !line.startsWith("../x,"))
                        .toList(),
                name));
        assertNotNull(FitFile.read(folder.resolve("all/fit-2.cw")).restore(Execution.defaults()));
        assertFalse(Files.exists(folder.resolve("x")) || Files.exists(folder.resolve("all/fit-3.cw")));
    }

    /** A table's lines, without the two alphas that allow for the other groups. */
    private static Stream<String> ownCells(String table) {
        return table.lines()
                .map(line -> table.contains(",holm_alpha,fdr_alpha\n") ? line.replaceFirst("(,[^,]*){2}$", "") : line);
    }

    @Test
    void groupsWithDifferentDrawsShareOneTable() throws IOException {
        String data = Example.SMOOTH.grouped(folder, "a", "b") + "b,1,9,0.5\n";
        Example.SMOOTH.fit(data, folder.resolve("out"), "--by site --save-fits").succeeded();
        DataTable draws = DataTable.read(folder.resolve("out/draws.csv"), ReadOptions.defaults());
        assertEquals(480, draws.rows());
        assertTrue(draws.column("mean[11]").isMissing(0));
        assertFalse(draws.column("mean[11]").isMissing(479));
    }

    @Test
    void aMistakeInEveryGroupIsAnError() throws IOException {
        Example.SMOOTH
                .fit(Example.SMOOTH.grouped(folder, "a", "b"), folder.resolve("out"), "--by site --value valeu")
                .refused("'value'");
        Example.SMOOTH
                .fit("site,id,time,value\na,1,1,2\na,1,2,3\n", folder.resolve("out"), "--by site")
                .refused("no group could be fitted", "two curves");
        assertFalse(Files.exists(folder.resolve("out")));
    }

    @Test
    void aFitThatCannotFitInTheHeapIsRefused() throws IOException, InterruptedException {
        Path images = Files.writeString(folder.resolve("images.csv"), Example.TRAIN.data(folder, 1));
        Outcome.of("simulate anova --years 2 --out % --force", folder.resolve("simulated"))
                .succeeded();
        for (String words : List.of(
                "smooth examples/chick-weight.csv --grid 2000",
                "surfaces train " + images + " --basis 50x50",
                "anova " + folder.resolve("simulated/data.csv") + " --model rcm",
                "covreg examples/nottingham.csv --time year --factors 100 --chains 256")) {
            Child.finish(Child.of("64m", words + " --out %", folder.resolve("out"))
                            .start())
                    .refused("needs about", "-Xmx");
        }
    }
}
