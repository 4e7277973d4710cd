package org.curvewise.benchmarks.models;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.Execution;
import org.curvewise.Table;
import org.curvewise.anova.AnovaFit;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.CloudedMap;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.benchmarks.WaveField;
import org.curvewise.io.FitFile;
import org.curvewise.random.Randoms;
import org.curvewise.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Whole runs of the command line on large maps. */
@Command(name = "anova-large", description = "Time and accuracy of anova on large maps.")
public final class AnovaLarge {
    private static final List<String> TERMS = List.of("mean", "a", "b", "a:b");

    /** The SD, range and Matérn order of each term, and then of the error. The model's order is 2. */
    private static final double[][] FIELDS = {
        {3, 0.3, 2}, {0.5, 0.15, 1.5}, {0.8, 0.25, 2.5}, {0.15, 0.2, 2}, {0.6, 0.06, 1.5}
    };

    private static final double NOISE = 0.15;
    private static final int ROWS = 125;
    private static final int COLUMNS = 160;
    private static final int MAPS = 40;

    private final Path file = Places.scratch("large.csv");
    private final Path out = Places.scratch("large");

    @Command(name = "design", description = "A 2 x 2 design of 40 maps of 20,000 points.")
    void design(@Option(names = "--replicates", defaultValue = "3") int replicates)
            throws IOException, InterruptedException {
        Averages all = new Averages();
        Sheet runs = runs();
        for (int seed = 1; seed <= replicates; seed++) {
            Randoms random = Randoms.stream(seed, 0);
            List<double[]> truths = TERMS.stream()
                    .map(term -> field(TERMS.indexOf(term), ROWS, COLUMNS, random))
                    .toList();
            double[][] plain = writeDesign(truths, random);
            AnovaFit fit = fit(runs, "--model a*b", "4g");
            for (int term = 0; term < TERMS.size(); term++) {
                String name = TERMS.get(term);
                Estimates effect = fit.effects()
                        .effect(name, fit.effects().levels(name).get(0))
                        .pointwise();
                for (int point = 0; point < effect.size(); point++) {
                    all.score(name, effect.get(point), truths.get(term)[point]);
                    all.add(name + " plain", Math.pow(plain[term][point] - truths.get(term)[point], 2));
                }
            }
        }
        Sheet sheet = new Sheet("Term", "Coverage", "RMSE", "RMSE of plain means");
        TERMS.forEach(
                term -> sheet.row(term, all.coverage(term), all.rmse(term), Math.sqrt(all.mean(term + " plain"))));
    }

    private static double[] field(int source, int rows, int columns, Randoms random) {
        return WaveField.of(rows, columns, FIELDS[source][0], FIELDS[source][1], FIELDS[source][2], random);
    }

    /** Writes the maps, and returns each term's estimate from plain means. */
    private double[][] writeDesign(List<double[]> truths, Randoms random) throws IOException {
        double[][] plain = new double[TERMS.size()][ROWS * COLUMNS];
        try (PrintWriter csv = new PrintWriter(Files.newBufferedWriter(file))) {
            csv.println("id,a,b,x,y,value");
            for (int map = 0; map < MAPS; map++) {
                int a = map % 2;
                int b = map / 2 % 2;
                int[] signs = {1, 1 - 2 * a, 1 - 2 * b, 1 - 2 * (a ^ b)};
                double[] errors = field(TERMS.size(), ROWS, COLUMNS, random);
                for (int point = 0; point < errors.length; point++) {
                    double value = errors[point] + NOISE * random.normal();
                    for (int term = 0; term < signs.length; term++) {
                        value += signs[term] * truths.get(term)[point];
                    }
                    for (int term = 0; term < signs.length; term++) {
                        plain[term][point] += signs[term] * value / MAPS;
                    }
                    csv.println("m" + map + ",a" + a + ",b" + b + "," + point % COLUMNS + "," + -(point / COLUMNS) + ","
                            + (float) value);
                }
            }
        }
        return plain;
    }

