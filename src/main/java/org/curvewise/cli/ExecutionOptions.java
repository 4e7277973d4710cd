package org.curvewise.cli;

import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Progress;
import picocli.CommandLine.Option;

/** Where the computing happens. */
final class ExecutionOptions {
    @Option(names = "--threads", paramLabel = "N", description = "The most threads to use (all processors).")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--backend", paramLabel = "auto|cpu|cuda", description = "Where to compute (auto).")
    private BackendChoice backend = BackendChoice.AUTO;

    @Option(names = "--device", paramLabel = "N", description = "The GPU to use, from 0 (the first; with --by, all).")
    private int device = Execution.ANY_DEVICE;

    Execution execution(Progress progress) {
        return new Execution(backend, device, threads, progress);
    }
}
