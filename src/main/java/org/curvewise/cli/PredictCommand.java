package org.curvewise.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.io.FitFile;
import org.curvewise.io.ResultFolder;
import org.curvewise.io.SavedFit;
import org.curvewise.io.Times;
import org.curvewise.smooth.SmoothFit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "predict", description = "Use a saved fit on new data, or at new times.")
final class PredictCommand implements Runnable {
    @Spec
    private @Nullable CommandSpec spec;

    @Parameters(index = "0", paramLabel = "FIT_DIR", description = "The folder of a fit, or its fit.cw.")
    private Path fitFolder = Path.of(".");

    @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = "New data.")
    private @Nullable Path file;

    @Option(names = "--at", split = ",", paramLabel = "T", description = "The times to predict at.")
    private List<String> at = List.of();

    @Mixin
    private final ColumnOptions columns = new ColumnOptions();

    @Mixin
    private final OutputOptions output = new OutputOptions();

    @Mixin
    private final ExecutionOptions execution = new ExecutionOptions();

    @Mixin
    private final InputOptions input = new InputOptions();

    @Override
    public void run() {
        InputException.require(file != null || !at.isEmpty(), "give a FILE of new data, or times with --at");
        SavedFit saved = FitFile.read(fitFolder);
        requireOtherFolder();
        try (ResultFolder folder = output.open();
                Console console = output.console(Objects.requireNonNull(spec))) {
            List<Table> tables =
                    smooth(SmoothFit.restore(saved.summary(), saved.state(), execution.execution(console)), console);
            tables.forEach(folder::write);
            folder.commit().forEach(console::warn);
            console.summarise(tables);
        }
    }

    /** Even with {@code --force}, predictions must not replace the fit that they come from. */
    private void requireOtherFolder() {
        Path source = Files.isDirectory(fitFolder)
                ? fitFolder
                : fitFolder.toAbsolutePath().resolveSibling(".");
        try {
            boolean same = Files.exists(output.folder()) && Files.isSameFile(source, output.folder());
            InputException.require(!same, "--out is the folder of the fit; give another, so that the fit is kept");
        } catch (IOException e) {
            throw new InputException("cannot use " + output.folder() + ": " + e.getMessage(), e);
        }
    }

    private List<Table> smooth(SmoothFit fit, Console console) {
        double[] times = at.isEmpty() ? fit.times() : times(fit.timeScale());
        return (file == null ? fit.predict(times) : fit.predict(columns.curves(input.read(file), console), times))
                .tables();
    }

    private double[] times(TimeScale scale) {
        return at.stream().mapToDouble(text -> Times.parse(text, scale)).toArray();
    }
}
