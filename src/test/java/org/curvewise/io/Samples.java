package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.curvewise.Convergence;
import org.curvewise.Estimate;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Parameter;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.data.Curves;
import org.curvewise.io.internal.cells.NumberText;

/** Small inputs, and what they read as. */
final class Samples {
    static final CurveColumns GUESS = CurveColumns.guessed();

    private Samples() {}

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    static DataTable table(String text) {
        return table(utf8(text), ReadOptions.defaults());
    }

    static DataTable table(byte[] bytes, ReadOptions options) {
        return DataTable.read(new ByteArrayInputStream(bytes), options);
    }

    static String curves(String text) {
        return curves(utf8(text), ReadOptions.defaults());
    }

    static String curves(byte[] bytes, ReadOptions options) {
        return describe(CurveReader.read(table(bytes, options), GUESS).curves());
    }

    /** Curves as "id: time=value ..." joined by bars. */
    static String describe(Curves curves) {
        List<String> all = new ArrayList<>();
        for (int curve = 0; curve < curves.size(); curve++) {
            StringBuilder text = new StringBuilder(curves.ids().get(curve)).append(':');
            for (int i = 0; i < curves.times(curve).length; i++) {
                text.append(' ').append(Times.format(curves.times(curve)[i], curves.timeScale()));
                text.append('=').append(NumberText.format(curves.values(curve)[i]));
            }
            all.add(text.toString());
        }
        return String.join(" | ", all);
    }

    static void assertRefused(Runnable action, String... parts) {
        String message = assertThrows(InputException.class, action::run).getMessage();
        for (String part : parts) {
            assertTrue(message.contains(part), message);
        }
    }

    static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    /** A workbook of sheets S1, S2, ... Rows are CSV; a cell "d:" + serial is a date, "z:" + number shows as 000. */
    static byte[] workbook(String... sheets) throws IOException {
        String office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        String type = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
        Map<String, String> parts = new LinkedHashMap<>();
        StringBuilder list = new StringBuilder();
        StringBuilder links = new StringBuilder();
        for (int i = 1; i <= sheets.length; i++) {
            list.append("<sheet name='S" + i + "' sheetId='" + i + "' r:id='r" + i + "'/>");
            links.append("<Relationship Id='r" + i + "' Target='worksheets/sheet" + i + ".xml'/>");
            parts.put("xl/worksheets/sheet" + i + ".xml", sheet(sheets[i - 1]));
        }
        parts.put(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/workbook.xml' ContentType='" + type + "sheet.main+xml'/>"
                        + "<Override PartName='/xl/styles.xml' ContentType='" + type + "styles+xml'/></Types>");
        parts.put("xl/workbook.xml", "<workbook xmlns:r='" + office + "'><sheets>" + list + "</sheets></workbook>");
        parts.put("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
        parts.put(
                "xl/styles.xml",
                "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts><cellXfs>"
                        + "<xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>");
        return Workbooks.zip(parts);
    }

    private static String sheet(String csv) {
        StringBuilder xml = new StringBuilder("<worksheet><sheetData>");
        int row = 0;
        for (String line : csv.split("\n", -1)) {
            xml.append("<row r='" + ++row + "'>");
            char column = 'A';
            for (String cell : line.split(",", -1)) {
                String start = "<c r='" + column++ + row + "'";
                if (cell.matches("[dz]:.*")) {
                    xml.append(start + " s='" + (cell.charAt(0) == 'd' ? 1 : 2) + "'><v>" + cell.substring(2)
                            + "</v></c>");
                } else if (cell.matches("-?[\\d.]+")) {
                    xml.append(start + "><v>" + cell + "</v></c>");
                } else if (cell.startsWith("#")) {
                    xml.append(start + " t='e'><v>" + cell + "</v></c>");
                } else if (cell.startsWith("=")) {
                    xml.append(start + "><f>" + cell.substring(1) + "</f></c>");
                } else if (!cell.isEmpty()) {
                    xml.append(start + " t='inlineStr'><is><t>" + cell + "</t></is></c>");
                }
            }
            xml.append("</row>");
        }
        return xml.append("</sheetData></worksheet>").toString();
    }

    /** A fit with every kind of value that a summary, a table and a state can hold. */
    static Fit fit() {
        Map<String, Object> settings = new LinkedHashMap<>();
        settings.put("preset", "pa\"per");
        settings.put("periodic", true);
        settings.put("grid", 101L);
        settings.put("nu", 2.5);
        FitSummary summary = new FitSummary(
                "smooth",
                "0.1.0",
                "cpu-vector",
                Long.MIN_VALUE,
                1.5,
                new Convergence(false, Double.POSITIVE_INFINITY, Double.NaN, 4, 20, 30),
                Map.of("curves", 2L),
                settings,
                List.of("Zürich"),
                Map.of("noise", new Parameter(new Estimate(1, 0.25, -0.5, 2), Double.NaN, 400)),
                Map.of("mse", 0.25));
        FitState state = new FitState()
                .put("data.values", new double[] {1.5, Double.NaN})
                .put("floats", new float[] {0.1f})
                .put("ints", new int[] {-1, 7})
                .put("ids", new String[] {"", "日本"});
        Table table = Table.named("mean", 1)
                .time("time", TimeScale.DATE, row -> 18262)
                .number("mean", row -> -1234.5);
        return new StoredFit(summary, List.of(table), state);
    }

    record StoredFit(FitSummary summary, List<Table> tables, FitState state) implements Fit {}
}
