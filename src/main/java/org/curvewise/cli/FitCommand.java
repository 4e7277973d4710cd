package org.curvewise.cli;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.curvewise.Checkpoints;
import org.curvewise.Fit;
import org.curvewise.FitBuilder;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.Preset;
import org.curvewise.Progress;
import org.curvewise.Table;
import org.curvewise.data.Traits;
import org.curvewise.io.DataTable;
import org.curvewise.io.FitFile;
import org.curvewise.io.ResultFolder;
import org.curvewise.report.Captions;
import org.curvewise.report.Report;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * What every fitting command does: check the folder, read the table, fit, write, and summarise.
 *
 * @param <D> the model's data
 */
abstract class FitCommand<D> implements Runnable {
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

    @Option(names = "--by", paramLabel = "C", description = "Fit each group of this column on its own.")
    private @Nullable String by;

    @Option(names = "--save-fits", description = "With --by, also write each group's draws and saved fit.")
    private boolean saveFits;

    @Option(names = "--no-report", description = "Write no report.html.")
    private boolean noReport;

    @Option(
            names = "--checkpoint-every",
            paramLabel = "SECONDS",
            description = "The time between checkpoints (10, or more if they are slow).")
    private @Nullable Double checkpointSeconds;

    @Mixin
    private final ExecutionOptions execution = new ExecutionOptions();

    @Mixin
    private final InputOptions input = new InputOptions();

    /** The model that the options describe. */
    abstract Model<D, ?> model(FitBuilder.Settings shared);

    /** Reads the model's data. What the first call guesses holds for the later ones, which may come on any thread. */
    abstract D read(DataTable table, Consumer<String> notes);

    /** Guesses the columns of all groups from one group's table. */
    void settleColumns(DataTable table, Consumer<String> notes) {
        Objects.requireNonNull(read(table, notes));
    }

    /** The options that name the ids, which must be joined in a table before it is read or split into groups. */
    abstract IdOptions ids();

    /** The names of the columns that were read. */
    abstract Captions captions();

    /** The groups by which the report may colour curves, beside any that the fit has. */
    Traits groups() {
        return Traits.builder().build();
    }

    /** Whether there will be a report of a single fit. */
    final boolean drawsOneFit() {
        return by == null && !noReport;
    }

    /** Whether each group gets a fit of its own. */
    final boolean isGrouped() {
        return by != null;
    }

    /** Passes on the settings that all fits have. */
    static <B extends FitBuilder<B>> B configure(B builder, FitBuilder.Settings shared) {
        return builder.seed(shared.seed())
                .level(shared.level())
                .preset(shared.preset())
                .execution(shared.execution())
                .checkpoints(shared.checkpoints());
    }

    final FitBuilder.Settings shared(Progress progress, Checkpoints checkpoints) {
        return new FitBuilder.Settings(seed, level, preset, execution.execution(progress), checkpoints);
    }

    final InputOptions input() {
        return input;
    }

    final boolean savesFits() {
        return saveFits;
    }

    /** The fitting command that some words name, with its options set. */
    static FitCommand<?> parse(String[] words, PrintWriter out, PrintWriter err) {
        List<CommandLine> path =
                Main.commandLine(words, out, err).parseArgs(words).asCommandLineList();
        Object command = path.get(path.size() - 1).getCommand();
        InputException.require(command instanceof FitCommand, "'" + String.join(" ", words) + "' is not a fit");
        return (FitCommand<?>) command;
    }

    @Override
    public final void run() {
        CommandSpec command = Objects.requireNonNull(spec);
        InputException.require(
                output.force() || !ResumeFolder.exists(output.folder()),
                "the folder " + output.folder() + " holds an unfinished fit; go on with 'curvewise resume "
                        + output.folder() + "', or give --force to start again");
        List<String> words = command.root().commandLine().getParseResult().originalArgs();
        try (ResultFolder folder = output.open()) {
            complete(folder, ResumeFolder.fresh(output.folder(), words, file), output.console(command));
        }
    }

    /** Goes on with this command's unfinished fit. */
    final void resume(ResultFolder folder, ResumeFolder unfinished) {
        complete(folder, unfinished, output.console(Objects.requireNonNull(spec)));
    }

    private void complete(ResultFolder folder, ResumeFolder unfinished, Console console) {
        try (unfinished;
                console) {
            FitSummary summary;
            try {
                summary = fit(folder, unfinished, console);
                unfinished.keepPackageTable(folder);
                folder.commit().forEach(console::warn);
            } catch (UncheckedIOException e) {
                throw unfinished.after(e);
            }
            unfinished.discard();
            console.summarise(summary);
        }
    }

    private FitSummary fit(ResultFolder folder, ResumeFolder unfinished, Console console) {
        InputException.require(
                checkpointSeconds == null || checkpointSeconds >= 0, "--checkpoint-every must be 0 or more");
        Model<D, ?> model = model(shared(console, unfinished.checkpoints(checkpointSeconds)));
        // No variable holds the table's text, which would then stay in memory throughout the fit.
        Supplier<DataTable> table = () -> ids().joinedIn(unfinished.read(input, folder));
        return by == null
                ? fitOne(model, read(table.get(), console::note), folder, console)
                : fitGroups(model, table.get(), by, unfinished, folder, console);
    }

    private FitSummary fitOne(Model<D, ?> model, D data, ResultFolder folder, Console console) {
        Fit fit = model.fit(data);
        FitSummary summary = FlagWording.in(fit.summary());
        fit.tables().forEach(folder::write);
        console.find(fit);
        folder.write(summary);
        // The saved fit keeps the library's wording, since it is Java that shows those warnings again.
        folder.write(FitFile.NAME, out -> FitFile.write(fit, out));
        if (!noReport) {
            folder.write(Report.NAME, out -> Report.write(fit, summary, captions(), groups(), out));
        }
        return summary;
    }

    private FitSummary fitGroups(
            Model<D, ?> model,
            DataTable table,
            String column,
            ResumeFolder unfinished,
            ResultFolder folder,
            Console console) {
        table.notes().forEach(console::note);
        GroupedFits<D> run = new GroupedFits<>(table.groups(column), this, console);
        try (GroupJournal journal = new GroupJournal(unfinished.folder(), run.size(), saveFits)) {
            run.fit(model, journal);
            List<GroupStatus> statuses = journal.statuses();
            if (statuses.stream().allMatch(GroupStatus::failed)) {
                unfinished.forget();
            }
            FitSummary summary = run.summary(statuses, column, shared(console, Checkpoints.NONE));
            Table groups = GroupedFits.table(statuses, saveFits);
            folder.write(groups);
            Table alphas = journal.merge(folder).orElse(Table.named("terms", 0));
            folder.write(summary);
            if (!noReport) {
                folder.write(Report.NAME, out -> Report.writeGroups(summary, groups, alphas, out));
            }
            return summary;
        }
    }
}
