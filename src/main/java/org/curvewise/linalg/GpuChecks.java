package org.curvewise.linalg;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import org.curvewise.linalg.check.Check;
import org.curvewise.linalg.check.Conformance;
import org.curvewise.linalg.cuda.CheckRecord;
import org.curvewise.linalg.cuda.CudaBackend;

/** Runs the conformance checks on a GPU, and keeps a fit off any GPU that has not passed them. */
public final class GpuChecks {
    /** The checks that run at once where launches are shared, so that each launch holds unlike sequences. */
    private static final int SHARERS = 8;

    private GpuChecks() {}

    /** Opens a GPU, and checks it unless a pass is on record. */
    static CudaBackend open(int number) {
        return trusted(CudaBackend.open(number));
    }

    /** Likewise for shared launches. Their large work goes in launches of its own, so both kinds must have passed. */
    static CudaBackend merging(int number, Semaphore processors) {
        open(number).close();
        return trusted(CudaBackend.merging(number, processors));
    }

    private static CudaBackend trusted(CudaBackend gpu) {
        try {
            if (!gpu.checkRecord().hasPassed()) {
                run(gpu, Conformance.middling());
                gpu.checkRecord().recordPass();
            }
            return gpu;
        } catch (RuntimeException e) {
            gpu.close();
            throw e;
        }
    }

    /**
     * Runs some checks, whatever is on record, both as small work is run and as large work is. A failure withdraws any
     * earlier pass.
     *
     * @throws DeviceException if one fails
     */
    public static void run(CudaBackend gpu, List<Check> checks) {
        CheckRecord record = gpu.checkRecord();
        ThreadListener listener = gpu.threadListener();
        boolean shared = !listener.equals(ThreadListener.NONE);
        listener.expect();
        listener.enter();
        try (Workers workers = new Workers(shared ? SHARERS : 1, listener)) {
            workers.forEach(checks.size(), i -> {
                checks.get(i).run(gpu);
                if (!shared) {
                    checks.get(i).run(gpu.unrecorded());
                }
            });
        } catch (CancellationException e) {
            throw e;
        } catch (IllegalStateException e) {
            record.forget();
            throw new DeviceException((shared ? "in shared launches, " : "") + e.getMessage(), e);
        } finally {
            listener.leave();
        }
    }
}
