package org.curvewise.benchmarks.models;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.curvewise.Estimates;
import org.curvewise.anova.AnovaFit;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.data.Experiment;
import org.curvewise.gp.Randoms;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.curvewise.io.FitFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * Fits real experiments and one simulation of growth, each in a process of its own with default options and 1 GB of
 * heap. The posterior SD of a contrast is divided by its classical standard error at each time.
 */
@Command(name = "anova-real", description = "Time of anova on real experiments, and its SDs over classical ones.")
public final class AnovaReal implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "REGEX", description = "Only sets whose name has a match.")
    private Pattern filter = Pattern.compile("");

    /** The columns are those of the id, the time and the value. */
    private record Case(
            String name,
            Path file,
            String model,
            List<String> columns,
            @Nullable Contrast contrast) {}

    private record Contrast(
            String factor, String level, String other, Function<PointwiseTests, List<PointwiseTests.Result>> tests) {}

    private static List<Case> cases() throws IOException {
        return List.of(
                new Case(
                        "walking",
                        Places.data("walking.csv.gz"),
                        "pace+(1|subject)+(1|subject:pace)",
                        List.of("trial", "stance", "force"),
                        new Contrast("pace", "fast", "slow", PointwiseTests::withinSubjects)),
                new Case(
                        "dti-visits",
                        Places.data("dti-visits.csv.gz"),
                        "group+sex+(1|subject)",
                        List.of("scan", "position", "fa"),
                        null),
                new Case(
                        "chick-weight",
                        Places.ROOT.resolve("examples/chick-weight.csv"),
                        "diet",
                        List.of("chick", "day", "weight"),
                        new Contrast("diet", "diet1", "diet3", PointwiseTests::betweenCurves)),
                new Case(
                        "growth",
                        growth(),
                        "feed",
                        List.of("id", "day", "size"),
                        new Contrast("feed", "f0", "f2", PointwiseTests::betweenCurves)));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        WholeRuns.prepareLauncher();
        Sheet sheet =
                new Sheet("Set", "Seconds", "Converged", "Warnings", "Contrast", "Least SD ratio", "Greatest SD ratio");
        for (Case set : cases()) {
            if (filter.matcher(set.name).find()) {
                run(set, sheet);
            }
        }
        return 0;
    }

    private static void run(Case set, Sheet sheet) throws IOException, InterruptedException {
        Path out = Places.scratch("anova-" + set.name);
        double seconds = WholeRuns.launch(
                "anova FILE --model " + set.model + " --out OUT --force --quiet"
                        + " --id %s --time %s --value %s".formatted(set.columns.toArray()),
                "1g",
                set.file,
                out);
        AnovaFit fit = FitFile.load(out, AnovaFit.class);
        boolean converged = fit.summary().convergence().converged();
        int warnings = fit.summary().warnings().size();
        Contrast contrast = set.contrast;
        if (contrast == null) {
            sheet.row(set.name, seconds, converged, warnings, "", "", "");
        } else {
            DoubleSummaryStatistics ratios = ratios(set, contrast, fit);
            String name = contrast.level + " - " + contrast.other;
            sheet.row(set.name, seconds, converged, warnings, name, ratios.getMin(), ratios.getMax());
        }
    }

    private static DoubleSummaryStatistics ratios(Case set, Contrast contrast, AnovaFit fit) {
        CurveColumns columns = CurveColumns.guessed()
                .withId(set.columns.get(0))
                .withTime(set.columns.get(1))
                .withValue(set.columns.get(2));
        Experiment data = ExperimentReader.read(DataTable.read(set.file), columns, List.of(contrast.factor), List.of())
                .experiment();
        List<PointwiseTests.Result> tests =
                contrast.tests.apply(new PointwiseTests(data, contrast.factor, contrast.level, contrast.other));
        Estimates estimates = fit.effects()
                .contrast(contrast.factor, contrast.level, contrast.other)
                .pointwise();
        if (estimates.size() != tests.size()) {
            throw new IllegalStateException("the fit of " + set.name + " is not at the data's own times");
        }
        return IntStream.range(0, tests.size())
                .mapToDouble(j -> estimates.get(j).sd() / tests.get(j).standardError())
                .summaryStatistics();
    }

    /** Three feeds of 15 animals that grow exponentially, each at its own rate. Their SD grows about a hundredfold. */
    private static Path growth() throws IOException {
        Randoms random = Randoms.stream(1, 0);
        StringBuilder text = new StringBuilder("id,feed,day,size\n");
        for (int id = 0; id < 45; id++) {
            double start = 0.1 * random.normal();
            double rate = 3.5 + 0.15 * (id % 3) + 0.2 * random.normal();
            double bend = 0.1 * random.normal();
            for (int day = 0; day <= 14; day++) {
                double t = day / 14.0;
                double size = Math.exp(start + rate * t + bend * Math.sin(Math.PI * t) + 0.03 * random.normal());
                text.append(id + ",f" + id % 3 + "," + day + "," + (float) size + "\n");
            }
        }
        return Files.writeString(Places.scratch("growth.csv"), text);
    }
}
