package org.curvewise.io.internal.delimited;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.curvewise.InputException;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.cells.SourceRow;
import org.curvewise.io.internal.cells.TableText;
import org.curvewise.io.internal.table.TableBuilder;

/** Reads CSV and its relatives. */
public final class DelimitedTextReader {
    private static final int SAMPLE = 1 << 20;
    private static final int SAMPLE_LINES = 100;
    private static final String DELIMITERS = "\t;|,";
    /** A last line that no file can hold. An open quotation mark swallows it, which the parser would not report. */
    private static final String END = "\0";

    private DelimitedTextReader() {}

    public static TableText read(TextDecoder text, ReadOptions options) throws IOException {
        String sample = sample(text);
        boolean declared = sample.length() > 5
                && sample.startsWith("sep=")
                && "\r\n".indexOf(sample.charAt(5)) >= 0
                && DELIMITERS.indexOf(sample.charAt(4)) >= 0;
        Character given = options.delimiter();
        char delimiter = given != null ? given : declared ? sample.charAt(4) : guessDelimiter(sample);
        TableBuilder table = new TableBuilder(options, false);
        Reader whole = new Joined(
                new StringReader(declared ? sample.substring(5) : sample), text, new StringReader("\n" + END));
        long line = 0;
        try (CsvReader<CsvRecord> records = parser(whole, delimiter)) {
            for (CsvRecord record : records) {
                line = record.getStartingLineNumber();
                String last = record.getField(record.getFieldCount() - 1);
                if (last.endsWith(END) && !last.equals(END)) {
                    throw new InputException("line " + line + " opens a quotation mark that is never closed");
                }
                table.add(new SourceRow(line, cells(record, delimiter)));
            }
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        } catch (CsvParseException e) {
            if (e.getCause() instanceof InputException cause) {
                throw cause;
            } else if (e.getCause() instanceof OutOfMemoryError) {
                throw SizeLimits.heap("the table");
            }
            throw new InputException(
                    "the row after line " + line + " is past the limit of " + SizeLimits.COLUMNS + " columns or "
                            + SizeLimits.CELL_LENGTH + " characters in a cell; is a quotation mark left open?",
                    e);
        }
        if (text.guessed()) {
            table.note("the file is not UTF-8, and was read as Windows-1252; if labels look wrong,"
                    + " give ReadOptions.withEncoding()");
        }
        return table.build(delimiter != ';');
    }

    private static CsvReader<CsvRecord> parser(Reader text, char delimiter) {
        CsvRecordHandler handler =
                CsvRecordHandler.builder().maxFields(SizeLimits.COLUMNS).build();
        return CsvReader.builder().fieldSeparator(delimiter).build(handler, text);
    }

    private static List<String> cells(CsvRecord record, char delimiter) {
        List<String> cells = new ArrayList<>(record.getFieldCount());
        for (int i = 0; i < record.getFieldCount(); i++) {
            String cell = CellText.unquoted(record.getField(i));
            if (delimiter != ' ' || !cell.isEmpty()) {
                cells.add(cell);
            }
        }
        return cells;
    }

    /** The first lines, the last of them perhaps cut short. */
    private static String sample(Reader text) throws IOException {
        StringBuilder sample = new StringBuilder();
        char[] buffer = new char[1 << 12];
        int lineEnds = 0;
        while (sample.length() < SAMPLE && lineEnds < 4 * SAMPLE_LINES) {
            int read = text.read(buffer);
            if (read < 0) {
                break;
            }
            sample.append(buffer, 0, read);
            for (int i = 0; i < read; i++) {
                lineEnds += buffer[i] == '\n' || buffer[i] == '\r' ? 1 : 0;
            }
        }
        return sample.toString();
    }

    /** The delimiter that splits most lines alike. A comma comes last, as it may be a decimal mark. */
    private static char guessDelimiter(String sample) {
        char best = ',';
        Split bestSplit = new Split(0, 0);
        for (int i = 0; i < DELIMITERS.length(); i++) {
            char delimiter = DELIMITERS.charAt(i);
            Split split = Split.of(sample, delimiter);
            int lead = split.lines - bestSplit.lines;
            if (lead > 2 || (lead > 0 && split.cells > bestSplit.cells)) {
                best = delimiter;
                bestSplit = split;
            }
        }
        if (best == ',') {
            // Spaces must split clearly more lines: they also stand inside labels, and after commas.
            Split spaces = Split.of(sample, ' ');
            boolean headerHasComma =
                    sample.strip().lines().findFirst().orElse("").indexOf(',') >= 0;
            return spaces.lines > bestSplit.lines && !headerHasComma && spaces.cells > bestSplit.cells ? ' ' : ',';
        }
        return best;
    }

    /** The commonest number of cells above one, and how many lines have it. */
    private record Split(int cells, int lines) {
        static Split of(String sample, char delimiter) {
            Split best = new Split(0, 0);
            if (sample.indexOf(delimiter) < 0) {
                return best;
            }
            Map<Integer, Integer> counts = new HashMap<>();
            try {
                Iterator<CsvRecord> records =
                        parser(new StringReader(sample), delimiter).iterator();
                for (int i = 0; i < SAMPLE_LINES && records.hasNext(); i++) {
                    SourceRow row = new SourceRow(i, DelimitedTextReader.cells(records.next(), delimiter));
                    int size = row.cells().size();
                    if (row.filled() > 1) {
                        int count = counts.getOrDefault(size, 0) + 1;
                        counts.put(size, count);
                        best = count >= best.lines ? new Split(size, count) : best;
                    }
                }
                return best;
            } catch (CsvParseException e) {
                // Too many cells: this is the delimiter, and reading with it reports the limit.
                return new Split(SizeLimits.COLUMNS, SAMPLE_LINES);
            }
        }
    }

    /** Some texts, one after another. */
    private static final class Joined extends Reader {
        private final Reader[] parts;
        private int current;

        Joined(Reader... parts) {
            this.parts = parts;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            for (; current < parts.length; current++) {
                int read = parts[current].read(buffer, offset, length);
                if (read >= 0) {
                    return read;
                }
            }
            return -1;
        }

        @Override
        public void close() {
            // No part holds a resource of its own.
        }
    }
}
