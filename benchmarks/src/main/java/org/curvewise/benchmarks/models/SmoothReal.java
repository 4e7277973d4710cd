package org.curvewise.benchmarks.models;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.curvewise.Estimate;
import org.curvewise.FitSummary;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.data.Curves;
import org.curvewise.gp.Randoms;
import org.curvewise.io.CurveReader;
import org.curvewise.io.FitFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * Predicts the hidden values of real curves, each set in a process of its own with default options and 1 GB of heap.
 *
 * <p>The resource {@code real-curves.csv} has the figures of release 0.1.0 on the same hidden values, and those of the
 * best peer on each set: among fdapace's FPCA, refund's fpca.sc and fpca.face, face.sparse, mgcv's factor smooth, and
 * straight lines between points. Where 0.1.0 had not converged in a minute, its figures are from 100 draws.
 */
@Command(name = "smooth-real", description = "Time, error and coverage of smooth on real curves, beside its peers.")
public final class SmoothReal implements Callable<Integer> {
    private static final String GAPS = "canada-gaps";
    /** The interval score of a 95% interval is its width, plus this many times any miss (Gneiting and Raftery 2007). */
    private static final double PENALTY = 2 / 0.05;

    private static final List<String> RATIOS =
            List.of("RMSE over 0.1.0's", "RMSE over the peer's", "Score over 0.1.0's", "Score over the peer's");

    @Parameters(
            arity = "0..1",
            paramLabel = "REGEX",
            description = "Only sets whose name has a match. The temperatures with 60-day gaps are " + GAPS + ".")
    private Pattern filter = Pattern.compile("");

    private record Result(double seconds, FitSummary summary, double rmse, double score, double coverage) {}

    @Override
    public Integer call() throws IOException, InterruptedException {
        WholeRuns.prepareLauncher();
        List<String[]> sets;
        try (InputStream in = SmoothReal.class.getResourceAsStream("real-curves.csv")) {
            sets = cells(new String(in.readAllBytes(), StandardCharsets.UTF_8)).stream()
                    .filter(set -> filter.matcher(set[0]).find())
                    .toList();
        }
        if (!sets.isEmpty()) {
            compare(sets);
        }
        if (filter.matcher(GAPS).find()) {
            Sheet sheet = new Sheet("Set", "Seconds", "Converged", "RMSE", "Interval score", "Coverage");
            Result now = run(GAPS, temperaturesWithGaps());
            sheet.row(GAPS, now.seconds, now.summary.convergence().converged(), now.rmse, now.score, now.coverage);
        }
        return 0;
    }

    private static void compare(List<String[]> sets) throws IOException, InterruptedException {
        Sheet sheet = new Sheet(
                "Set",
                "Values",
                "Seconds",
                "0.1.0's",
                "Converged",
                "Warnings",
                "RMSE",
                "0.1.0's",
                "Peer's",
                "Interval score",
                "0.1.0's",
                "Peer's",
                "Coverage",
                "0.1.0's");
        Averages logs = new Averages();
        for (String[] set : sets) {
            List<String[]> rows = cells(Files.readString(Places.data("curves/" + set[0] + ".csv")));
            Result now = run(set[0], rows);
            sheet.row(
                    set[0],
                    rows.size(),
                    now.seconds,
                    set[1],
                    now.summary.convergence().converged(),
                    now.summary.warnings().size(),
                    now.rmse,
                    set[2],
                    set[3] + " " + set[4],
                    now.score,
                    set[5],
                    set[6] + " " + set[7],
                    now.coverage,
                    set[8]);
            logs.add(RATIOS.get(0), Math.log(now.rmse / Double.parseDouble(set[2])));
            logs.add(RATIOS.get(1), Math.log(now.rmse / Double.parseDouble(set[3])));
            logs.add(RATIOS.get(2), Math.log(now.score / Double.parseDouble(set[5])));
            logs.add(RATIOS.get(3), Math.log(now.score / Double.parseDouble(set[6])));
        }
        Sheet means = new Sheet("Ratio", "Geometric mean");
        RATIOS.forEach(ratio -> means.row(ratio, Math.exp(logs.mean(ratio))));
    }

    /** The mask is that of {@link SmoothHoldOut}. */
    private static List<String[]> temperaturesWithGaps() {
        Curves whole = CurveReader.read(Places.table("canada-daily.csv")).curves();
        Randoms random = Randoms.stream(1, 0);
        List<String[]> rows = new ArrayList<>();
        for (int i = 0; i < whole.size(); i++) {
            double[] times = whole.times(i);
            double[] truth = whole.values(i);
            double[] values = whole.values(i);
            SmoothHoldOut.hideSixtyInARow(values, random);
            for (int j = 0; j < times.length; j++) {
                String value = Double.isNaN(values[j]) ? "" : Double.toString(values[j]);
                rows.add(new String[] {"station" + i, Double.toString(times[j]), value, Double.toString(truth[j])});
            }
        }
        return rows;
    }

    /** Fits rows of id, time, value and truth. The process is not given the truth. */
    private static Result run(String name, List<String[]> rows) throws IOException, InterruptedException {
        Path folder = Files.createDirectories(Places.scratch("real"));
        StringBuilder text = new StringBuilder("id,time,value\n");
        rows.forEach(
                row -> text.append(String.join(",", row[0], row[1], row[2])).append('\n'));
        Path file = Files.writeString(folder.resolve(name + ".csv"), text);
        Path out = folder.resolve(name);
        double seconds = WholeRuns.launch("smooth FILE --out OUT --force --quiet", "1g", file, out);

        // Each curve's imputed values come in order of time.
        Map<String, Queue<Estimate>> imputed = new HashMap<>();
        for (String[] row : cells(Files.readString(out.resolve("imputed.csv")))) {
            imputed.computeIfAbsent(row[0], id -> new ArrayDeque<>())
                    .add(new Estimate(number(row, 2), number(row, 3), number(row, 4), number(row, 5)));
        }
        Averages all = new Averages();
        rows.stream()
                .filter(row -> row[2].isEmpty())
                .sorted(Comparator.comparingDouble(row -> number(row, 1)))
                .forEach(row -> score(imputed.get(row[0]).remove(), number(row, 3), all));
        return new Result(
                seconds, FitFile.read(out).summary(), all.rmse("hidden"), all.mean("score"), all.coverage("hidden"));
    }

    private static void score(Estimate estimate, double truth, Averages all) {
        double miss = Math.max(0, Math.max(estimate.lower() - truth, truth - estimate.upper()));
        all.score("hidden", estimate, truth);
        all.add("score", estimate.upper() - estimate.lower() + PENALTY * miss);
    }

    /** The rows below the header of a table that has no quotes. */
    private static List<String[]> cells(String table) {
        return table.lines().skip(1).map(line -> line.split(",", -1)).toList();
    }

    private static double number(String[] row, int column) {
        return Double.parseDouble(row[column]);
    }
}
