package org.curvewise.linalg;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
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
    private static final String LARGE_ENOUGH = "these matrices are many or large enough to repay a GPU";

    private final Execution execution;
    private final Workers workers;
    private final Backend cpu;
    private final Map<Workload, Choice> choices = new HashMap<>();
    private final List<Backend> gpus = new ArrayList<>();
    private boolean spreading;
    private Progress starting;
    private int fitsAtOnce = 1;
    private int turn;
    private @Nullable String unusable;
    private String lastNote = "";

    private enum Choice {
        CPU,
        GPU
    }

    /** Starts what the settings ask for. */
    public Engine(Execution execution) {
        this(
                execution,
                execution.backend() == BackendChoice.CUDA
                        ? List.of(requiredGpu(Math.max(0, execution.device()), execution.progress()))
                        : List.of());
    }

    Engine(Execution execution, List<Backend> gpus) {
        this.execution = execution;
        this.gpus.addAll(gpus);
        workers = new Workers(execution.threads());
        cpu = CpuBackend.best(workers);
        starting = execution.progress();
    }

    /**
     * An engine for many fits, which gives the work that repays a GPU to each GPU in turn.
     *
     * @param starting is told if a GPU takes long to start
     */
    static Engine spreading(Execution execution, Progress starting) {
        Engine engine = new Engine(execution);
        engine.spreading = true;
        engine.starting = starting;
        return engine;
    }

    /** Opens a GPU that the user asked for, and says what it is. */
    static Backend requiredGpu(int number, Progress progress) {
        Backend gpu = required(() -> GpuChecks.open(number, progress));
        progress.note("computing on " + gpu.name() + ": " + gpu.description());
        return gpu;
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

    /** Runs a loop of fits on each thread, and returns when all have ended. */
    void runOnEachThread(Consumer<Engine> loop) {
        fitsAtOnce = workers.threads();
        workers.forEach(fitsAtOnce, slot -> loop.accept(this));
    }

    /** The most fits that share its threads and its memory. */
    public int fitsAtOnce() {
        return fitsAtOnce;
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
            if (workload.work() < leastWork) {
                return chooseCpu(TOO_SMALL);
            }
            boolean repaysStart = workload.work() >= LEAST_UNTIMED_WORK * execution.threads();
            return repaysStart ? ifUsable(() -> chooseGpu(LARGE_ENOUGH)) : Choice.CPU;
        });
    }

    /** The backend for a step that is repeated. Left to choose, it times the step on both, once for each size. */
    public synchronized Backend backend(Workload workload, Trial trial) {
        return backend(() -> choices.computeIfAbsent(
                workload, size -> size.work() < leastWork ? chooseCpu(TOO_SMALL) : ifUsable(() -> race(trial))));
    }

    private Backend backend(Supplier<Choice> automatic) {
        Choice choice =
                switch (execution.backend()) {
                    case CPU -> Choice.CPU;
                    case CUDA -> Choice.GPU;
                    case AUTO -> automatic.get();
                };
        return choice == Choice.GPU ? gpus.get(Math.floorMod(turn++, gpus.size())) : cpu;
    }

    private Choice race(Trial trial) {
        Backend candidate = checkedGpu();
        try {
            double ratio = trial.seconds(cpu) / trial.seconds(candidate);
            String reason = String.format(
                    Locale.ROOT, "the GPU measured %.2g times as fast as the CPU on a step of this fit", ratio);
            return ratio > 1 ? chooseGpu(reason) : chooseCpu(reason);
        } catch (ArithmeticException e) {
            return chooseCpu("a step of this fit could not be timed, because " + e.getMessage());
        }
    }

    /** Makes a choice that needs a GPU, unless one has failed. */
    private Choice ifUsable(Supplier<Choice> choice) {
        if (unusable == null) {
            try {
                return choice.get();
            } catch (DeviceException e) {
                unusable = String.valueOf(e.getMessage());
            }
        }
        return chooseCpu(unusable);
    }

    private Backend checkedGpu() {
        if (gpus.isEmpty()) {
            for (int device : spreading ? devices(execution) : List.of(Math.max(0, execution.device()))) {
                CudaBackend opened = CudaBackend.open(device, starting);
                gpus.add(opened);
                GpuChecks.run(opened, Conformance.quick());
            }
        }
        return gpus.get(0);
    }

    private Choice chooseCpu(String reason) {
        explain(cpu, reason);
        return Choice.CPU;
    }

    private Choice chooseGpu(String reason) {
        explain(checkedGpu(), reason + " (" + checkedGpu().description() + ")");
        return Choice.GPU;
    }

    private void explain(Backend backend, String reason) {
        String note = "computing on " + backend.name() + ": " + reason;
        if (!note.equals(lastNote)) {
            execution.progress().note(note);
        }
        lastNote = note;
    }

    @Override
    public synchronized void close() {
        workers.close();
        cpu.close();
        gpus.forEach(Backend::close);
    }
}
