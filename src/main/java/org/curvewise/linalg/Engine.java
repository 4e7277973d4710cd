package org.curvewise.linalg;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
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
    private final double leastWork = Long.getLong("curvewise.leastGpuWork", 1_000_000);

    /** A core takes about as long over this many as a GPU takes to be opened and checked. */
    private static final double LEAST_UNTIMED_WORK = 1e10;

    private static final String TOO_SMALL = "these matrices are too few and small to repay a call to a GPU";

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

    /**
     * The backend for work that has no step to time, such as a prediction. Left to choose, it takes a GPU only for work
     * that would keep every thread busy for longer than the GPU takes to start. The engine owns it.
     */
    public synchronized Backend backend(Workload workload) {
        return backend(() -> {
            if (workload.work() < LEAST_UNTIMED_WORK * execution.threads()) {
                return workload.work() < leastWork && explain(cpu, TOO_SMALL);
            }
            return ifUsable(() -> explain(checkedGpu(), "these matrices are many or large enough to repay a GPU"));
        });
    }

    /** The backend for a step that is repeated. Left to choose, it times the step on both, once for each size. */
    public synchronized Backend backend(Workload workload, Trial trial) {
        return backend(() -> onGpu.computeIfAbsent(
                workload, size -> size.work() < leastWork ? explain(cpu, TOO_SMALL) : ifUsable(() -> race(trial))));
    }

    private Backend backend(BooleanSupplier repaysGpu) {
        boolean gpu =
                switch (execution.backend()) {
                    case CPU -> false;
                    case CUDA -> true;
                    case AUTO -> repaysGpu.getAsBoolean();
                };
        return gpu ? gpus.get(Math.floorMod(turn++, gpus.size())) : cpu;
    }

    private boolean race(Trial trial) {
        Backend candidate = checkedGpu();
        try {
            double ratio = trial.seconds(cpu) / trial.seconds(candidate);
            return explain(
                    ratio > 1 ? candidate : cpu,
                    String.format(
                            Locale.ROOT,
                            "the GPU measured %.2g times as fast as the CPU on a step of this fit",
                            ratio));
        } catch (ArithmeticException e) {
            return explain(cpu, "a step of this fit could not be timed, because " + e.getMessage());
        }
    }

    /** Makes a choice that needs a GPU, unless one has failed. */
    private boolean ifUsable(BooleanSupplier choice) {
        if (unusable == null) {
            try {
                return choice.getAsBoolean();
            } catch (DeviceException e) {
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

    /** Tells the user of a choice, and says whether it is a GPU. */
    private boolean explain(Backend backend, String reason) {
        String note = "computing on " + backend.name() + ": " + reason;
        if (!note.equals(lastNote)) {
            execution.progress().note(note);
        }
        lastNote = note;
        return !backend.equals(cpu);
    }

    @Override
    public synchronized void close() {
        workers.close();
        cpu.close();
        gpus.forEach(Backend::close);
    }
}
