package org.curvewise.cli;

import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import org.curvewise.Curvewise;
import org.curvewise.InputException;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.DeviceException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** The {@code curvewise} command. */
@Command(
        name = "curvewise",
        description = "Bayesian analysis of curves and surfaces.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false)
public final class Main {
    private static final int FAILED = 1;
    static final int BAD_INPUT = 2;

    /** In the order of the help. */
    private static final List<Class<?>> COMMANDS = List.of(
            SmoothCommand.class,
            AnovaCommand.class,
            CovregCommand.class,
            SurfacesCommand.class,
            PredictCommand.class,
            ResumeCommand.class,
            SimulateCommand.class,
            DevicesCommand.class);

    private Main() {}

    /** Runs a command, and exits with 0 if it wrote its results, 2 on bad input or usage, and 1 otherwise. */
    public static void main(String[] args) {
        // The parser would load these converters, which no option needs.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        if (Boolean.getBoolean(PackageCall.PROPERTY)) {
            System.exit(PackageCall.run(
                    System.in, writer(System.err), () -> Runtime.getRuntime().halt(FAILED)));
        }
        System.exit(run(args, writer(System.out), writer(System.err)));
    }

    private static PrintWriter writer(OutputStream stream) {
        return new PrintWriter(stream, true, StandardCharsets.UTF_8);
    }

    /** The parser. Reading a command's options is slow, so those that the words do not name get only their titles. */
    static CommandLine commandLine(String[] args, PrintWriter out, PrintWriter err) {
        CommandLine line = new CommandLine(new Main());
        if (List.of(args).contains("--version") || List.of(args).contains("-V")) {
            line.getCommandSpec().version("curvewise " + Curvewise.version());
        }
        for (Class<?> command : COMMANDS) {
            Command title = Objects.requireNonNull(command.getAnnotation(Command.class));
            if (List.of(args).contains(title.name())) {
                line.addSubcommand(command);
            } else {
                CommandSpec listed = CommandSpec.create().name(title.name());
                listed.usageMessage().description(title.description());
                line.addSubcommand(title.name(), listed);
            }
        }
        return line.setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setAllowOptionsAsOptionParameters(err instanceof PackageEvents)
                .setAllowSubcommandsAsOptionParameters(err instanceof PackageEvents)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((problem, given) -> usage(problem, err))
                .setExecutionExceptionHandler((problem, command, parsed) -> failure(problem, err));
    }

    static int run(String[] args, PrintWriter out, PrintWriter err) {
        try {
            return commandLine(args, out, err).execute(args);
        } catch (OutOfMemoryError e) {
            err.println("error: " + FitInProgress.outOfHeap());
            return BAD_INPUT;
        } finally {
            out.flush();
            err.flush();
        }
    }

    private static int usage(CommandLine.ParameterException problem, PrintWriter err) {
        err.println("error: " + UsageWording.in(String.valueOf(problem.getMessage())));
        CommandLine.UnmatchedArgumentException.printSuggestions(problem, err);
        err.println("See '" + problem.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return BAD_INPUT;
    }

    private static int failure(Exception problem, PrintWriter err) {
        if (problem instanceof InputException
                || problem instanceof UncheckedIOException
                || problem instanceof DeviceException
                || problem instanceof ArithmeticException) {
            err.println(FlagWording.in("error: " + problem.getMessage()));
        } else {
            err.println("error: an internal fault; please report it with the lines below");
            problem.printStackTrace(err);
        }
        return problem instanceof InputException ? BAD_INPUT : FAILED;
    }
}
