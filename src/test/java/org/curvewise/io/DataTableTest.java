package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.curvewise.io.Samples.curves;
import static org.curvewise.io.Samples.table;
import static org.curvewise.io.Samples.utf8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.curvewise.io.internal.cells.BoundedInput;
import org.curvewise.io.internal.cells.SizeLimits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataTableTest {
    private static final String PLAIN = "id,time,value\nZürich,0.5,-1.25\nZürich,2,NA\n007,0.5,3\n7,2,4.5\n";
    private static final String READ = "Zürich: 0.5=-1.25 2=NaN | 007: 0.5=3 | 7: 2=4.5";
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();

    @Test
    void readsTheSameTableHoweverItWasSaved() {
        String european = PLAIN.replace(',', ';').replace('.', ',');
        String quoted = PLAIN.replaceAll("[^,\n]+", "\"$0\"");
        for (String text : List.of(
                PLAIN,
                PLAIN.strip(),
                PLAIN.replace("\n", "\r\n"),
                PLAIN.replace('\n', '\r'),
                PLAIN.replace(',', '\t'),
                PLAIN.replace(',', '|'),
                PLAIN.replace(",", "   "),
                PLAIN.replace(",", " ,\u00a0"),
                PLAIN.replace("\n", ",,\n"),
                PLAIN.replace("\n", "\n\n,,\n"),
                european,
                "sep=;\n" + european,
                "Growth, 2020\nBy Ann, Bo\n" + european,
                quoted,
                quoted.replace(",", " , "),
                quoted.replace('.', ','),
                "Growth study,,\n\n" + PLAIN,
                "Exported,2020-01-01\n" + PLAIN,
                "# a, b, c\n" + PLAIN + "# end\n",
                "# " + PLAIN,
                "Who,,What\n" + PLAIN,
                PLAIN.replace("4.5", "４．５"),
                PLAIN.replace("007", "id,time,value\n007"),
                PLAIN.replace("id,time,value", "ID,Time,VALUE"),
                PLAIN.replaceFirst("ü", "u\u0308"),
                PLAIN.replace("-", "\u2212"),
                PLAIN.replace("NA", "#N/A"),
                PLAIN.replace("NA", ""),
                PLAIN.replace("NA", "."),
                PLAIN.replace("4.5", "+45E-1"))) {
            assertEquals(READ, curves(text), text);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void followsAByteOrderMark(String encoding) throws IOException {
        byte[] bytes = ("\ufeff" + PLAIN).getBytes(Charset.forName(encoding));
        assertEquals(READ, curves(bytes, DEFAULTS));
        assertEquals(READ, curves(Samples.gzip(bytes), DEFAULTS));
    }

    @Test
    void tellsUnmarkedEncodingsOrAsks() {
        assertEquals(READ, curves(PLAIN.getBytes(StandardCharsets.UTF_16LE), DEFAULTS));
        assertEquals(READ, curves(PLAIN.getBytes(StandardCharsets.UTF_16BE), DEFAULTS));
        byte[] western = PLAIN.getBytes(Charset.forName("windows-1252"));
        assertEquals(READ, curves(western, DEFAULTS));
        assertTrue(table(western, DEFAULTS).notes().get(0).contains("Windows-1252"));
        byte[] mixed = "a,b\n\u00eb,1\nZ\u00c3\u00bcrich,2\n".getBytes(StandardCharsets.ISO_8859_1);
        assertRefused(() -> table(mixed, DEFAULTS), "line 3", "UTF-8");
        Charset cyrillic = Charset.forName("windows-1251");
        byte[] russian = PLAIN.replace("Zürich", "Москва").getBytes(cyrillic);
        assertRefused(() -> table(russian, DEFAULTS), "line 2", "withEncoding(");
        assertEquals(
                "Москва",
                table(russian, DEFAULTS.withEncoding(cyrillic)).column("id").text(0));
    }

    @Test
    void readsEveryMemberOfAGzipFileAndRefusesOneCutShort() throws IOException {
        byte[] first = Samples.gzip(utf8("id,time,value\na,1,2\n"));
        InputStream pipe = new java.io.SequenceInputStream(
                new ByteArrayInputStream(first), new ByteArrayInputStream(Samples.gzip(utf8("a,2,3\n"))));
        assertEquals(2, DataTable.read(pipe, DEFAULTS).rows());
        assertRefused(() -> table(Arrays.copyOf(first, first.length - 9), DEFAULTS), "cut short");
    }

    @Test
    void refusesNumbersThatCanBeReadTwoWays() {
        assertRefused(() -> numbers("1,234", "5"), "line 2", "1234 or 1.234", "withDecimal(");
        assertRefused(() -> numbers("1.234", "5"), "withDecimal(");
        assertRefused(() -> numbers("1.234", "5,5"), "withDecimal(");
        assertRefused(() -> numbers("1,234", "5.5"), "withDecimal(");
        assertRefused(() -> numbers("1.5", "2,5"), "line 3", "withDecimal(");
        assertArrayEquals(new double[] {1.234, 0.5}, numbers("1,234", "0,5"));
        assertArrayEquals(new double[] {1.234, 0.5}, numbers("1.234", "0.5"));
        assertArrayEquals(new double[] {1234, 2345.5}, numbers("1,234", "2,345.5"));
        assertArrayEquals(new double[] {1234, 2345.5}, numbers("1.234", "2.345,5"));
        assertArrayEquals(new double[] {1234.5, -1e6}, numbers("1 234,5", "-1'000'000"));
        byte[] doubtful = utf8("a;b\nx;1,234\n");
        assertEquals(
                1234, table(doubtful, DEFAULTS.withDecimal('.')).column("b").number(0));
        assertEquals(
                1.234, table(doubtful, DEFAULTS.withDecimal(',')).column("b").number(0));
        assertEquals(1.234, table("a,b\nx,1.234\n").column("b").number(0));
    }

    @ParameterizedTest
    @CsvSource({
        "abc,not a number",
        "1d,not a number",
        "0x10,not a number",
        "<0.1,not a number",
        "5%,not a number",
        "1e,not a number",
        "1 2,not a number",
        "-Inf,infinite",
        "1e999,infinite"
    })
    void namesTheLineAndCauseOfABadNumber(String cell, String cause) {
        assertRefused(
                () -> table("a,b\n\n\"x\ny\",1\nx," + cell).column("b").numbers(), "line 5, column 'b'", cell, cause);
    }

    @Test
    void refusesRowsThatDoNotFitTheHeader() {
        assertRefused(() -> table(PLAIN + "7,3"), "line 6 has 2 cells");
        assertRefused(() -> table(PLAIN + "7,3,1,5"), "line 6 has 4 cells");
        assertRefused(() -> table("id,time,value\na,1,2,5\na,2,3,5\n"), "line 2 has 4 cells");
        assertRefused(() -> table("id,1,2\na,1,2,5\nb,2,3,5\n"), "line 2 has 4 cells");
        assertRefused(() -> table("a,b,note\n1,2,\"open\n3,4,x\n"), "line 2", "quotation mark");
        assertRefused(() -> table("\n \n"), "empty");
        assertRefused(() -> DataTable.read(Path.of("no-such.csv"), DEFAULTS), "no-such.csv", "no such file");
    }

    @Test
    void holdsItsLimits() {
        assertEquals(
                SizeLimits.COLUMNS,
                table("1,".repeat(SizeLimits.COLUMNS - 1) + "1").columns().size());
        assertRefused(() -> table("1,".repeat(SizeLimits.COLUMNS) + "1"), "100000 columns");
        String longest = "x".repeat(SizeLimits.CELL_LENGTH);
        assertEquals(longest, table("a,b\n1," + longest).column("b").text(0));
        assertRefused(() -> table("a,b\n1,x" + longest), "line 2", "32767");
        InputStream bounded = new BoundedInput(new ByteArrayInputStream(new byte[3 << 20]), 2 << 20);
        assertRefused(() -> DataTable.read(new BufferedInputStream(bounded, 4 << 20), DEFAULTS), "limit of 2 MB");
    }

    @Test
    void findsColumnsInAnyCaseAndSuggestsNearNames() {
        DataTable table = table("Station,temperature,x,X\na,1,2,3\n");
        assertEquals("a", table.column("STATION").text(0));
        assertEquals(3, table.column("X").number(0));
        assertRefused(() -> table.column("temprature"), "did you mean 'temperature'?");
        assertRefused(() -> table("a,a\n1,2\n").column("a"), "both named");
    }

    @Test
    void groupsKeepTheirOrderLinesAndTheWholeFilesNotation() {
        Map<String, DataTable> groups = table("g;d;v\nb;03/04/2020;1,234\na;13/04/2020;0,5\n\nb;04/04/2020;2\n")
                .groups("G");
        assertEquals(List.of("b", "a"), List.copyOf(groups.keySet()));
        DataTable b = groups.get("b");
        assertEquals(List.of("d", "v"), b.names());
        assertEquals(5, b.line(1));
        assertArrayEquals(new double[] {1.234, 2}, b.column("v").numbers());
        assertEquals(LocalDate.of(2020, 4, 3).toEpochDay(), b.column("d").time(0));
    }

    @Test
    void readsAFileWithNoHeader() {
        DataTable table = table("6,-1,0.5\n5,1,0\n").withoutHeader();
        assertArrayEquals(new double[] {0.5, 0}, table.column("3").numbers());
        assertEquals(1, table.line(0));
    }

    @Test
    void readsWorkbooks() throws IOException {
        byte[] book =
                Samples.workbook("Notes", "Title\n\nid,date,value\nz:7,d:43831,1.234\nz:7,d:43832,\n7,d:43831,#N/A");
        assertEquals("007: 2020-01-01=1.234 2020-01-02=NaN | 7: 2020-01-01=NaN", curves(book, DEFAULTS));
        byte[] two = Samples.workbook("id,1,2\na,1,2", "id,1,2\nb,3,4.5");
        assertRefused(() -> table(two, DEFAULTS), "withSheet(", "'S1', 'S2'");
        assertEquals("b: 1=3 2=4.5", curves(two, DEFAULTS.withSheet("s2").withDecimal(',')));
        assertEquals("b: 1=3 2=4.5", curves(two, DEFAULTS.withSheet("2")));
        for (String cell : List.of("#DIV/0!", "=A1")) {
            byte[] broken = Samples.workbook("id,1,2\na,1," + cell);
            assertRefused(() -> curves(broken, DEFAULTS), "line 2", cell);
        }
        assertRefused(() -> table(Arrays.copyOf(two, 100), DEFAULTS), "not an .xlsx workbook");
    }

    private static double[] numbers(String first, String second) {
        return table("a;b\nx;" + first + "\ny;" + second).column("b").numbers();
    }
}
