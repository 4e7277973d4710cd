package org.curvewise.linalg;

import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.curvewise.linalg.cpu.CpuBackend;

/** The threads and backends of one fit or prediction. */
public final class Engine implements AutoCloseable {
    private final Execution execution;
    private final Workers workers;
    private final Backend cpu;

    /** Starts what the settings ask for. */
    public Engine(Execution execution) {
        InputException.require(execution.backend() != BackendChoice.CUDA, "this build has no CUDA backend");
        this.execution = execution;
        this.workers = new Workers(execution.threads());
        this.cpu = CpuBackend.best(workers);
    }

    /** The allowance of threads. */
    public Workers workers() {
        return workers;
    }

    /** The listener for progress. */
    public Progress progress() {
        return execution.progress();
    }

    /** The backend for a job of the given size. The engine owns it. */
    public Backend backend(Workload workload) {
        return cpu;
    }

    @Override
    public void close() {
        cpu.close();
        workers.close();
    }
}
