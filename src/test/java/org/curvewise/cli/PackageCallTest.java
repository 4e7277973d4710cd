package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.io.DataTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackageCallTest {
    private static final List<String> LABELS = List.of("=a", "'=a", " e\u0301 ", "NA", "a\r\nb", "# x");

    @TempDir
    Path folder;

    private final CountDownLatch abandoned = new CountDownLatch(1);

    private Outcome call(String... words) {
        String request = Stream.of(words)
                .map(word -> '"' + new String(JsonStringEncoder.getInstance().quoteAsString(word)) + '"')
                .collect(Collectors.joining(",", "[", "]\n"));
        StringWriter err = new StringWriter();
        int status = PackageCall.run(
                new ByteArrayInputStream(request.getBytes(StandardCharsets.UTF_8)),
                new PrintWriter(err),
                abandoned::countDown);
        return new Outcome(status, "", err.toString());
    }

    private Path table() throws IOException {
        StringBuilder text = new StringBuilder("#curvewise-table-1 {}\n--force,t,v\n");
        for (int row = 0; row < 6 * LABELS.size(); row++) {
            text.append("\"" + LABELS.get(row / 6) + "\"," + (20200101 + row % 6) + "," + Math.sin(row * row) + "\n");
        }
        return Files.writeString(folder.resolve("table"), text);
    }

    private Outcome smooth(String more) throws IOException {
        String out = "--out=" + folder.resolve("out");
        return call("smooth", table().toString(), "--id=--force", "--time=t", "--value=v", "--draws=20", out, more);
    }

    @Test
    void aPackagesTableIsReadAsItWasWritten() throws IOException {
        DataTable table = DataTable.read(table());
        assertEquals(LABELS, table.column("--force").labels().levels());
        assertEquals(20200101, table.column("t").time(0));
        assertEquals(1, table.line(0));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "zone": "Europe/Paris"    | 1
            "zone":"UTC","local":true | 1
            "zone": "UTC"             | 0
            """)
    void aTimeZoneIsNoted(String keys, int notes) throws IOException {
        String types = "{\"columns\": {\"t\": {\"type\": \"datetime\", " + keys + "}}}";
        Path file =
                Files.writeString(folder.resolve("zoned"), "#curvewise-table-1 " + types + "\nt\n2024-03-01T10:00\n");
        assertEquals(notes, DataTable.read(file).notes().size());
    }

    @Test
    void textThatCouldBeTwoNumbersIsStillRefused() throws IOException {
        Path file =
                Files.writeString(folder.resolve("text"), "#curvewise-table-1 {}\na,b,c\n1.234,\"1,234\",\"0,5\"\n");
        DataTable table = DataTable.read(file);
        assertEquals(1.234, table.column("a").number(0));
        assertThrows(InputException.class, () -> table.column("b").number(0));
        assertEquals(0.5, table.column("c").number(0));
    }

    @Test
    void aFitSendsEventsKeepsItsTableAndNoticesThatItsCallerHasGone() throws Exception {
        String events = smooth("--no-report").succeeded().err();
        assertTrue(events.lines().allMatch(line -> line.startsWith("{\"event\":\"")), events);
        assertTrue(events.contains("\"progress\",\"stage\":\"sampling\""), events);
        assertTrue(events.contains("\"warning\""), events);
        assertTrue(events.strip().endsWith("{\"event\":\"done\",\"status\":0}"), events);
        assertEquals(-1, Files.mismatch(table(), folder.resolve("out/input.table")));
        String scores = Files.readString(folder.resolve("out/scores.csv"));
        assertTrue(scores.contains("\n'=a,1,") && scores.contains("\n''=a,1,"), scores);
        assertTrue(abandoned.await(10, TimeUnit.SECONDS));
    }

    @Test
    void anErrorIsOneEventInAscii() throws IOException {
        smooth("--by=\u00e9t\u00e9").refused("{\"event\":\"error\",\"text\":\"there is no column '\\u00e9t\\u00e9'");
        Outcome usage = smooth("--grid=x");
        usage.refused("\"error\"", "--grid");
        assertFalse(usage.err().contains("--help"), usage.err());
    }

    @Test
    void anEmptyRequestListsEveryCommandWithItsOptions() {
        String events = call().succeeded().err();
        assertTrue(events.lines().anyMatch(line -> line.contains("\"surfaces train\"") && line.contains("--basis")));
        assertFalse(events.contains("--help"), events);
    }
}
