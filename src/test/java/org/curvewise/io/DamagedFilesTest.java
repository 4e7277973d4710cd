package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.junit.jupiter.api.Tag;

/**
 * A valid file that has been damaged gives a result or a clear refusal, within a cap on time and memory. Where the
 * format has checksums, the only result allowed is the right one.
 */
@PropertyDefaults(tries = 500, shrinking = ShrinkingMode.OFF)
@Tag("slow")
class DamagedFilesTest {
    private static final Duration MOST_TIME = Duration.ofSeconds(20);

    /** Counts all that is allocated, and so catches a reader that fills the heap and then refuses politely. */
    private static final long MOST_BYTES = 200L << 20;

    private static final Execution ONE_THREAD = new Execution(BackendChoice.CPU, 0, 1, Progress.NONE);
    private static final Path FITS = Path.of("src/test/resources/released/0.1.0/saved");
    private static final List<String> FIT_NAMES =
            List.of("smooth", "irregular", "anova", "maps", "covreg", "compress", "cluster", "train");

    private static final List<String> TABLES = List.of(
            "id,time,value\na,1,0.5\na,2,NA\na,3,0.7\n\"b, c\",1,1.5\n\"b, c\",2,1e-3\n\"b, c\",3,-2\n",
            "# Growth\r\nid;day1;day2;day3\r\na;0,5;1.234,5;2\r\nb;3;;4,25\r\n",
            "date\tnorth\tsouth\n2024-03-01 06:00\t1\t2\n2024-03-02 06:00\t3\t4\n2024-03-13 06:30\t5\t6\n",
            "Reader,One\nMode,Absorbance\n\nTime,Temp. [°C],A1,A2,B1\n0:00:00,37,0.1,0.2,0.3\n"
                    + "0:30:00,37.1,0.2,0.3,0.4\n26:30:00,37,0.5,0.6,0.7\n\nEnd Time,12:00\n",
            "Cycle Nr.,1,2,3\nTime [s],0,600,1200\nA1,0.1,0.2,0.3\nA2,0.2,0.3,0.4\n",
            "id,x,y,value\na,0,0,1\na,0,1,2\na,1,0,3\nb,0,0,4\nb,1,1,\n");

    private static final Map<String, String> BOOK = Workbooks.parts(
            "[h]:mm:ss",
            "<c r='B2' s='1'><v>1.25</v></c>",
            "<c t='d'><v>2024-03-01T06:00:00</v></c>",
            "<c t='str'><f>A1</f><v></v></c>",
            "<c r='B5' t='inlineStr'><is><r><t>text</t></r></is></c>",
            "<c t='e'><v>#N/A</v></c>",
            "<c s='0' t='n'><f>A1</f><v>0.5</v></c>");

    @Property(seed = "1")
    void textWithDamagedBytes(@ForAll long seed) {
        Damage damage = new Damage(seed);
        readEveryWay(damage.toBytes(Samples.utf8(damage.oneOf(TABLES))));
    }

    @Property(seed = "2")
    void textWithOddCells(@ForAll long seed) {
        Damage damage = new Damage(seed);
        readEveryWay(Samples.utf8(damage.toWords(damage.oneOf(TABLES))));
    }

    @Property(seed = "3")
    void aDamagedGzipFileIsReadRightlyOrRefused(@ForAll long seed) throws IOException {
        assertRightOrRefused(Samples.gzip(Samples.utf8(TABLES.get(0))), new Damage(seed));
    }

    @Property(seed = "4")
    void aDamagedWorkbookIsReadRightlyOrRefused(@ForAll long seed, @ForAll boolean compressed) {
        assertRightOrRefused(Workbooks.zip(Workbooks.encode(BOOK), compressed), new Damage(seed));
    }

    @Property(seed = "5")
    void aWorkbookWithADamagedPart(@ForAll long seed, @ForAll boolean inWords) {
        Damage damage = new Damage(seed);
        Map<String, byte[]> parts = Workbooks.encode(BOOK);
        String part = damage.oneOf(List.of(Workbooks.SHEET, damage.oneOf(List.copyOf(BOOK.keySet()))));
        parts.put(part, inWords ? Samples.utf8(damage.toWords(BOOK.get(part))) : damage.toBytes(parts.get(part)));
        readEveryWay(Workbooks.zip(parts, true));
    }

