package org.curvewise.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import org.curvewise.Table;
import org.curvewise.io.internal.cells.NumberText;

/** Writes a table as UTF-8 CSV. Numbers need no quoting, so rows are joined here, which is the hot path of output. */
public final class CsvOutput {
    private static final int BUFFER = 1 << 15;
    private static final Pattern GUARDED = Pattern.compile("'[^A-Za-z0-9]*[=+@-]");

    private CsvOutput() {}

    /** Writes the header and the rows, and leaves the stream open. */
    public static void write(Table table, OutputStream out) throws IOException {
        StringBuilder text = new StringBuilder(2 * BUFFER);
        List<Table.Column> columns = table.columns();
        for (int i = 0; i < columns.size(); i++) {
            text.append(i == 0 ? "" : ",").append(escape(columns.get(i).name()));
        }
        text.append('\n');
        for (int row = 0; row < table.rows(); row++) {
            for (int i = 0; i < columns.size(); i++) {
                text.append(cell(columns.get(i), row)).append(i + 1 < columns.size() ? ',' : '\n');
            }
            if (text.length() > BUFFER) {
                out.write(text.toString().getBytes(StandardCharsets.UTF_8));
                text.setLength(0);
            }
        }
        out.write(text.toString().getBytes(StandardCharsets.UTF_8));
    }

    private static String cell(Table.Column column, int row) {
        if (column instanceof Table.NumberColumn numbers) {
            double value = numbers.cells().applyAsDouble(row);
            return Double.isNaN(value) ? "" : NumberText.format(value);
        } else if (column instanceof Table.TimeColumn times) {
            return Times.format(times.cells().applyAsDouble(row), times.scale());
        }
        return escape(((Table.TextColumn) column).cells().apply(row));
    }

    /**
     * Text that a spreadsheet will not run. An apostrophe goes before whatever it would take for a formula, and before
     * text that looks as if it had gained one, so that a reader can always take it off again.
     */
    public static String guarded(String text) {
        String start = text.stripLeading();
        boolean formula =
                !start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0 && Double.isNaN(NumberText.plain(text, '.'));
        return formula || (text.startsWith("'") && GUARDED.matcher(text).lookingAt()) ? "'" + text : text;
    }

    private static String escape(String text) {
        String safe = guarded(text);
        for (int i = 0; i < safe.length(); i++) {
            char c = safe.charAt(i);
            if (c == ',' || c == '"' || c == ';' || c < ' ') {
                return '"' + safe.replace("\"", "\"\"") + '"';
            }
        }
        return safe;
    }
}
