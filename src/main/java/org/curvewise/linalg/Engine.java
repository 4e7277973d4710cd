package org.curvewise.linalg;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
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
    private final Map<Workload, Boolean> onGpu = new HashMap<>();
    private final List<Backend> gpus = new ArrayList<>();
    private boolean spreading;
    private int turn;
    private @Nullable String unusable;
    private String lastNote = "";

    /** Starts what the settings ask for. */
    public Engine(Execution execution) {
        this(
                execution,
                new Workers(execution.threads()),
                execution.backend() == BackendChoice.CUDA
                        ? List.of(required(() -> GpuChecks.open(Math.max(0, execution.device()))))
                        : List.of());
    }

    Engine(Execution execution, Workers workers, List<Backend> gpus) {
        this.execution = execution;
        this.workers = workers;
        this.gpus.addAll(gpus);
        cpu = CpuBackend.best(workers);
    }

    /** An engine for many fits, which gives the work that repays a GPU to each GPU in turn. */
    static Engine spreading(Execution execution) {
        Engine engine = new Engine(execution);
        engine.spreading = true;
        return engine;
    }

    static List<Integer> devices(Execution execution) {
        return execution.device() == Execution.ANY_DEVICE
                ? IntStream.range(0, CudaBackend.count()).boxed().toList()
                : List.of(execution.device());
    }

    /** Takes a step without which the backend that the user asked for cannot run. */
    static <T> T required(Supplier<T> step) {
        try {
            return step.get();
        } catch (DeviceException e) {
            throw new InputException("cannot use the CUDA backend: " + e.getMessage(), e);
        }
    }

    /** The allowance of threads. */
    public Workers workers() {
        return workers;
    }

    /** The listener for progress. */
    public Progress progress() {
        return execution.progress();
    }

    /** The backend for work of the given size. The engine owns it. */
    public synchronized Backend backend(Workload workload) {
        boolean gpu =
                switch (execution.backend()) {
                    case CPU -> false;
                    case CUDA -> true;
                    case AUTO -> repaysGpu(workload);
                };
        return gpu ? gpus.get(Math.floorMod(turn++, gpus.size())) : cpu;
    }

    private boolean repaysGpu(Workload workload) {
        return onGpu.computeIfAbsent(workload, size -> !choose(size).equals(cpu));
    }

    private Backend choose(Workload workload) {
        if (workload.count() * Math.pow(workload.order(), 3) / 6 < LEAST_WORK) {
            return explain(cpu, "these matrices are too few and small to repay a call to a GPU");
        }
        if (unusable == null) {
            try {
                Backend candidate = checkedGpu();
                double ratio = BackendTimer.seconds(cpu, workload) / BackendTimer.seconds(candidate, workload);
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
        if (gpus.isEmpty()) {
            for (int device : spreading ? devices(execution) : List.of(Math.max(0, execution.device()))) {
                CudaBackend opened = CudaBackend.open(device);
                gpus.add(opened);
                GpuChecks.run(opened, Conformance.quick());
            }
        }
        return gpus.get(0);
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
        gpus.forEach(Backend::close);
    }
}
