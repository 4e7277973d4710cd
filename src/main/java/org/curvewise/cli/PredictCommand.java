package org.curvewise.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Fit;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.Transform;
import org.curvewise.WarningCode;
import org.curvewise.anova.AnovaFit;
import org.curvewise.covreg.CovregFit;
import org.curvewise.covreg.Interval;
import org.curvewise.data.Series;
import org.curvewise.data.Surfaces;
import org.curvewise.io.DataTable;
import org.curvewise.io.FitFile;
import org.curvewise.io.ResultFolder;
import org.curvewise.io.SavedFit;
import org.curvewise.io.Times;
import org.curvewise.io.internal.store.FitKind;
import org.curvewise.report.Report;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.smooth.SmoothPrediction;
import org.curvewise.surfaces.Assignment;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.Restored;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "predict", description = "Use a saved fit on new data, or at new times.")
final class PredictCommand implements Runnable {
    /** A colon that is not inside a time of day. */
    private static final Pattern COLON = Pattern.compile("(?<![T ]\\d\\d)(?<![T ]\\d\\d:\\d\\d):");

    @Spec
    private @Nullable CommandSpec spec;

    @Parameters(index = "0", paramLabel = "FIT_DIR", description = "The folder of a fit, or its fit.cw.")
    private Path fitFolder = Path.of(".");

