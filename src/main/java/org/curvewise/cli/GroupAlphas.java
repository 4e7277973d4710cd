package org.curvewise.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.anova.Alphas;
import org.curvewise.io.Times;

/**
 * Gives a stacked table of alphas two more columns, which allow for the number of groups. Each row is corrected for the
 * same term or contrast in the other groups.
 */
final class GroupAlphas {
    /** The files that have one alpha for each comparison of each group. */
    static final Set<String> FILES =
            Set.of("terms.csv", "pairs.csv", "simple_pairs.csv", "window.csv", "feature_contrasts.csv");

    private static final List<String> KEYS = List.of("term", "within", "within_term", "level", "other", "feature");

    private final List<List<String>> lines;
    private final double[] holm;
    private final double[] rates;

    /** Reads the CSV of all groups. */
    GroupAlphas(String stacked) {
        lines = StackedTable.lines(stacked);
        holm = new double[lines.size()];
        rates = new double[lines.size()];
        IntStream.range(1, lines.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        row -> KEYS.stream().map(key -> cell(row, key)).toList()))
                .values()
                .forEach(this::adjust);
    }

    private String cell(int row, String column) {
        int place = lines.get(0).indexOf(column);
        return place < 0 ? "" : lines.get(row).get(place);
    }

    private double alpha(int row) {
        return Double.parseDouble(cell(row, "alpha"));
    }

    private void adjust(List<Integer> rows) {
        double[] plain = rows.stream().mapToDouble(this::alpha).toArray();
        double[] ofHolm = Alphas.holm(plain);
        double[] ofRates = Alphas.falseDiscoveryRates(plain);
        for (int i = 0; i < plain.length; i++) {
            holm[rows.get(i)] = ofHolm[i];
            rates[rows.get(i)] = ofRates[i];
        }
    }

    void write(OutputStream out) throws IOException {
        for (int row = 0; row < lines.size(); row++) {
            String added = row == 0
                    ? "holm_alpha,fdr_alpha"
                    : Times.format(holm[row], TimeScale.NUMBER) + "," + Times.format(rates[row], TimeScale.NUMBER);
            out.write((String.join(",", lines.get(row)) + "," + added + "\n").getBytes(StandardCharsets.UTF_8));
        }
    }

    /** The groups' terms that are not random, with their three alphas, for the report. */
    Table terms() {
        int[] rows = IntStream.range(1, lines.size())
                .filter(row -> !cell(row, "kind").equals("random"))
                .toArray();
        return Table.named("terms", rows.length)
                .text("group", row -> unquoted(cell(rows[row], "group")))
                .text("term", row -> unquoted(cell(rows[row], "term")))
                .number("alpha", row -> alpha(rows[row]))
                .number("holm_alpha", row -> holm[rows[row]])
                .number("fdr_alpha", row -> rates[rows[row]]);
    }

    private static String unquoted(String cell) {
        return cell.startsWith("\"") ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"") : cell;
    }
}
