package org.curvewise.io.internal.workbook;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.InputException;

/**
 * A workbook's list of sheets, and what their cells refer to.
 *
 * @param strings the text that cells give by its place in this list
 * @param formats the number format of each style
 * @param from1904 whether dates count from 1904
 */
record Workbook(List<Sheet> sheets, List<String> strings, List<CellFormat> formats, boolean from1904) {
    /** A sheet, and the part of the archive that holds its cells. */
    record Sheet(String name, boolean visible, String part) {}

    static Workbook of(WorkbookArchive archive) throws IOException {
        String main = WorkbookArchive.linked(archive.links(""), "officeDocument", "xl/workbook.xml");
        List<WorkbookArchive.Link> links = archive.links(main);
        List<Sheet> sheets = new ArrayList<>();
        boolean from1904 = false;
        if (archive.has(main) && !main.endsWith(".bin")) {
            try (WorkbookXml xml = archive.open(main)) {
                while (xml.nextChild()) {
                    if (xml.name().equals("sheets")) {
                        sheets.addAll(sheets(xml, links));
                    } else {
                        from1904 |= xml.name().equals("workbookPr")
                                && xml.attribute("date1904").matches("(?i)1|true");
                        xml.skip();
                    }
                }
            }
        }
        InputException.require(
                !sheets.isEmpty(),
                "the file is a zip archive, but not an .xlsx workbook that can be read; unpack it, or"
                        + " save it again as .xlsx or CSV");
        String strings = WorkbookArchive.linked(links, "sharedStrings", "xl/sharedStrings.xml");
        String styles = WorkbookArchive.linked(links, "styles", "xl/styles.xml");
        return new Workbook(
                sheets,
                archive.has(strings) ? strings(archive, strings) : List.of(),
                archive.has(styles) ? formats(archive, styles) : List.of(),
                from1904);
    }

    private static List<Sheet> sheets(WorkbookXml xml, List<WorkbookArchive.Link> links) throws IOException {
        Map<String, String> parts = new HashMap<>();
        links.forEach(link -> parts.put(link.id(), link.part()));
        List<Sheet> sheets = new ArrayList<>();
        while (xml.nextChild("sheet")) {
            String name = xml.attribute("name");
            boolean hidden = xml.attribute("state").matches("hidden|veryHidden");
            sheets.add(new Sheet(name, !hidden, parts.getOrDefault(xml.attribute("id"), name)));
            xml.skip();
        }
        return sheets;
    }

    private static List<String> strings(WorkbookArchive archive, String part) throws IOException {
        List<String> strings = new ArrayList<>();
        try (WorkbookXml xml = archive.open(part)) {
            while (xml.nextChild("si")) {
                strings.add(xml.richText());
            }
        }
        return strings;
    }

    private static List<CellFormat> formats(WorkbookArchive archive, String part) throws IOException {
        Map<Integer, CellFormat> spelled = new HashMap<>();
        List<Integer> ids = new ArrayList<>();
        try (WorkbookXml xml = archive.open(part)) {
            while (xml.nextChild()) {
                String list = xml.name();
                while (xml.nextChild()) {
                    if (list.equals("numFmts") && xml.name().equals("numFmt")) {
                        spelled.put(xml.count("numFmtId", 0), CellFormat.of(xml.attribute("formatCode")));
                    } else if (list.equals("cellXfs") && xml.name().equals("xf")) {
                        ids.add(xml.count("numFmtId", 0));
                    }
                    xml.skip();
                }
            }
        }
        return ids.stream()
                .map(id -> spelled.getOrDefault(id, CellFormat.builtIn(id)))
                .toList();
    }
}
