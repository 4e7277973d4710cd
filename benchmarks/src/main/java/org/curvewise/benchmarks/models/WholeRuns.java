package org.curvewise.benchmarks.models;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.curvewise.Convergence;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.io.FitFile;
import org.curvewise.report.Captions;
import org.curvewise.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Times whole processes, from the launcher's start to the last file written. */
@Command(name = "times", description = "Time whole runs of the command line, at default settings.")
public final class WholeRuns implements Callable<Integer> {
    /**
     * One timed command.
     *
     * @param data a data set's file name, or the arguments of {@code simulate}
     * @param command the arguments, with {@code FILE} for the data
     */
    private record Case(String name, String data, String heap, String command) {}

    private static final List<Case> CASES = List.of(
            new Case("smooth-simulation", "smooth", "", "smooth FILE"),
            new Case("smooth-missing", "smooth --missing 0.4", "", "smooth FILE"),
            new Case("smooth-cd4", "cd4.csv", "", "smooth FILE"),
            new Case("smooth-bone", "bone-density.csv", "", "smooth FILE --id idnum --time age --value spnbmd"),
            new Case(
                    "smooth-canada", "canada-daily.csv", "", "smooth FILE --id station --time day --value temperature"),
            new Case("smooth-gasoline", "gasoline-nir.csv", "", "smooth FILE"),
            new Case("smooth-10000", "smooth --curves 10000", "1g", "smooth FILE"),
            new Case(
                    "anova-monthly",
                    "canada-monthly.csv",
                    "",
                    "anova FILE --model region --id station --time month --value temperature --period 12"
                            + " --no-nugget --variance-max 1250 --range-max 34.4"),
            new Case(
                    "anova-daily",
                    "canada-daily.csv",
                    "",
                    "anova FILE --model region --id station --time day --value temperature --period 365"),
            new Case("anova-maps", "anova", "1g", "anova FILE --model rcm*gcm --covariate year"),
            new Case("covreg-simulation", "covreg", "", "covreg FILE"),
            new Case("covreg-three-series", "covreg --series 3 --times 150", "", "covreg FILE"),
            new Case("covreg-eustocks", "eustocks.csv", "", "covreg FILE --time day"),
            new Case(
                    "covreg-flu", "flu-trends.csv", "1g", "covreg FILE --log --dictionary 10 --factors 20 --kappa 100"),
            new Case(
                    "surfaces-paper",
                    "zip-train.csv.gz",
                    "2g",
                    "surfaces train FILE --shape 16x16 --label digit --preset paper"),
            new Case("surfaces-train", "zip-train.csv.gz", "2g", "surfaces train FILE --shape 16x16 --label digit"),
            new Case("surfaces-predict", "zip-test.csv.gz", "2g", "predict FIT FILE"));

    @Parameters(arity = "0..1", paramLabel = "REGEX", description = "Only cases whose name has a match.")
    private Pattern filter = Pattern.compile("");

    @Override
    public Integer call() throws IOException, InterruptedException {
        Sheet sheet =
                new Sheet("Case", "Heap", "Seconds", "Converged", "Draws a chain", "Report, seconds", "Report, MB");
        launch("--version", "", Path.of(""), Path.of(""));
        for (Case run : CASES) {
            if (filter.matcher(run.name()).find()) {
                Path file = file(run);
                Path out = Places.scratch(run.name());
                double seconds = launch(run.command() + " --out OUT --force --quiet", run.heap(), file, out);
                if (run.command().startsWith("predict")) {
                    sheet.row(run.name(), run.heap(), seconds, "-", "-", "-", "-");
                } else {
                    describe(sheet, run, seconds, out);
                }
            }
        }
        return 0;
    }

    private static void describe(Sheet sheet, Case run, double seconds, Path out) throws IOException {
        Fit fit = FitFile.read(out).restore(Execution.defaults());
        Convergence convergence = fit.summary().convergence();
        // A run has made its tables before it writes its report.
        Objects.requireNonNull(fit.tables());
        long start = System.nanoTime();
        Report.write(fit, Captions.ofCurves("time", "value"), OutputStream.nullOutputStream());
        sheet.row(
                run.name(),
                run.heap(),
                seconds,
                convergence.converged(),
                convergence.draws(),
                (System.nanoTime() - start) / 1e9,
                Files.size(out.resolve(Report.NAME)) / 1e6);
    }

    private static Path file(Case run) throws IOException, InterruptedException {
        if (run.data().contains(".csv")) {
            return Places.data(run.data());
        }
        Path folder = Places.scratch("simulated");
        launch("simulate " + run.data() + " --out OUT --force", "", folder, folder);
        return folder.resolve("data.csv");
    }

    /** Runs the launcher, and returns the seconds that it took. */
    static double launch(String arguments, String heap, Path file, Path out) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of(Places.ROOT.resolve("curvewise").toString()));
        for (String word : arguments.split(" ")) {
            command.add(
                    switch (word) {
                        case "FILE" -> file.toString();
                        case "OUT" -> out.toString();
                        case "FIT" -> Places.scratch("surfaces-train").toString();
                        default -> word;
                    });
        }
        ProcessBuilder process = new ProcessBuilder(command).redirectErrorStream(true);
        if (!heap.isEmpty()) {
            process.environment().merge("JAVA_OPTS", "-Xmx" + heap, (given, limit) -> given + " " + limit);
        }
        long start = System.nanoTime();
        Process running = process.start();
        String output = new String(running.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (running.waitFor() != 0) {
            throw new IllegalStateException(command + " failed:\n" + output);
        }
        return (System.nanoTime() - start) / 1e9;
    }
}
