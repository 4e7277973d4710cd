package org.curvewise.linalg;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Progress;

/** The threads and GPUs of many fits at once. */
public final class ConcurrentFits {
    private ConcurrentFits() {}

    /**
     * Runs a loop once for each fit that may be in flight, and returns when all have. A loop that ends leaves its
     * thread to the chains of the others.
     */
    public static void run(Execution given, Consumer<Engine> loop) {
        if (given.backend() != BackendChoice.CUDA) {
            run(Engine.spreading(quiet(given, given.threads()), given.progress()), loop);
            return;
        }
        List<Integer> devices = Engine.required(() -> Engine.devices(given));
        List<Backend> gpus = new ArrayList<>();
        try (Workers drivers = new Workers(devices.size())) {
            devices.forEach(device -> gpus.add(Engine.requiredGpu(device, given.progress())));
            given.progress().note("small groups are fitted faster on the CPU than on any GPU");
            Execution share = quiet(given, Math.max(1, given.threads() / devices.size()));
            drivers.forEach(gpus.size(), i -> run(new Engine(share, List.of(gpus.get(i))), loop));
        } finally {
            gpus.forEach(Backend::close);
        }
    }

    private static Execution quiet(Execution given, int threads) {
        return new Execution(given.backend(), given.device(), threads, Progress.NONE);
    }

    private static void run(Engine engine, Consumer<Engine> loop) {
        try (engine) {
            engine.runOnEachThread(loop);
        }
    }
}
