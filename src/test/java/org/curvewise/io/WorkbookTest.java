package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each kind of cell in a workbook is read as. */
class WorkbookTest {
    private static final String NUMBER = "<c><v>0.125</v></c>";

    private static DataTable read(byte[] book) {
        return Samples.table(book, ReadOptions.defaults());
    }

    private static String firstValue(byte[] book) {
        return read(book).column("value").text(0);
    }

    private static String firstValue(Map<String, String> parts) {
        return firstValue(Workbooks.zip(parts));
    }

    private static Map<String, String> styled(Object format, String stored) {
        return Workbooks.parts(format.toString(), "<c s='1'><v>" + stored + "</v></c>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <c t='str'><f>IF(A2,"",0)</f><v></v></c>          | ``
            <c t='str'><f t='shared' si='0'/><v/></c>         | ``
            <c t='str'><f>A2</f><v>text</v></c>               | text
            <c><f>A2/2</f><v>0.5</v></c>                      | 0.5
            <c><f>A2/2</f><v/></c>                            | =A2/2
            <c t='str'><f>A2/2</f></c>                        | =A2/2
            <c t='e'><f>A2/0</f><v>#DIV/0!</v></c>            | #DIV/0!
            <c t='e'><v>#VALUE!</v></c>                       | #VALUE!
            <c t='b'><v>1</v></c>                             | TRUE
            <c><v>7.0000000000000007E-2</v></c>               | 0.07
            <c s='1'/>                                        | ``
            <c t='d'><v>2024-03-01</v></c>                    | 2024-03-01
            <c t='d' s='1'><v>2024-03-01T00:00:00</v></c>     | 2024-03-01
            <c t='d'><v>1850-03-01T06:30:00.250Z</v></c>      | 1850-03-01T06:30:00.25
            <c t='d'><v>2024-03-01T06:29:59.99999979045</v></c> | 2024-03-01T06:30:00
            <c t='d'><v>06:30:00</v></c>                      | 6:30:00
            <c t='d'><v>PT26H30M</v></c>                      | 26:30:00
            <c t='d'><v>2024-02-30</v></c>                    | 2024-02-30
            <c t='inlineStr'><is><r><t>a</t></r><r><rPr><b/></rPr><t>&amp;b</t></r></is></c> | a&b
            <c t='inlineStr'><is><t>東京</t><rPh><t>トウキョウ</t></rPh></is></c> | 東京
            <c t='inlineStr'><is><t>a_x005F_x0031_b_x000D_</t></is></c> | a_x0031_b
            """)
    void readsEachTypeOfCell(String cell, String text) {
        assertEquals(text, firstValue(Workbooks.parts("14", cell, NUMBER)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [h]:mm:ss                  | 1.1041666666666667  | 26:30:00
            46                         | 400                 | 9600:00:00
            [mm]:ss.00                 | 0.00104456018518519 | 0:01:30.250
            [h]:mm;-[h]:mm;0           | -0.0625             | -1:30:00
            h:mm:ss                    | 1.1041666666666667  | 26:30:00
            [$-F400]h:mm:ss\\ AM/PM    | 0.999999999999      | 24:00:00
            d\\.hh:mm:ss               | 1.5                 | 36:00:00
            hh:mm                      | 45352.75            | 2024-03-01T18:00:00
            m/d h:mm                   | 1.5                 | 1900-01-01T12:00:00
            yyyy-mm-dd hh:mm:ss.000    | 45352.5             | 2024-03-01T12:00:00
            [$-411]ggge"年"m"月"        | 45352               | 2024-03-01
            [<1]"";DD.MM.YYYY;@        | 45352               | 2024-03-01
            14                         | 59                  | 1900-02-28
            14                         | 61                  | 1900-03-01
            14                         | -363                | 1899-01-01
            14                         | 1700000000          | 1700000000
            0.0 "days"                 | 1.5                 | 1.5
            0.0 h                      | 1.5                 | 1.5
            General\\ \\h              | 1.5                 | 1.5
            [Red]General               | 1.5                 | 1.5
            0.00E+00                   | 1.5                 | 1.5
            0000                       | 15                  | 0015
            """)
    void aFormatSaysWhatANumberMeans(String format, String stored, String text) {
        assertEquals(text, firstValue(styled(format, stored)));
    }

    @Test
    void knowsEveryBuiltInFormat() {
        List<Integer> clocks = List.of(18, 19, 20, 21, 32, 33, 34, 35, 45, 47, 52, 53, 55, 56, 75, 76, 78, 80);
        for (int id = 1; id < 90; id++) {
            boolean elapsed = id == 46 || id == 79;
            boolean dated = clocks.contains(id)
                    || (id >= 14 && id <= 22)
                    || (id >= 27 && id <= 36)
                    || (id >= 50 && id <= 58)
                    || (id >= 71 && id <= 81);
            assertEquals(
                    elapsed ? "1088448:00:00" : dated ? "2024-03-01" : "45352",
                    firstValue(styled(id, "45352")),
                    "format " + id);
            assertEquals(
                    elapsed || clocks.contains(id),
                    firstValue(styled(id, "0.25")).equals("6:00:00"),
                    "format " + id);
        }
    }

    @ParameterizedTest
    @CsvSource({"1,14,43890,2024-03-01", "true,14,0,1904-01-01", "false,14,45352,2024-03-01", "1,46,1.5,36:00:00"})
    void datesMayCountFrom1904(String flag, int format, String stored, String text) {
        Map<String, String> parts = styled(format, stored);
        parts.compute(Workbooks.MAIN, (name, xml) -> xml.replace("Pr/>", "Pr date1904='" + flag + "'/>"));
        assertEquals(text, firstValue(parts));
    }

    @Test
    void stylesAreNeededOnlyByCellsThatNameThem() {
        Map<String, String> plain = Workbooks.parts("14", NUMBER);
        plain.remove(Workbooks.STYLES);
        assertEquals("0.125", firstValue(plain));
        assertEquals(List.of(), read(Workbooks.zip(plain)).notes());
        Map<String, String> dated = styled(14, "45352");
        dated.remove(Workbooks.STYLES);
        assertEquals("45352", firstValue(dated));
        assertTrue(read(Workbooks.zip(dated)).notes().toString().contains("lacks the styles"));
    }

    @Test
    void formulasThatAllGiveZeroAreRemarkedOn() {
        String zero = "<c><f>A2*2</f><v>0</v></c>";
        assertTrue(read(Workbooks.zip(Workbooks.parts("1", zero, zero)))
                .notes()
                .toString()
                .contains("recalculate"));
        assertEquals(
                List.of(),
                read(Workbooks.zip(Workbooks.parts("1", zero, zero, zero.replace(">0<", ">2<"))))
                        .notes());
    }

    @Test
    void partsMayHaveOtherNamesAndPrefixes() {
        Map<String, String> parts = new LinkedHashMap<>();
        styled(14, "45352")
                .forEach((name, xml) -> parts.put(
                        name.replace("styles", "looks").replace('/', '\\').toUpperCase(Locale.ROOT),
                        xml.replace("styles.xml", "../xl/looks.xml")
                                .replaceAll("<(/?)", "<$1x:")
                                .replaceFirst("[ >]", " xmlns:x='urn:sheet'$0")));
        assertEquals("2024-03-01", firstValue(parts));
    }

    @Test
    void chartsAndHiddenSheetsArePassedOver() {
        Map<String, String> parts = Workbooks.parts("1", NUMBER);
        String others = "<sheet name='Plot' r:id='chart'/><sheet name='Old' state='hidden' r:id='worksheet'/>";
        parts.compute(Workbooks.MAIN, (name, xml) -> xml.replace("<sheets>", "<sheets>" + others));
        parts.compute(Workbooks.LINKS, (name, xml) -> xml.replace("</", "<Relationship Id='chart' Target='c.xml'/></"));
        parts.put("xl/c.xml", "<chartsheet><drawing/></chartsheet>");
        assertEquals("0.125", firstValue(parts));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "ISO-8859-1"})
    void aPartMayDeclareItsEncoding(String encoding) {
        Map<String, String> parts = Workbooks.parts("1", "<c t='str'><v>Zürich</v></c>");
        String start = (encoding.equals("UTF-8") ? "\ufeff" : "") + "<?xml version='1.0' encoding='" + encoding + "'?>";
        Map<String, byte[]> encoded = Workbooks.encode(parts);
        encoded.put(Workbooks.SHEET, (start + parts.get(Workbooks.SHEET)).getBytes(Charset.forName(encoding)));
        assertEquals("Zürich", firstValue(Workbooks.zip(encoded, true)));
    }

    @Test
    void aChangedDigitIsNoticed() {
        byte[] book = Workbooks.zip(Workbooks.encode(Workbooks.parts("1", NUMBER)), false);
        book[new String(book, StandardCharsets.ISO_8859_1).indexOf("0.125")] = '9';
        assertRefused(() -> read(book), "damaged", "checksum");
    }

    @Test
    void refusalsNameTheirCause() {
        assertRefused(() -> firstValue(Map.of("data.csv", "a,b")), "not an .xlsx workbook");
        assertRefused(() -> firstValue(Workbooks.parts("1", "<c t='s'><v>2</v></c>")), "line 2", "text");
        assertRefused(() -> firstValue(Workbooks.parts("1", "<c r='ZZZZZZZZ2'/>")), "line 2", "ZZZZZZZZ2");
        assertRefused(() -> firstValue(Workbooks.parts("1", "<c><v>1</c>")), "sheet1.xml", "XML");
        Map<String, String> entity = Workbooks.parts("1", "<c><v>&one;</v></c>");
        entity.compute(Workbooks.SHEET, (name, xml) -> "<!DOCTYPE worksheet [<!ENTITY one '1'>]>" + xml);
        assertRefused(() -> firstValue(entity), "sheet1.xml", "XML");
    }
}
