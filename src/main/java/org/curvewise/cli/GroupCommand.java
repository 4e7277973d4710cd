package org.curvewise.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.curvewise.Checkpoints;
import org.curvewise.Execution;
import org.curvewise.FitBuilder;
import org.curvewise.Group;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.curvewise.Table;
import org.curvewise.io.DataTable;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.SpellingSample;
import org.curvewise.linalg.DeviceException;
import picocli.CommandLine;

/** A fitting command, applied to groups that come from elsewhere. It serves the Spark module, and is not API. */
public final class GroupCommand {
    private final FitCommand<?> command;

    /** Parses and checks a command's words, which name no file and no folder. */
    public GroupCommand(List<String> words) {
        String[] all = Stream.concat(words.stream(), Stream.of("-")).toArray(String[]::new);
        PrintWriter unused = new PrintWriter(Writer.nullWriter());
        try {
            command = FitCommand.parse(all, unused, unused);
        } catch (CommandLine.ParameterException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
        withFlags(() -> Objects.requireNonNull(command.model(command.shared(Progress.NONE, Checkpoints.NONE))));
        withFlags(() -> Objects.requireNonNull(readOptions()));
    }

    /** Where the words say to compute. */
    public Execution execution() {
        return command.shared(Progress.NONE, Checkpoints.NONE).execution();
    }

    /** How the words say to read. */
    public ReadOptions readOptions() {
        return command.input().options();
    }

    /** Guesses the columns that the words do not name from one group's rows, for all later ones. */
    public void settleColumns(SpellingSample whole, String by, List<List<String>> rows) {
        withFlags(() -> command.settleColumns(table(whole, by, rows), note -> {}));
    }

    /** The caller gave flags, so errors name flags. */
    private static void withFlags(Runnable step) {
        try {
            step.run();
        } catch (InputException e) {
            throw new InputException(FlagWording.in(String.valueOf(e.getMessage())), e);
        } catch (DeviceException e) {
            throw new DeviceException(FlagWording.in(String.valueOf(e.getMessage())));
        }
    }

    private DataTable table(SpellingSample whole, String by, List<List<String>> rows) {
        return command.ids()
                .joinedIn(whole.part(rows, readOptions()))
                .groups(by)
                .values()
                .iterator()
                .next();
    }

    /** Fits groups, each given as rows of a table, and passes on each one's row of {@code groups} and its tables. */
    public void fit(
            SpellingSample whole,
            String by,
            Map<String, List<List<String>>> groups,
            Execution execution,
            Consumer<List<Table>> sink) {
        withFlags(() -> fit(
                command,
                groups.keySet(),
                key -> table(whole, by, Objects.requireNonNull(groups.get(key))),
                execution,
                sink));
    }

    private <D> void fit(
            FitCommand<D> own,
            Set<String> keys,
            Function<String, DataTable> tables,
            Execution execution,
            Consumer<List<Table>> sink) {
        FitBuilder.Settings given = own.shared(Progress.NONE, Checkpoints.NONE);
        own.model(new FitBuilder.Settings(given.seed(), given.level(), given.preset(), execution, Checkpoints.NONE))
                .fitEach(
                        keys.stream().map(key -> new Group<>(key, () -> own.read(tables.apply(key), note -> {}))),
                        outcome -> sink.accept(Stream.concat(
                                        Stream.of(GroupedFits.table(List.of(GroupStatus.of(outcome)), false)),
                                        GroupedFits.tables(outcome, own.savesFits()).stream())
                                .toList()));
    }
}
