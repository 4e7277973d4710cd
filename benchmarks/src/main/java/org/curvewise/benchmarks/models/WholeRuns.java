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
import picocli.CommandLine.Option;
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
            new Case("smooth-small", "smooth --curves 20 --points 30", "", "smooth FILE"),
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

    @Option(names = "--profile", description = "Say where the time goes, instead of how long it is.")
    private boolean profile;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Sheet sheet = profile
                ? new Sheet("Case", "In the kernels", "In the rest of the backend", "Slowest outside the kernels")
                : new Sheet("Case", "Heap", "Seconds", "Converged", "Draws a chain", "Report, seconds", "Report, MB");
        prepareLauncher();
        for (Case run : CASES) {
            if (filter.matcher(run.name()).find()) {
                Path file = file(run);
                Path out = Places.scratch(run.name());
                Path recording = Places.scratch("profile.jfr");
                String options = heapOption(run.heap()) + (profile ? " " + Profile.options(recording) : "");
                double seconds = launchWith(run.command() + " --out OUT --force --quiet", options, file, out);
                if (profile) {
                    Profile found = Profile.read(recording);
                    sheet.row(run.name(), found.inKernels(), found.inRestOfBackend(), found.slowestElsewhere());
                } else if (run.command().startsWith("predict")) {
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

    /** Has the launcher do what it does only once, so that no timed run pays for that. */
    static void prepareLauncher() throws IOException, InterruptedException {
        launch("devices", "", Path.of(""), Path.of(""));
    }

    private static String heapOption(String heap) {
        return heap.isEmpty() ? "" : "-Xmx" + heap;
    }

    /** Runs the launcher, and returns the seconds that it took. */
    static double launch(String arguments, String heap, Path file, Path out) throws IOException, InterruptedException {
        return launchWith(arguments, heapOption(heap), file, out);
    }

    static double launchWith(String arguments, String options, Path file, Path out)
            throws IOException, InterruptedException {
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
        process.environment().merge("JAVA_OPTS", options, (given, own) -> given + " " + own);
        long start = System.nanoTime();
        Process running = process.start();
        String output = new String(running.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (running.waitFor() != 0) {
            throw new IllegalStateException(command + " failed:\n" + output);
        }
        return (System.nanoTime() - start) / 1e9;
    }
}
