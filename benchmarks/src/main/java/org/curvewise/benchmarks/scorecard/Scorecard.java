package org.curvewise.benchmarks.scorecard;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.benchmarks.Places;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fits every case, and sets the marks beside those of a stored run. docs/scorecard.md explains them. */
@Command(name = "scorecard", description = "Error, coverage, false findings, warnings and time of all four models.")
public final class Scorecard implements Callable<Integer> {
    private static final int QUICK_REPLICATES = 2;

    /** The quick part has hundreds of lines, and other processors round differently, so only a gross change fails. */
    private static final double QUICK_ERRORS = 5;

    @Parameters(arity = "0..1", paramLabel = "REGEX", description = "Only cases whose name has a match.")
    private Pattern filter = Pattern.compile("");

    @Option(names = "--against", paramLabel = "FILE", description = "The earlier run (that of the last release).")
    private Path against = Places.ROOT.resolve("benchmarks/scorecards/0.2.0.csv");

    @Option(names = "--save", paramLabel = "FILE", description = "Where this run goes (benchmarks/target).")
    private Path saved = Places.scratch("scorecard.csv");

    @Option(names = "--show", paramLabel = "FILE", description = "Fit nothing, and show a run that was saved.")
    private @Nullable Path shown;

    @Option(names = "--all", description = "Show every line, and not only those that changed.")
    private boolean all;

    @Option(names = "--warnings", description = "Show each case's warnings.")
    private boolean warnings;

    @Option(names = "--brief", description = "Make a few hundred draws, to compare two builds sooner.")
    private boolean brief;

    @Option(names = "--quick", description = "Run a small part, and fail if a line is grossly worse.")
    private boolean quick;

    @Option(
            names = "--times",
            paramLabel = "N",
            description = "Make so many times the replicates of each simulation or shuffle.")
    private int times = 1;

    @Option(names = "--threads", description = "The fits that run at once (one for each processor).")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        List<Line> lines = shown == null
                ? run()
                : Comparison.read(shown).stream()
                        .filter(line -> filter.matcher(line.name()).find())
                        .toList();
        Comparison comparison = Comparison.of(lines, against);
        double errors = quick ? QUICK_ERRORS : 1;
        comparison.print(
                all
                        ? lines
                        : Stream.concat(comparison.worse(errors).stream(), comparison.better(errors).stream())
                                .toList());
        if (!quick) {
            comparison.summarise();
        }
        System.out.printf(
                "%nOf %d lines, %d are worse and %d better by over %.0f standard error(s).%n",
                lines.size(),
                comparison.worse(errors).size(),
                comparison.better(errors).size(),
                errors);
        return quick && !comparison.worse(errors).isEmpty() ? 1 : 0;
    }

    private List<Line> run() throws IOException, InterruptedException, ExecutionException {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            Map<Case, List<Future<Trial>>> running = new LinkedHashMap<>();
            Stream.of(
                            SmoothCases.all(),
                            AnovaCases.all(),
                            ValueCases.all(),
                            MapCases.all(),
                            SeriesCases.all(),
                            SurfaceCases.all())
                    .flatMap(List::stream)
                    .filter(each -> filter.matcher(each.name()).find() && (!quick || each.isQuick()))
                    .forEach(each -> running.put(each, start(each, pool)));
            List<Line> lines = new ArrayList<>();
            for (Map.Entry<Case, List<Future<Trial>>> each : running.entrySet()) {
                List<Trial> trials = new ArrayList<>();
                for (Future<Trial> trial : each.getValue()) {
                    trials.add(trial.get());
                }
                System.err.println(each.getKey().name());
                trials.stream()
                        .flatMap(trial -> trial.warnings.stream())
                        .filter(text -> warnings)
                        .forEach(text -> System.err.println("    " + text));
                lines.addAll(lines(each.getKey(), trials));
                Files.write(
                        saved,
                        Stream.concat(Stream.of(Line.HEADER), lines.stream().map(Line::csv))
                                .toList());
            }
            return lines;
        } finally {
            pool.shutdownNow();
        }
    }

    private List<Future<Trial>> start(Case chosen, ExecutorService pool) {
        return IntStream.range(
                        0, quick ? QUICK_REPLICATES : chosen.replicates() * (chosen.replicates() > 1 ? times : 1))
                .mapToObj(number -> pool.submit(() -> {
                    Trial trial = new Trial(chosen, number, brief);
                    chosen.run().accept(trial);
                    return trial;
                }))
                .toList();
    }

    private static List<Line> lines(Case owner, List<Trial> trials) {
        Map<Trial.Mark, DoubleStream.Builder> units = new LinkedHashMap<>();
        trials.forEach(trial -> trial.marks.forEach((mark, own) -> own.values()
                .forEach(unit -> units.computeIfAbsent(mark, key -> DoubleStream.builder())
                        .add(unit.getAverage()))));
        return units.entrySet().stream()
                .map(each -> Line.of(
                        owner.name(),
                        each.getKey().target(),
                        each.getKey().measure(),
                        each.getValue().build().toArray()))
                .toList();
    }
}
