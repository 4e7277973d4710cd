package org.curvewise.cli;

import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.Checkpoints;
import org.curvewise.Execution;
import org.curvewise.FitBuilder;
import org.curvewise.Group;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.curvewise.Table;
import org.curvewise.io.DataTable;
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
    }

    /** Where the words say to compute. */
    public Execution execution() {
        return command.shared(Progress.NONE, Checkpoints.NONE).execution();
    }

    /** Guesses the columns that the words do not name from one group's CSV, for all later ones. */
    public void settleColumns(byte[] csv) {
        withFlags(() -> command.settleColumns(table(csv), note -> {}));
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

    private DataTable table(byte[] csv) {
        return command.ids().joinedIn(command.input().read(new ByteArrayInputStream(csv)));
    }

    /** Fits groups, each given as CSV, and passes on each one's row of {@code groups} and its tables. */
    public void fit(Map<String, byte[]> groups, Execution execution, Consumer<List<Table>> sink) {
        withFlags(() -> fit(command, groups, execution, sink));
    }

    private <D> void fit(
            FitCommand<D> own, Map<String, byte[]> groups, Execution execution, Consumer<List<Table>> sink) {
        FitBuilder.Settings given = own.shared(Progress.NONE, Checkpoints.NONE);
        own.model(new FitBuilder.Settings(given.seed(), given.level(), given.preset(), execution, Checkpoints.NONE))
                .fitEach(
                        groups.entrySet().stream()
                                .map(group -> new Group<>(
                                        group.getKey(), () -> own.read(table(group.getValue()), note -> {}))),
                        outcome -> sink.accept(Stream.concat(
                                        Stream.of(GroupedFits.table(List.of(GroupStatus.of(outcome)), false)),
                                        GroupedFits.tables(outcome, own.savesFits()).stream())
                                .toList()));
    }
}
