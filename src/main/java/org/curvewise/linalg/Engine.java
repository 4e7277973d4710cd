package org.curvewise.linalg;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.curvewise.linalg.check.Conformance;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.linalg.cuda.CudaBackend;
import org.jspecify.annotations.Nullable;

/** The threads and backends of one fit or prediction, and the choice between CPU and GPU. */
public final class Engine implements AutoCloseable {
    /** A CPU core factors this many multiply-adds in about the time that a GPU takes to start and report one call. */
    private static final double LEAST_WORK = 1e6;

    private final Execution execution;
    private final Workers workers;
    private final Backend cpu;
    private final Map<Workload, Backend> chosen = new HashMap<>();
    private @Nullable Backend gpu;
    private @Nullable String unusable;
    private String lastNote = "";

    /** Starts what the settings ask for. */
    public Engine(Execution execution) {
        this.execution = execution;
        if (execution.backend() == BackendChoice.CUDA) {
            try {
                gpu = CudaBackend.open(execution.device());
            } catch (DeviceException e) {
                throw new InputException("cannot use the CUDA backend: " + e.getMessage(), e);
            }
        }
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
    public synchronized Backend backend(Workload workload) {
        return switch (execution.backend()) {
            case CPU -> cpu;
            case CUDA -> Objects.requireNonNull(gpu);
            case AUTO -> chosen.computeIfAbsent(workload, this::choose);
        };
    }

    private Backend choose(Workload workload) {
        if (workload.count() * Math.pow(workload.order(), 3) / 6 < LEAST_WORK) {
            return explain(cpu, "these matrices are too few and small to repay a call to a GPU");
        }
        if (unusable == null) {
            try {
                Backend candidate = checkedGpu();
                double ratio = Race.seconds(cpu, workload) / Race.seconds(candidate, workload);
                return explain(
                        ratio > 1 ? candidate : cpu,
                        String.format(
                                Locale.ROOT,
                                "the GPU measured %.2g times as fast as the CPU on %d matrices of order %d",
                                ratio,
                                workload.count(),
                                workload.order()));
            } catch (IllegalStateException e) {
                unusable = String.valueOf(e.getMessage());
            }
        }
        return explain(cpu, unusable);
    }

    private Backend checkedGpu() {
        if (gpu == null) {
            Backend opened = CudaBackend.open(execution.device());
            gpu = opened;
            Conformance.quick().forEach(check -> check.run(opened));
        }
        return gpu;
    }

    private Backend explain(Backend backend, String reason) {
        String note = "computing on " + backend.name() + ": " + reason;
        if (!note.equals(lastNote)) {
            execution.progress().note(note);
        }
        lastNote = note;
        return backend;
    }

    @Override
    public synchronized void close() {
        workers.close();
        cpu.close();
        if (gpu != null) {
            gpu.close();
        }
    }
}
