package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.curvewise.Table;
import org.curvewise.io.internal.store.StagingFolder;
import org.curvewise.io.internal.store.SummaryJson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultFolderTest {
    @TempDir
    Path root;

    @Test
    void nothingShowsBeforeTheCommit() throws IOException {
        Path out = root.resolve("a/b");
        try (ResultFolder folder = ResultFolder.open(out, false)) {
            folder.write(Samples.fit());
            assertEquals(List.of(StagingFolder.NAME), StagingFolder.names(out));
            assertRefused(() -> ResultFolder.open(out, true), "another run");
        }
        assertEquals(List.of(), StagingFolder.names(root));
    }

    @Test
    void forceReplacesOnlyOurOwnFiles() throws IOException {
        Files.writeString(root.resolve("notes.txt"), "mine");
        Files.writeString(root.resolve("mean.csv"), "my data");
        assertRefused(() -> ResultFolder.open(root, false), "`force`");
        publish("old.csv", "old");
        try (ResultFolder folder = ResultFolder.open(root, true)) {
            folder.write(Samples.fit());
            assertEquals(
                    List.of("mean.csv is an input, or is not as Curvewise wrote it, and is now kept-1-mean.csv"),
                    folder.commit());
        }
        assertEquals(
                List.of(".curvewise", "fit.cw", "kept-1-mean.csv", "mean.csv", "notes.txt", "summary.json"),
                StagingFolder.names(root));
        assertEquals("my data", Files.readString(root.resolve("kept-1-mean.csv")));
        assertEquals(Samples.fit().summary(), FitFile.read(root).summary());
    }

    @Test
    void aFailedWriteLeavesTheEarlierResults() throws IOException {
        publish("a.csv", "old");
        try (ResultFolder folder = ResultFolder.open(root, true)) {
            folder.write("a.csv", out -> out.write('n'));
            ResultFolder.Content full = out -> {
                throw new IOException("No space left on device");
            };
            assertTrue(assertThrows(UncheckedIOException.class, () -> folder.write("b.csv", full))
                    .getMessage()
                    .contains("No space left"));
            assertThrows(IllegalStateException.class, folder::commit);
        }
        assertEquals(List.of(".curvewise", "a.csv"), StagingFolder.names(root));
        assertEquals("old", Files.readString(root.resolve("a.csv")));
    }

    @Test
    void aFailedRenameIsUndone() throws IOException {
        publish("a.csv", "old");
        // The name is legal, but too long once it is given the prefix that moves a user's file aside.
        String name = "z".repeat(255);
        Files.writeString(root.resolve(name), "mine");
        try (ResultFolder folder = ResultFolder.open(root, true)) {
            folder.write("a.csv", out -> out.write('n'));
            folder.write(name, out -> out.write('n'));
            assertThrows(UncheckedIOException.class, folder::commit);
        }
        assertEquals(List.of(".curvewise", "a.csv", name), StagingFolder.names(root));
        assertEquals("old", Files.readString(root.resolve("a.csv")));
    }

    @Test
    void whatAKilledRunLeftIsDiscardedOrFinished() throws IOException {
        Path waiting = root.resolve(StagingFolder.NAME).resolve("new");
        Files.writeString(Files.createDirectories(waiting).resolve("half.csv"), "ha");
        ResultFolder.open(root, false).close();
        assertEquals(List.of(), StagingFolder.names(root));

        publish("a.csv", "old");
        Files.writeString(Files.createDirectories(waiting).resolve("b.csv"), "new");
        Files.writeString(waiting.resolveSibling("manifest"), "b.csv\n");
        Files.createDirectory(waiting.resolveSibling("old"));
        assertRefused(() -> ResultFolder.open(root, false), "`force`");
        assertEquals(List.of(".curvewise", "b.csv"), StagingFolder.names(root));
    }

    @Test
    void namesNeverLeaveTheFolder() throws IOException {
        Path outside = Files.writeString(root.resolve("x"), "mine");
        Path out = Files.createDirectory(root.resolve("out"));
        Files.writeString(out.resolve(".curvewise"), "../x\n" + outside + "\n");
        try (ResultFolder folder = ResultFolder.open(out, true)) {
            assertThrows(IllegalArgumentException.class, () -> folder.write("../x", stream -> stream.write(0)));
            folder.commit();
        }
        assertEquals("mine", Files.readString(outside));
        assertRefused(() -> ResultFolder.open(outside.resolve("out"), true), "a file is in the way", "`folder`");
    }

    @Test
    void textStaysTextAndNumbersStayExact() throws IOException {
        List<String> ids = List.of("=SUM(A1)", "-5", "-1+2", "@a", " +b", "a,\"b\"", "007");
        double[] values = {-1.5, 1e9 + 0.001, 1e-300, Double.NaN, 1e20, 1.0 / 3, -7};
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        CsvOutput.write(Table.named("t", 7).text("id", ids::get).number("=x", row -> values[row]), out);
        assertEquals("""
                id,'=x
                '=SUM(A1),-1.5
                -5,1.000000000001E9
                '-1+2,1.0E-300
                '@a,
                ' +b,1.0E20
                "a,""b""\",0.3333333333333333
                007,-7
                """, out.toString(StandardCharsets.UTF_8));
    }

    @Test
    void theSummaryIsValidJsonWithNoDiagnostics() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        SummaryJson.write(Samples.fit().summary(), out);
        String expected = """
                {"format":1,"method":"smooth","version":"0.1.0","backend":"cpu-vector","seed":-9223372036854775808,\
                "seconds":1.5,"converged":false,"max_rhat":null,"min_ess":null,"chains":4,"warmup":20,"draws":30,\
                "divergences":0,"mse":0.25,\
                "data":{"curves":2},"settings":{"preset":"pa\\"per","periodic":true,"grid":101,"nu":2.5},\
                "warnings":["Zürich"],"warning_codes":["unknown"],\
                "parameters":{"noise":{"mean":1,"sd":0.25,"lower":-0.5,"upper":2,"rhat":null,"ess":400}}}""";
        assertEquals(expected, out.toString(StandardCharsets.UTF_8).replaceAll("\\s", ""));
    }

    private void publish(String name, String text) {
        try (ResultFolder folder = ResultFolder.open(root, true)) {
            folder.write(name, out -> out.write(Samples.utf8(text)));
            folder.commit();
        }
    }
}
