package org.curvewise.cli;

import java.nio.file.Path;
import org.curvewise.io.ResultFolder;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** Where results go, and how much is said on the way. */
final class OutputOptions {
    @Option(names = "--out", paramLabel = "DIR", description = "The folder for results (curvewise-out).")
    private Path folder = Path.of("curvewise-out");

    @Option(names = "--force", description = "Replace earlier results in that folder.")
    private boolean force;

    @Option(names = "--quiet", description = "Print no progress or notes; warnings still appear.")
    private boolean quiet;

    Path folder() {
        return folder;
    }

    boolean force() {
        return force;
    }

    ResultFolder open() {
        return ResultFolder.open(folder, force);
    }

    Console console(CommandSpec command) {
        return new Console(command.commandLine().getOut(), command.commandLine().getErr(), quiet);
    }
}
