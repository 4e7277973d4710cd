package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.curvewise.testing.Trials;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class ResumeTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"SMOOTH", "ANOVA", "COVREG", "CLUSTER", "TRAIN"})
    void aKilledFitEndsAsAnUnbrokenOneDoes(Example example) throws IOException, InterruptedException {
        Outcome unbroken = example.fit(example.data(folder, 1), folder.resolve("whole"), "")
                .succeeded();
        Path out = folder.resolve("out");
        Child.killAfterProgress(
                Child.of("1g", example.words("--checkpoint-every 0"), "-", out)
                        .redirectInput(folder.resolve("whole.csv").toFile()),
                out,
                example.ordinal() % 2 == 0);
        example.fit("", out, "").refused("curvewise resume");
        assertEquals(unbroken.out(), Outcome.of("resume %", out).succeeded().out());
        assertEquals(Example.tables(folder.resolve("whole")), Example.tables(out));
        assertTrue(Outcome.of("resume %", out).succeeded().err().contains("already finished"));
    }

    @Test
    void aTransformOutliersDerivativesAndFeaturesSurviveAKill() throws IOException, InterruptedException {
        String options = "--transform log --derivatives --features";
        Outcome unbroken = Example.SMOOTH
                .fit(Example.growth(1, "9999999"), folder.resolve("whole"), options)
                .succeeded();
        Path out = folder.resolve("out");
        Child.killAfterProgress(
                Child.of(
                        "1g",
                        Example.SMOOTH.words(options + " --checkpoint-every 0"),
                        folder.resolve("whole.csv"),
                        out),
                out,
                true);
        assertEquals(unbroken.out(), Outcome.of("resume %", out).succeeded().out());
        assertEquals(Example.tables(folder.resolve("whole")), Example.tables(out));
        assertTrue(Example.tables(out).get("outliers.csv").contains("9999999")
                && Files.exists(out.resolve("features.csv")));
    }

    @Test
    void randomTermsATransformAndOutliersSurviveAKill() throws IOException, InterruptedException {
        Trials trials = Trials.of(
                8,
                3,
                Trials.Layout.GRID,
                (trial, time, error) -> trial.id() == 4 && time == 3
                        ? 9999999
                        : Math.exp(Trials.wave("subject", trial.subject(), time) + error));
        Path file = Files.writeString(folder.resolve("data.csv"), trials.csv("group", "subject"));
        String words = "anova % --model group+(1|subject) --id id --transform log --warmup 30 --draws 60 --out %";
        Outcome unbroken = Outcome.of(words, file, folder.resolve("whole")).succeeded();
        Path out = folder.resolve("out");
        Child.killAfterProgress(Child.of("1g", words + " --checkpoint-every 0", file, out), out, true);
        assertEquals(unbroken.out(), Outcome.of("resume %", out).succeeded().out());
        assertEquals(Example.tables(folder.resolve("whole")), Example.tables(out));
        assertTrue(Example.tables(out).get("outliers.csv").contains("9999999"));
    }

    @Test
    void groupsGoOnAfterATornRecordButNotOnChangedData() throws IOException, InterruptedException {
        String data = Example.SMOOTH.grouped(folder, "a", "b", "c", "d", "e", "f", "g", "h");
        Example.SMOOTH.fit(data, folder.resolve("whole"), "--by site").succeeded();
        Path file = folder.resolve("whole.csv");
        Path out = folder.resolve("out");
        Child.killAfterProgress(Child.of("1g", Example.SMOOTH.words("--by site --threads 1"), file, out), out, true);
        Files.write(
                out.resolve(".curvewise-resume/progress"),
                new byte[] {0, 0, 0, 2, 1, 2, 3, 4, 5, 6, 7},
                StandardOpenOption.APPEND);
        try (GroupJournal journal = new GroupJournal(out.resolve(".curvewise-resume"), 8, false)) {
            assertTrue(journal.has(0) && !journal.has(7));
        }
        Files.writeString(file, data + "\n");
        Outcome.of("resume %", out).refused("has changed");
        Files.writeString(file, data);
        Outcome.of("resume %", out).succeeded();
        assertEquals(Example.tables(folder.resolve("whole")), Example.tables(out));
    }

    @Test
    void anEmptyFolderHasNothingToResume() {
        Outcome.of("resume %", folder).refused("no unfinished fit");
    }
}
