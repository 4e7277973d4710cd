package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Random;
import java.util.zip.CRC32;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.curvewise.InputException;
import org.curvewise.io.internal.cells.NumberText;

/** Whatever the bytes, the readers give a result or an {@link InputException}. */
class AnyInputTest {
    @Provide
    Arbitrary<String> tables() {
        return Arbitraries.of(
                        ",",
                        ",",
                        ",",
                        ",",
                        "\n",
                        "\n",
                        "\n",
                        ";",
                        "\t",
                        " ",
                        "\r",
                        "\"",
                        "#",
                        "# ",
                        "id",
                        "time",
                        "value",
                        "a",
                        "X",
                        "X1",
                        "d2",
                        "1",
                        "2",
                        "0.5",
                        "1,234",
                        "-",
                        "e",
                        "1e999",
                        "NA",
                        "2020-01-01",
                        "3/4/20",
                        " 25:00",
                        " 10:00+99",
                        "sep=",
                        "é",
                        "\ufeff")
                .list()
                .ofMaxSize(40)
                .map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<String> grids() {
        Arbitrary<String> cell = Arbitraries.of(
                "", "id", "time", "value", "day", "a", "1", "2", "2.5", "X3", "t1", "t2", "t3", "NA", "2020-01-01");
        return Arbitraries.integers()
                .between(1, 5)
                .flatMap(width -> cell.list()
                        .ofSize(width)
                        .map(row -> String.join(",", row))
                        .list()
                        .ofMaxSize(5)
                        .map(rows -> String.join("\n", rows)));
    }

    @Property(seed = "1")
    void bytesAsATable(@ForAll byte[] bytes) {
        read(bytes);
    }

    @Property(seed = "2", tries = 5000)
    void textAsATable(@ForAll("tables") String text) {
        read(Samples.utf8(text));
    }

    @Property(seed = "3", tries = 5000)
    void cellsAsATable(@ForAll("grids") String text) {
        read(Samples.utf8(text));
    }

    @Property(seed = "4", tries = 200)
    void damagedArchivesAsATable(@ForAll long seed) throws IOException {
        String csv = "id,1,2\na,1,2\nb,3,4";
        read(damage(Samples.gzip(Samples.utf8(csv)), seed));
        read(damage(Samples.workbook(csv), seed));
    }

    @Property(seed = "5", tries = 200)
    void bytesAsASavedFit(@ForAll byte[] bytes) throws IOException {
        assertFalse(opens(bytes));
    }

    @Property(seed = "6")
    void damageBehindAValidChecksumAsASavedFit(@ForAll long seed) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        FitFile.write(Samples.fit(), out);
        assertTrue(opens(out.toByteArray()));
        byte[] bytes = damage(out.toByteArray(), seed);
        CRC32 checksum = new CRC32();
        checksum.update(bytes, 0, bytes.length - 4);
        opens(ByteBuffer.wrap(bytes)
                .putInt(bytes.length - 4, (int) checksum.getValue())
                .array());
    }

    @Property(seed = "7", tries = 5000)
    void numbersReadBackExactly(@ForAll long seed) {
        Random random = new Random(seed);
        double value = Double.longBitsToDouble(random.nextLong());
        if (Double.isFinite(value)) {
            assertEquals(value, NumberText.parse(NumberText.format(value), '.'));
        }
        String decimal = BigDecimal.valueOf(random.nextLong() >> random.nextInt(60), random.nextInt(18))
                .toPlainString();
        assertEquals(Double.parseDouble(decimal), NumberText.parse(decimal.replace('.', ','), ','));
    }

    private static byte[] damage(byte[] bytes, long seed) {
        Random random = new Random(seed);
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        return bytes;
    }

    private static void read(byte[] bytes) {
        try {
            assertTrue(CurveReader.read(Samples.table(bytes, ReadOptions.defaults()), Samples.GUESS)
                            .curves()
                            .size()
                    > 0);
        } catch (InputException e) {
            assertEquals(1, e.getMessage().lines().count(), e.getMessage());
        }
    }

    private static boolean opens(byte[] bytes) throws IOException {
        Path file = Files.createTempFile("any", ".cw");
        try {
            FitFile.read(Files.write(file, bytes, StandardOpenOption.APPEND));
            return true;
        } catch (InputException e) {
            assertTrue(e.getMessage().contains(file.toString()), e.getMessage());
            return false;
        } finally {
            Files.delete(file);
        }
    }
}
