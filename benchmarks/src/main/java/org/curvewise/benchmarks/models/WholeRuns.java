package org.curvewise.benchmarks.models;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.curvewise.Convergence;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.io.FitFile;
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
            new Case(
                    "covreg-flu",
                    "flu-trends.csv",
                    "1g",
                    "covreg FILE --log --dictionary 10 --factors 20 --kappa 100"));

    @Parameters(arity = "0..1", paramLabel = "REGEX", description = "Only cases whose name has a match.")
    private Pattern filter = Pattern.compile("");

    @Override
    public Integer call() throws IOException, InterruptedException {
        Sheet sheet = new Sheet("Case", "Heap", "Seconds", "Converged", "Draws a chain");
        launch("--version", "", Path.of(""), Path.of(""));
        for (Case run : CASES) {
            if (filter.matcher(run.name()).find()) {
                Path file = file(run);
                Path out = Places.scratch(run.name());
                long start = System.nanoTime();
                launch(run.command() + " --out OUT --force --quiet", run.heap(), file, out);
                double seconds = (System.nanoTime() - start) / 1e9;
                Convergence convergence = FitFile.read(out).summary().convergence();
                sheet.row(run.name(), run.heap(), seconds, convergence.converged(), convergence.draws());
            }
        }
        return 0;
    }

    private static Path file(Case run) throws IOException, InterruptedException {
        if (run.data().contains(".csv")) {
            return Places.data(run.data());
        }
        Path folder = Places.scratch("simulated");
        launch("simulate " + run.data() + " --out OUT --force", "", folder, folder);
        return folder.resolve("data.csv");
    }

    private static void launch(String arguments, String heap, Path file, Path out)
            throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of(Places.ROOT.resolve("curvewise").toString()));
        for (String word : arguments.split(" ")) {
            command.add(word.equals("FILE") ? file.toString() : word.equals("OUT") ? out.toString() : word);
        }
        ProcessBuilder process = new ProcessBuilder(command).redirectErrorStream(true);
        if (!heap.isEmpty()) {
            process.environment().merge("JAVA_OPTS", "-Xmx" + heap, (given, limit) -> given + " " + limit);
        }
        Process running = process.start();
        String output = new String(running.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (running.waitFor() != 0) {
            throw new IllegalStateException(command + " failed:\n" + output);
        }
    }
}