    @Command(
            name = "satellite",
            description = "Land temperatures under clouds, from NASA's MODIS (Heaton et al., 2019).")
    void satellite() throws IOException, InterruptedException {
        Map<List<Double>, Double> hidden = new HashMap<>();
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(
                        new GZIPInputStream(Files.newInputStream(Places.data("modis.csv.gz"))),
                        StandardCharsets.UTF_8));
                PrintWriter csv = new PrintWriter(Files.newBufferedWriter(file))) {
            csv.println("x,y,value");
            lines.lines().skip(1).map(line -> line.split(",", -1)).forEach(cells -> {
                csv.println(cells[0] + "," + cells[1] + "," + cells[2]);
                if (cells[2].isEmpty() && !cells[3].isEmpty()) {
                    hidden.put(List.of(Double.valueOf(cells[0]), Double.valueOf(cells[1])), Double.valueOf(cells[3]));
                }
            });
        }
        scoreGaps(fit(runs(), "--model 1 --lonlat", "2g"), hidden);
    }

    @Command(
            name = "scaling",
            description = "One map with a fifth of it under clouds, in a heap of 1.5 GB for each 100,000 points.")
    void scaling(@Option(names = "--sides", split = ",", defaultValue = "316,1000") int[] sides)
            throws IOException, InterruptedException {
        for (int side : sides) {
            Map<List<Double>, Double> hidden = CloudedMap.write(side, file);
            scoreGaps(fit(runs(), "--model 1", Math.max(300, side * side * 3L / 200) + "m"), hidden);
        }
    }

    @Command(name = "threads", description = "How well one chain on the satellite map uses its threads.")
    void threads() throws IOException, InterruptedException {
        String command = "anova FILE --model 1 --x lon --y lat --lonlat --value temperature --out OUT --force --quiet";
        Path data = Places.data("modis.csv.gz");
        Path recording = Places.scratch("profile.jfr");
        WholeRuns.prepareLauncher();
        double one = WholeRuns.launch(command + " --chains 1 --threads 1", "2g", data, out);
        double two = WholeRuns.launch(command + " --chains 1 --threads 2", "2g", data, out);
        WholeRuns.launchWith(command + " --threads 1", "-Xmx2g " + Profile.options(recording), data, out);
        new Sheet("One thread, seconds", "Two", "Ratio", "Share that stays on one thread of the host")
                .row(one, two, one / two, Profile.read(recording).onOneHostThread());
    }

    private static void scoreGaps(AnovaFit fit, Map<List<Double>, Double> hidden) {
        Table imputed = Table.find(fit.tables(), "imputed");
        List<double[]> columns = List.of("x", "y", "mean", "lower", "upper").stream()
                .map(imputed::numbers)
                .toList();
        Averages all = new Averages();
        for (int row = 0; row < imputed.rows(); row++) {
            Double truth = hidden.get(List.of(columns.get(0)[row], columns.get(1)[row]));
            if (truth != null) {
                double lower = columns.get(3)[row];
                double upper = columns.get(4)[row];
                all.score("gap", new Estimate(columns.get(2)[row], 0, lower, upper), truth);
                all.add("score", upper - lower + 40 * Math.max(0, Math.max(lower - truth, truth - upper)));
            }
        }
        new Sheet("RMSE", "Interval score", "Coverage").row(all.rmse("gap"), all.mean("score"), all.coverage("gap"));
    }

    private static Sheet runs() {
        return new Sheet("Points", "Heap", "Seconds", "Converged", "Draws a chain", "Report, MB", "Saved fit, MB");
    }

    private AnovaFit fit(Sheet runs, String options, String heap) throws IOException, InterruptedException {
        WholeRuns.prepareLauncher();
        double seconds = WholeRuns.launch("anova FILE " + options + " --out OUT --force --quiet", heap, file, out);
        AnovaFit fit = (AnovaFit) FitFile.read(out).restore(Execution.defaults());
        runs.row(
                fit.effects().points().length / 2,
                heap,
                seconds,
                fit.summary().convergence().converged(),
                fit.summary().convergence().draws(),
                Files.size(out.resolve(Report.NAME)) / 1e6,
                Files.size(out.resolve("fit.cw")) / 1e6);
        return fit;
    }
}
