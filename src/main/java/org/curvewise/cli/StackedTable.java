package org.curvewise.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** One CSV file from the rows of many. If their columns differ, as those of draws may, it has all, with empty cells. */
final class StackedTable {
    private final OutputStream out;
    private final List<String> columns;
    private final boolean alike;

    /** Writes the header. Each of the given ones is a line of CSV. */
    StackedTable(List<String> headers, OutputStream out) throws IOException {
        this.out = out;
        alike = headers.size() == 1;
        columns = headers.stream()
                .flatMap(header -> lines(header).get(0).stream())
                .distinct()
                .toList();
        out.write((alike ? headers.get(0) : String.join(",", columns) + "\n").getBytes(StandardCharsets.UTF_8));
    }

    void add(String header, byte[] rows) throws IOException {
        if (alike) {
            out.write(rows);
            return;
        }
        int[] places = columns.stream().mapToInt(lines(header).get(0)::indexOf).toArray();
        for (List<String> cells : lines(new String(rows, StandardCharsets.UTF_8))) {
            out.write(Arrays.stream(places)
                    .mapToObj(place -> place < 0 ? "" : cells.get(place))
                    .collect(Collectors.joining(",", "", "\n"))
                    .getBytes(StandardCharsets.UTF_8));
        }
    }

    /** Cuts our own CSV into cells that keep their quotation marks, so that they can be written again as they are. */
    static List<List<String>> lines(String text) {
        List<List<String>> lines = new ArrayList<>();
        List<String> cells = new ArrayList<>();
        boolean quoted = false;
        for (int start = 0, at = 0; at < text.length(); at++) {
            char letter = text.charAt(at);
            quoted ^= letter == '"';
            if (!quoted && (letter == ',' || letter == '\n')) {
                cells.add(text.substring(start, at));
                start = at + 1;
            }
            if (!quoted && letter == '\n') {
                lines.add(cells);
                cells = new ArrayList<>();
            }
        }
        return lines;
    }
}
