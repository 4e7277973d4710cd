package org.curvewise.linalg;

import java.util.List;
import java.util.concurrent.CancellationException;
import org.curvewise.Progress;
import org.curvewise.linalg.check.Check;
import org.curvewise.linalg.check.Conformance;
import org.curvewise.linalg.cuda.CudaBackend;

/** Runs the conformance checks on a GPU, and keeps a fit off any GPU that has not passed them. */
public final class GpuChecks {
    private GpuChecks() {}

    /** Opens a GPU, and checks it unless a pass is on record. */
    static CudaBackend open(int number, Progress progress) {
        CudaBackend gpu = CudaBackend.open(number, progress);
        try {
            if (!gpu.checkRecord().hasPassed()) {
                progress.note("checking GPU " + number + ", which is done once");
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
     * Runs some checks, whatever is on record: as small work is run, and as large work is by our own kernels and by
     * the libraries. A failure withdraws any earlier pass.
     *
     * @throws DeviceException if one fails
     */
    public static void run(CudaBackend gpu, List<Check> checks) {
        for (Backend way : gpu.everyWay()) {
            try {
                for (Check check : checks) {
                    Workers.checkInterrupt();
                    check.run(way);
                }
            } catch (CancellationException e) {
                throw e;
            } catch (IllegalStateException e) {
                gpu.checkRecord().forget();
                throw new DeviceException(e.getMessage() + " (on " + way.description() + ")", e);
            }
        }
    }
}
