package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** No run removes its own input, or a file whose content Curvewise did not write. */
class NothingLostTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void aFitIntoTheFolderOfItsSimulationKeepsTheData(Example example) throws IOException {
        String data = example.data(folder, 1);
        Path out = folder.resolve("simulated");
        for (int run = 0; run < 2; run++) {
            Outcome.of(example.words("--force"), out.resolve("data.csv"), out).succeeded();
            assertEquals(data, Files.readString(out.resolve("data.csv")));
        }
        assertFalse(Files.exists(out.resolve("kept-1-summary.json")));
    }

    @Test
    void anInputIsKnownByItsContentEvenOnStandardInput() throws IOException, InterruptedException {
        String data = Example.COMPRESS.data(folder, 1);
        Path out = folder.resolve("simulated");
        Child.finish(Child.of("256m", Example.COMPRESS.words("--force"), "-", out)
                        .redirectInput(out.resolve("data.csv").toFile())
                        .start())
                .succeeded();
        assertEquals(data, Files.readString(out.resolve("data.csv")));
    }

    @Test
    void aPredictionKeepsItsNewDataAndItsFit() throws IOException {
        Path fit = folder.resolve("fit");
        Example.SMOOTH.fit(Example.SMOOTH.data(folder, 1), fit, "").succeeded();
        String data = Example.SMOOTH.data(folder, 2);
        Path out = folder.resolve("simulated");
        Outcome.of("predict % % --out % --force", fit, out.resolve("data.csv"), out)
                .succeeded();
        assertEquals(data, Files.readString(out.resolve("data.csv")));

        Path link = Files.createSymbolicLink(folder.resolve("link.cw"), fit.resolve("fit.cw"));
        Outcome.of("predict % --at 1 --out % --force", link, fit).refused("the folder of the fit");
    }

    @Test
    void anEarlierResultThatIsFittedIsMovedAside() throws IOException {
        Path out = folder.resolve("out");
        Example.SMOOTH.fit(Example.SMOOTH.data(folder, 1), out, "").succeeded();
        String curves = Files.readString(out.resolve("curves.csv"));
        Outcome outcome = Outcome.of(
                        Example.SMOOTH.words("--id id --time time --value mean --force"),
                        out.resolve("curves.csv"),
                        out)
                .succeeded();
        assertEquals(curves, Files.readString(out.resolve("kept-1-curves.csv")));
        assertTrue(outcome.err().contains("kept-1-curves.csv"), outcome.err());
    }

    @Test
    void editedResultsStayAndTheOthersAreReplaced() throws IOException {
        Path out = folder.resolve("out");
        String data = Example.SMOOTH.data(folder, 1);
        Example.SMOOTH.fit(data, out, "--features").succeeded();
        Files.writeString(out.resolve("features.csv"), "mine\n", StandardOpenOption.APPEND);
        Files.writeString(
                out.resolve("mean.csv"),
                Files.readString(out.resolve("mean.csv")).replace("time", "hour"));
        Map<String, String> before = Example.tables(out);
        Example.SMOOTH.fit(data, out, "--force --seed 2").succeeded();
        Map<String, String> after = Example.tables(out);
        assertEquals(before.get("features.csv"), after.get("features.csv"));
        assertEquals(before.get("mean.csv"), after.get("kept-1-mean.csv"));
        assertFalse(after.containsKey("mean_features.csv") || after.containsKey("kept-1-curves.csv"));
    }

    @Test
    void resultsThatWereListedWithoutDigestsAreKept() throws IOException {
        Path out = Files.createDirectory(folder.resolve("out"));
        Files.writeString(out.resolve(".curvewise"), "data.csv\nold.csv\n");
        Files.writeString(out.resolve("old.csv"), "perhaps edited");
        String data = Example.COMPRESS.data(folder, 1);
        Outcome.of(Example.COMPRESS.words("--force"), Files.writeString(out.resolve("data.csv"), data), out)
                .succeeded();
        assertEquals(data, Files.readString(out.resolve("data.csv")));
        assertEquals("perhaps edited", Files.readString(out.resolve("kept-1-old.csv")));
    }

    @Test
    void theCopyOfAnUnfinishedFitsDataIsNoInputForItsReplacement() throws IOException {
        Path out = folder.resolve("out");
        Path copy = Files.createDirectories(out.resolve(".curvewise-resume")).resolve("input");
        Files.writeString(copy, Example.SMOOTH.data(folder, 1));
        Outcome.of(Example.SMOOTH.words("--force"), copy, out).refused("copy it elsewhere");
        assertTrue(Files.exists(copy));
    }

    /** A limit on the size of files fails a write as a full disk does. */
    @Test
    void aDiskThatFillsBeforeAnyCheckpointLeavesAFitToResume() throws IOException, InterruptedException {
        Example.SMOOTH
                .fit(Example.SMOOTH.data(folder, 1), folder.resolve("whole"), "")
                .succeeded();
        Path out = folder.resolve("out");
        ProcessBuilder child = Child.of("256m", Example.SMOOTH.words("--checkpoint-every 1000"), "-", out);
        List<String> limited =
                new ArrayList<>(List.of(Tools.require("bash").toString(), "-c", "ulimit -f 8; exec \"$@\"", "-"));
        limited.addAll(child.command());
        Outcome full = Child.finish(child.command(limited)
                .redirectInput(folder.resolve("whole.csv").toFile())
                .start());
        assertEquals(1, full.status());
        assertTrue(full.err().contains("curvewise resume"), full.err());
        Outcome.of("resume %", out).succeeded();
        assertEquals(Example.tables(folder.resolve("whole")), Example.tables(out));
    }
}