    @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = "New data.")
    private @Nullable Path file;

    @Option(
            names = "--at",
            split = ",",
            paramLabel = "T",
            description = "The times to predict at. Join the coordinates of a point by colons, as in 3:4.5.")
    private List<String> at = List.of();

    @Option(names = "--derivatives", description = "For smooth: also the first and second derivatives.")
    private boolean derivatives;

    @Option(
            names = "--features",
            description = "For smooth and anova: also each curve's area, extremes, growth rate and lag.")
    private boolean features;

    @Mixin
    private final WindowOption window = new WindowOption();

    @Mixin
    private final ContrastOptions contrasts = new ContrastOptions();

    @Option(
            names = "--series",
            paramLabel = "ID",
            description = "For covreg: a series to include. It may be repeated (all).")
    private List<String> series = List.of();

    @Option(names = "--hpd", description = "For covreg: the shortest intervals, not equal-tailed ones.")
    private boolean hpd;

    @Mixin
    private final ColumnOptions columns = new ColumnOptions();

    @Mixin
    private final SurfaceOptions layout = new SurfaceOptions();

    @Option(names = "--no-report", description = "For surfaces: write no report.html.")
    private boolean noReport;

    @Mixin
    private final OutputOptions output = new OutputOptions();

    @Mixin
    private final ExecutionOptions execution = new ExecutionOptions();

    @Mixin
    private final InputOptions input = new InputOptions();

    @Override
    public void run() {
        InputException.require(
                file != null || !at.isEmpty() || derivatives || features || window.isGiven() || contrasts.isGiven(),
                "give a FILE of new data, or times with --at; or ask for --derivatives, --features, a --window, "
                        + "a --control or a --contrast");
        SavedFit saved = FitFile.read(fitFolder);
        requireOtherFolder();
        try (ResultFolder folder = output.open();
                Console console = output.console(Objects.requireNonNull(spec))) {
            List<Table> tables = predict(saved.restore(execution.execution(console)), folder, console);
            tables.forEach(folder::write);
            folder.commit().forEach(console::warn);
            console.summarise(tables);
        }
    }

    /** Even with {@code --force}, predictions must not replace the fit that they come from. */
    private void requireOtherFolder() {
        try {
            Path saved = (Files.isDirectory(fitFolder) ? fitFolder.resolve(FitFile.NAME) : fitFolder).toRealPath();
            Path source = saved.resolveSibling(".");
            boolean same = Files.exists(output.folder()) && Files.isSameFile(source, output.folder());
            InputException.require(!same, "--out is the folder of the fit; give another, so that the fit is kept");
        } catch (IOException e) {
            throw new InputException("cannot use " + output.folder() + ": " + e.getMessage(), e);
        }
    }

    private List<Table> smooth(SmoothFit saved, ResultFolder folder, Console console) {
        SmoothFit fit = derivatives ? saved.withDerivatives() : saved;
        fit = features ? fit.withFeatures() : fit;
        fit = window.apply(fit, fit.timeScale(), fit::withWindow);
        double[] times = at.isEmpty() ? fit.times() : points(List.of(fit.timeScale()));
        if (file == null) {
            SmoothPrediction own = fit.predict(times);
            // The fit has given its other warnings already.
            own.codedWarnings().stream()
                    .filter(warning -> warning.code() == WarningCode.EXTRAPOLATION)
                    .forEach(console::warn);
            return own.tables();
        }
        input.match(fit.timeScale());
        if (fit.transform() != Transform.NONE) {
            console.note("the fit was made with transform(" + fit.transform() + "), which holds for new curves too");
        }
        SmoothPrediction predicted =
                fit.predict(columns.curves(newData(folder), fit.valueRule(), console::note), times);
        predicted.codedWarnings().forEach(console::warn);
        return predicted.tables();
    }

    private DataTable newData(ResultFolder folder) {
        return columns.ids().joinedIn(input.read(Objects.requireNonNull(file), folder));
    }

    /** The coordinates of every point in turn. */
    private double[] points(List<TimeScale> scales) {
        DoubleStream.Builder coordinates = DoubleStream.builder();
        for (String point : at) {
            String[] parts = scales.size() == 1 ? new String[] {point} : COLON.split(point, -1);
            InputException.require(
                    parts.length == scales.size(),
                    "each point of --at needs " + scales.size() + " coordinates joined by colons, not '" + point + "'");
            IntStream.range(0, parts.length).forEach(i -> coordinates.add(Times.parse(parts[i], scales.get(i))));
        }
        return coordinates.build().toArray();
    }

    private List<Table> predict(Fit saved, ResultFolder folder, Console console) {
        String method = saved.summary().method();
        InputException.require(
                saved instanceof SmoothFit || !derivatives,
                "--derivatives is for fits of smooth, and this is a fit of " + method);
        InputException.require(
                saved instanceof SmoothFit || saved instanceof AnovaFit || !(features || window.isGiven()),
                "--features and --window are for fits of smooth and anova, and this is a fit of " + method);
        InputException.require(
                saved instanceof AnovaFit || !contrasts.isGiven(), "--control and --contrast are for fits of anova");
        InputException.require(
                saved instanceof CovregFit || (series.isEmpty() && !hpd), "--series and --hpd are for fits of covreg");
        InputException.require(
                method.equals(MixtureFit.METHOD) || !layout.isGiven(),
                "--shape, --label, --x and --y are for fits of surfaces");
        return switch (FitKind.of(saved.summary())) {
            case SMOOTH -> smooth((SmoothFit) saved, folder, console);
            case ANOVA -> anova((AnovaFit) saved, console);
            case COVREG -> covreg((CovregFit) saved);
            case COMPRESSION -> compress((Compression) saved, folder, console);
            case MIXTURE -> assign((MixtureFit) saved, folder, console);
        };
    }

    private List<Table> anova(AnovaFit saved, Console console) {
        requireNoFile(saved);
        AnovaFit fit =
                contrasts.apply(features ? saved.withFeatures() : saved, AnovaFit::withControl, AnovaFit::withContrast);
        fit = window.apply(fit, fit.timeScale(), fit::withWindow);
        fit.summary().codedWarnings().stream()
                .skip(saved.summary().warnings().size())
                .forEach(console::warn);
        if (at.isEmpty()) {
            return fit.effectTables();
        }
        List<Table> tables =
                new ArrayList<>(fit.predict(points(Collections.nCopies(fit.coordinates(), fit.timeScale())))
                        .tables());
        if (features || window.isGiven()) {
            // Averages and features come from the fit's own times.
            fit.effectTables().stream()
                    .filter(table -> table.name().matches("window|feature.*"))
                    .forEach(tables::add);
        }
        return tables;
    }

    private void requireNoFile(Fit fit) {
        InputException.require(
                file == null, "a fit of " + fit.summary().method() + " takes no new data; give points with --at");
    }

    private List<Table> compress(Compression fit, ResultFolder folder, Console console) {
        Compression compressed = fit.predict(surfaces(fit.restored(), folder, console));
        compressed.summary().measures().forEach(console::measure);
        return compressed.tables();
    }

    private List<Table> assign(MixtureFit fit, ResultFolder folder, Console console) {
        Assignment assigned = fit.predict(surfaces(fit.restored(), folder, console));
        assigned.codedWarnings().forEach(console::warn);
        assigned.errorRate().ifPresent(rate -> console.measure("error rate", rate));
        if (!noReport) {
            folder.write(Report.NAME, out -> Report.write(assigned, layout.captions(columns.named()), out));
        }
        return assigned.tables();
    }

    private Surfaces surfaces(Restored fitted, ResultFolder folder, Console console) {
        InputException.require(
                at.isEmpty(), "a fit of surfaces takes a FILE, not --at; leave the values to predict empty");
        return layout.read(newData(folder), columns.named(), SurfaceOptions.shapeOf(fitted.data()), console::note);
    }

    private List<Table> covreg(CovregFit fit) {
        requireNoFile(fit);
        double[] points = points(
                fit.data().predictors().stream().map(Series.Predictor::scale).toList());
        List<String> ids = fit.data().ids();
        // Commas separate names too, unless they are part of one.
        List<String> chosen = series.stream()
                .flatMap(text -> ids.contains(text) ? Stream.of(text) : Stream.of(text.split(",", -1)))
                .toList();
        return Stream.concat(
                        fit
                                .predict(
                                        chosen.isEmpty() ? ids : chosen,
                                        hpd ? Interval.HPD : Interval.EQUAL_TAILED,
                                        points)
                                .tables()
                                .stream(),
                        fit.moments(points).tables().stream())
                .toList();
    }
}
