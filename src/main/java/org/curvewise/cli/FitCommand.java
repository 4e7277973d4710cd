package org.curvewise.cli;

import java.nio.file.Path;
import java.util.Objects;
import org.curvewise.Fit;
import org.curvewise.FitBuilder;
import org.curvewise.Preset;
import org.curvewise.io.DataTable;
import org.curvewise.io.ResultFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** What every fitting command does: check the folder, read the table, fit, write, and summarise. */
abstract class FitCommand implements Runnable {
    @Spec
    private @Nullable CommandSpec spec;

    @Parameters(index = "0", paramLabel = "FILE", description = "A CSV, .gz or .xlsx table; - for standard input.")
    private Path file = Path.of("-");

    @Mixin
    private final OutputOptions output = new OutputOptions();

    @Option(names = "--seed", paramLabel = "N", description = "The seed of all random numbers (1).")
    private long seed = 1;

    @Option(names = "--level", paramLabel = "P", description = "The probability that intervals hold (0.95).")
    private double level = 0.95;

    @Option(names = "--preset", paramLabel = "default|paper", description = "'paper' is the model as published.")
    private Preset preset = Preset.DEFAULT;

    @Option(names = "--no-report", description = "Write no report.html.")
    private boolean noReport;

    @Mixin
    private final ExecutionOptions execution = new ExecutionOptions();

    @Mixin
    private final InputOptions input = new InputOptions();

    /** Fits the model to a table. */
    abstract Fit fit(DataTable table, Console console);

    /** Passes on the options that all fits have. */
    final <B extends FitBuilder<B>> B configure(B builder, Console console) {
        return builder.seed(seed).level(level).preset(preset).execution(execution.execution(console));
    }

    @Override
    public final void run() {
        try (ResultFolder folder = output.open();
                Console console = output.console(Objects.requireNonNull(spec))) {
            Fit fit = fit(input.read(file), console);
            folder.write(fit);
            folder.commit().forEach(console::warn);
            console.summarise(fit.summary());
        }
    }
}
