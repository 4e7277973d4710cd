package org.curvewise.linalg;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Progress;
import org.curvewise.linalg.cuda.CudaBackend;

/** The threads and GPUs of many fits at once. */
public final class ConcurrentFits {
    /** The fits that advance together on one GPU, unless the heap is too small for so many. */
    private static final int FITS_PER_GPU = 64;

    private static final long HEAP_PER_FIT = 24L << 20;
    private static final int THREADS_PER_FIT = 4;

    private ConcurrentFits() {}

    /**
     * Runs a loop once for each fit that may be in flight, and returns when all have. A loop that ends leaves its
     * thread to the chains of the others.
     */
    public static void run(Execution given, Consumer<Engine> loop) {
        Execution execution = new Execution(given.backend(), given.device(), given.threads(), Progress.NONE);
        if (execution.backend() != BackendChoice.CUDA) {
            try (Engine engine = Engine.spreading(execution)) {
                engine.workers().forEach(execution.threads(), slot -> loop.accept(engine));
            }
            return;
        }
        List<Integer> devices = Engine.required(() -> Engine.devices(execution));
        int fits = (int)
                Math.max(1, Math.min(FITS_PER_GPU, Runtime.getRuntime().maxMemory() / HEAP_PER_FIT / devices.size()));
        Semaphore processors = new Semaphore(execution.threads());
        try (Workers drivers = new Workers(devices.size())) {
            drivers.forEach(devices.size(), i -> {
                CudaBackend gpu = Engine.required(() -> GpuChecks.merging(devices.get(i), processors));
                try (Engine engine = new Engine(
                        execution, new Workers(THREADS_PER_FIT * fits, gpu.threadListener()), List.of(gpu))) {
                    gpu.threadListener().expect();
                    gpu.threadListener().enter();
                    try {
                        engine.workers().forEach(fits, slot -> loop.accept(engine));
                    } finally {
                        gpu.threadListener().leave();
                    }
                }
            });
        }
    }
}
