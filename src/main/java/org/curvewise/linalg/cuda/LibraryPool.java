package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.runtime.cudaStream_t;
import org.jspecify.annotations.Nullable;

/**
 * The handles of cuBLAS and cuSOLVER on one card. They take much of its memory, so all streams share a few. A handle is
 * lent only while calls are queued. It has room on the card that those calls use, so the next stream to take it waits
 * there until they have run.
 */
final class LibraryPool implements AutoCloseable {
    private final Handles<cublasHandle> blas;
    private final Handles<cusolverDnHandle> solver;

    /** No more than so many handles of each library are made, and each only when it is needed. */
    LibraryPool(int pairs) {
        blas = new Handles<>(pairs, () -> {
            cublasHandle handle = new cublasHandle();
            NativeCalls.blas(JCublas2.cublasCreate(handle), "start cuBLAS");
            return handle;
        });
        solver = new Handles<>(pairs, () -> {
            cusolverDnHandle handle = new cusolverDnHandle();
            NativeCalls.solver(JCusolverDn.cusolverDnCreate(handle), "start cuSOLVER");
            return handle;
        });
    }

    /** A place for one handle, with the stream that had it last and the end of that stream's calls. */
    private static final class Seat<H> {
        private @Nullable H handle;
        private @Nullable CUevent done;
        private @Nullable DeviceStream last;
    }

    private static final class Handles<H> {
        private final Semaphore permits;
        private final Supplier<H> maker;

        /** The one that has been idle longest is first. */
        private final List<Seat<H>> idle = new ArrayList<>();

        Handles(int most, Supplier<H> maker) {
            this.permits = new Semaphore(most);
            this.maker = maker;
            while (idle.size() < most) {
                idle.add(new Seat<>());
            }
        }

        void lend(DeviceStream stream, Consumer<H> calls) {
            permits.acquireUninterruptibly();
            Seat<H> seat = take(stream);
            try {
                seat.handle = seat.handle == null ? maker.get() : seat.handle;
                CUevent done = seat.done == null ? newEvent() : seat.done;
                seat.done = done;
                if (seat.last != null && !seat.last.equals(stream)) {
                    NativeCalls.driver(JCudaDriver.cuStreamWaitEvent(stream.use(), done, 0), "pass a handle on");
                }
                seat.last = stream;
                try {
                    calls.accept(seat.handle);
                } finally {
                    NativeCalls.driver(JCudaDriver.cuEventRecord(done, stream.use()), "give a handle back");
                }
            } finally {
                give(seat);
                permits.release();
            }
        }

        private synchronized Seat<H> take(DeviceStream stream) {
            Seat<H> seat = idle.stream()
                    .filter(each -> stream.equals(each.last))
                    .findFirst()
                    .orElse(idle.get(0));
            idle.remove(seat);
            return seat;
        }

        private synchronized void give(Seat<H> seat) {
            idle.add(seat);
        }

        synchronized void close(Consumer<H> destroyer) {
            for (Seat<H> seat : idle) {
                if (seat.handle != null) {
                    destroyer.accept(seat.handle);
                }
                if (seat.done != null) {
                    JCudaDriver.cuEventDestroy(seat.done);
                }
            }
        }
    }

    private static CUevent newEvent() {
        CUevent event = new CUevent();
        NativeCalls.driver(JCudaDriver.cuEventCreate(event, CUevent_flags.CU_EVENT_DISABLE_TIMING), "create an event");
        return event;
    }

    void withBlas(DeviceStream stream, Consumer<cublasHandle> calls) {
        blas.lend(stream, handle -> {
            NativeCalls.blas(JCublas2.cublasSetStream(handle, new cudaStream_t(stream.use())), "give cuBLAS a stream");
            calls.accept(handle);
        });
    }

    void withSolver(DeviceStream stream, Consumer<cusolverDnHandle> calls) {
        solver.lend(stream, handle -> {
            NativeCalls.solver(
                    JCusolverDn.cusolverDnSetStream(handle, new cudaStream_t(stream.use())), "give cuSOLVER a stream");
            calls.accept(handle);
        });
    }

    @Override
    public void close() {
        blas.close(JCublas2::cublasDestroy);
        solver.close(JCusolverDn::cusolverDnDestroy);
    }
}
