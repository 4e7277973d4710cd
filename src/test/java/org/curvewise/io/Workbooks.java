package org.curvewise.io;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Workbooks whose XML a test spells out. */
final class Workbooks {
    static final String MAIN = "xl/workbook.xml";
    static final String LINKS = "xl/_rels/workbook.xml.rels";
    static final String SHEET = "xl/worksheets/sheet1.xml";
    static final String STYLES = "xl/styles.xml";
    static final String STRINGS = "xl/sharedStrings.xml";

    private static final String OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private Workbooks() {}

    /**
     * The parts of a workbook with the columns id and value, and a row for each of the given cells.
     *
     * @param format style 1: the number of a built-in format, or the code of any other
     */
    static Map<String, String> parts(String format, String... cells) {
        StringBuilder rows = new StringBuilder("<row r='1'><c r='A1' t='s'><v>0</v></c><c t='s'><v>1</v></c></row>");
        for (int i = 0; i < cells.length; i++) {
            rows.append("<row><c><v>" + (i + 1) + "</v></c>" + cells[i] + "</row>");
        }
        boolean builtIn = format.matches("[1-9]\\d*");
        Map<String, String> parts = new LinkedHashMap<>();
        parts.put("_rels/.rels", "<Relationships>" + link("officeDocument", MAIN) + "</Relationships>");
        parts.put(
                MAIN,
                "<workbook xmlns:r='" + OFFICE + "'><workbookPr/><sheets>"
                        + "<sheet name='Data' sheetId='1' r:id='worksheet'/></sheets></workbook>");
        parts.put(
                LINKS,
                "<Relationships>" + link("worksheet", "worksheets/sheet1.xml") + link("styles", "styles.xml")
                        + link("sharedStrings", "/" + STRINGS) + "</Relationships>");
        parts.put(SHEET, "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
        parts.put(STRINGS, "<sst><si><t>id</t></si><si><t>value</t></si></sst>");
        parts.put(
                STYLES,
                "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='" + format.replace("<", "&lt;")
                        + "'/></numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf numFmtId='0'/>"
                        + "<xf numFmtId='" + (builtIn ? format : "164") + "'/></cellXfs></styleSheet>");
        return parts;
    }

    private static String link(String type, String target) {
        return "<Relationship Id='" + type + "' Type='" + OFFICE + "/" + type + "' Target='" + target + "'/>";
    }

    static byte[] zip(Map<String, String> parts) {
        return zip(encode(parts), true);
    }

    /** An archive. If it is not compressed, its parts can be found among its bytes. */
    static byte[] zip(Map<String, byte[]> parts, boolean compressed) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.setLevel(compressed ? 1 : 0);
            for (Map.Entry<String, byte[]> part : parts.entrySet()) {
                ZipEntry entry = new ZipEntry(part.getKey());
                entry.setTimeLocal(LocalDateTime.of(2020, 1, 1, 0, 0));
                zip.putNextEntry(entry);
                zip.write(part.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static Map<String, byte[]> encode(Map<String, String> parts) {
        Map<String, byte[]> encoded = new LinkedHashMap<>();
        parts.forEach((name, xml) -> encoded.put(name, Samples.utf8(xml)));
        return encoded;
    }
}
