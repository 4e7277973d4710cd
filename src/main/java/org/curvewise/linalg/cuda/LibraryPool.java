package org.curvewise.linalg.cuda;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.runtime.cudaStream_t;

/**
 * The handles of cuBLAS and cuSOLVER on one card. They take much of its memory, so all streams share a few. A handle is
 * lent only while calls are queued, and not until they have run.
 */
final class LibraryPool implements AutoCloseable {
    /** The room that cuBLAS's manual advises for most cards. It chooses methods that fit what it is given. */
    private static final int BLAS_WORK_VALUES = (4 << 20) / Double.BYTES;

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

    private static final class Handles<H> {
        private final Semaphore permits;
        private final Supplier<H> maker;
        private final Deque<H> idle = new ConcurrentLinkedDeque<>();

        Handles(int most, Supplier<H> maker) {
            this.permits = new Semaphore(most);
            this.maker = maker;
        }

        void lend(Consumer<H> calls) {
            permits.acquireUninterruptibly();
            try {
                H spare = idle.poll();
                H handle = spare == null ? maker.get() : spare;
                try {
                    calls.accept(handle);
                } finally {
                    idle.push(handle);
                }
            } finally {
                permits.release();
            }
        }
    }

    /** cuBLAS repeats its results exactly only if streams that share a handle do not share its room to work in. */
    void withBlas(DeviceStream stream, WorkspaceMemory memory, Consumer<cublasHandle> calls) {
        DeviceMatrices work = memory.scratch(1, 1, BLAS_WORK_VALUES);
        blas.lend(handle -> {
            NativeCalls.blas(JCublas2.cublasSetStream(handle, new cudaStream_t(stream.use())), "give cuBLAS a stream");
            NativeCalls.blas(
                    JCublas2.cublasSetWorkspace(
                            handle, NativeCalls.pointer(work.address()), (long) BLAS_WORK_VALUES * Double.BYTES),
                    "give cuBLAS room");
            calls.accept(handle);
        });
    }

    void withSolver(DeviceStream stream, Consumer<cusolverDnHandle> calls) {
        solver.lend(handle -> {
            NativeCalls.solver(
                    JCusolverDn.cusolverDnSetStream(handle, new cudaStream_t(stream.use())), "give cuSOLVER a stream");
            calls.accept(handle);
        });
    }

    @Override
    public void close() {
        blas.idle.forEach(JCublas2::cublasDestroy);
        solver.idle.forEach(JCusolverDn::cusolverDnDestroy);
    }
}