    @Property(seed = "6", tries = 300)
    void aDamagedSavedFitIsReadRightlyOrRefused(@ForAll long seed) throws IOException {
        Damage damage = new Damage(seed);
        Path whole = FITS.resolve(damage.oneOf(FIT_NAMES)).resolve(FitFile.NAME);
        Path file = Files.write(Files.createTempFile("damaged", ".cw"), damage.toBytes(Files.readAllBytes(whole)));
        try {
            if (resultOf(() -> FitFile.read(file)).isPresent()) {
                assertEquals(-1, Files.mismatch(whole, file));
            }
        } finally {
            Files.delete(file);
        }
    }

    /** As from a faulty program, which would write a valid checksum. */
    @Property(seed = "7")
    void aSavedFitWithADamagedArrayIsRestoredOrRefused(@ForAll long seed) {
        Damage damage = new Damage(seed);
        SavedFit whole = FitFile.read(FITS.resolve(damage.oneOf(FIT_NAMES)));
        SavedFit damaged = new SavedFit(whole.summary(), damage.toArrays(whole.state()));
        resultOf(() -> damaged.restore(ONE_THREAD)).ifPresent(fit -> assertEquals(whole.summary(), fit.summary()));
    }

    @Example
    void savedDataAreNeverPaddedToADamagedLength() {
        for (String name : List.of("smooth", "cluster")) {
            SavedFit saved = FitFile.read(FITS.resolve(name));
            saved.state().ints("data.lengths")[0] = 100_000_000;
            Samples.assertRefused(() -> saved.restore(ONE_THREAD), "damaged", "wrong length");
        }
    }

    private static void assertRightOrRefused(byte[] whole, Damage damage) {
        byte[] damaged = damage.toBytes(whole);
        resultOf(() -> Samples.table(damaged, ReadOptions.defaults()))
                // Without its first bytes, the file is taken for text.
                .filter(table -> damaged[0] == whole[0] && damaged.length > 3 && damaged[1] == whole[1])
                // A workbook whose styles have lost their name is like one that never had them.
                .filter(table -> !table.notes().toString().contains("lacks the styles"))
                .ifPresent(table -> assertEquals(cells(Samples.table(whole, ReadOptions.defaults())), cells(table)));
    }

    private static List<List<String>> cells(DataTable table) {
        return table.columns().stream()
                .map(column ->
                        IntStream.range(0, table.rows()).mapToObj(column::text).toList())
                .toList();
    }

    private static void readEveryWay(byte[] bytes) {
        resultOf(() -> Samples.table(bytes, ReadOptions.defaults())).ifPresent(table -> {
            resultOf(() -> CurveReader.read(table))
                    .ifPresent(read -> assertTrue(read.curves().size() > 0));
            resultOf(() -> SeriesReader.read(table, "date"));
            resultOf(() -> SurfaceReader.points(table));
            resultOf(() -> SurfaceReader.images(table, 1, 3));
        });
    }

    /** What a step gives, or nothing if it refuses in one short line. Anything else fails the test. */
    private static <T> Optional<T> resultOf(Supplier<T> step) {
        return assertTimeoutPreemptively(MOST_TIME, () -> {
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            long before = threads.getCurrentThreadAllocatedBytes();
            Optional<T> result = Optional.empty();
            try {
                result = Optional.of(step.get());
            } catch (InputException e) {
                String message = e.getMessage();
                assertTrue(message.matches("\\P{Cntrl}{15,1500}") && !message.contains("Exception"), message);
                assertFalse(message.contains("of heap"), message);
            }
            long bytes = threads.getCurrentThreadAllocatedBytes() - before;
            assertTrue(bytes < MOST_BYTES, "allocated " + (bytes >> 20) + " MB");
            return result;
        });
    }
}
