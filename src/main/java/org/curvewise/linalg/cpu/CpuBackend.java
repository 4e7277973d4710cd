package org.curvewise.linalg.cpu;

import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;

/** The backend in pure Java. Large operations borrow idle threads, which never changes a result. */
public final class CpuBackend implements Backend {
    private static final KernelChoice BEST = KernelChoice.best();

    private final KernelChoice choice;
    private final Workers workers;

    private CpuBackend(KernelChoice choice, Workers workers) {
        this.choice = choice;
        this.workers = workers;
    }

    /** The fastest kernels that this JVM can run. */
    public static CpuBackend best(Workers workers) {
        return new CpuBackend(BEST, workers);
    }

    /** The scalar kernels, whatever the JVM can run. */
    public static CpuBackend scalar(Workers workers) {
        return new CpuBackend(KernelChoice.scalar("chosen by the caller"), workers);
    }

    @Override
    public String name() {
        return choice.name();
    }

    @Override
    public String description() {
        return choice.reason();
    }

    @Override
    public int concurrency() {
        return workers.threads();
    }

    @Override
    public Workspace open() {
        return new CpuWorkspace(choice.kernels(), workers);
    }

    @Override
    public void close() {
        // The garbage collector owns the memory, and the caller owns the threads.
    }
}
