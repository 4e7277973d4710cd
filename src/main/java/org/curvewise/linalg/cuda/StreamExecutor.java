package org.curvewise.linalg.cuda;

import static jcuda.jcublas.cublasDiagType.CUBLAS_DIAG_NON_UNIT;
import static jcuda.jcublas.cublasFillMode.CUBLAS_FILL_MODE_LOWER;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_T;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_LEFT;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_RIGHT;
import static jcuda.jcusolver.cusolverEigMode.CUSOLVER_EIG_MODE_VECTOR;

import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import java.util.List;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.runtime.cudaStream_t;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on one stream, with library handles of its own. The libraries see our row-major matrices as their
 * transposes: so products swap their factors, and our upper triangle is their lower one.
 */
final class StreamExecutor implements AutoCloseable {
    /** The batched routines are made for many small matrices. A few larger than this go one by one. */
    private static final int LARGEST_BATCHED = 256;

    private static final int FEW = 4;
    private static final int LARGEST_JACOBI = 96;

    private final Device device;
    private final DeviceStream stream = new DeviceStream();
    private final LongBuffer words = LongBuffer.allocate(DeviceTask.WORDS);
    private final DoubleBuffer alpha = NativeCalls.offHeap(1).asDoubleBuffer();
    private final DoubleBuffer beta = NativeCalls.offHeap(1).asDoubleBuffer();
    private @Nullable cublasHandle blas;
    private @Nullable cusolverDnHandle solver;

    StreamExecutor(Device device) {
        this.device = device;
    }

    DeviceStream stream() {
        return stream;
    }

    /** Queues a task whose operands are all on the device. */
    void run(DeviceTask task, WorkspaceMemory memory) {
        if (task.routine() == DeviceRoutine.PRODUCT) {
            product(task);
        } else if (task.routine() == DeviceRoutine.SOLVE) {
            solve(task, memory);
        } else if (task.routine() == DeviceRoutine.CHOLESKY) {
            cholesky(task, memory);
        } else if (task.routine() == DeviceRoutine.EIGEN) {
            eigen(task, memory);
        } else {
            launch(task);
        }
    }

    void launch(TaskSequence sequence) {
        stream.launch(device.sequenceKernel(), List.of(sequence));
    }

    private void launch(DeviceTask task) {
        task.writeTo(words.clear());
        stream.launch(device.taskKernel(), task.blocks(), words.array());
    }

    private void product(DeviceTask task) {
        DeviceMatrices a = task.a();
        DeviceMatrices b = task.b();
        DeviceMatrices out = task.out();
        NativeCalls.blas(
                JCublas2.cublasDgemmStridedBatched(
                        blas(),
                        operation(b.transposed()),
                        operation(a.transposed()),
                        task.columns(),
                        task.rows(),
                        task.depth(),
                        scalar(alpha, task.alpha()),
                        at(b),
                        b.width(),
                        b.stride(),
                        at(a),
                        a.width(),
                        a.stride(),
                        scalar(beta, task.beta()),
                        at(out),
                        out.width(),
                        out.stride(),
                        task.count()),
                "multiply matrices");
    }

    private void solve(DeviceTask task, WorkspaceMemory memory) {
        DeviceMatrices triangle = task.a();
        DeviceMatrices values = task.out();
        int side = values.transposed() ? CUBLAS_SIDE_LEFT : CUBLAS_SIDE_RIGHT;
        int operation = operation(triangle.transposed() != values.transposed());
        // Rows that share one triangle are one tall problem.
        boolean stacked = values.transposed() && triangle.stride() == 0 && values.isPacked(task.count());
        if (stacked || goesSingly(task)) {
            for (int m = 0; m < (stacked ? 1 : task.count()); m++) {
                NativeCalls.blas(
                        JCublas2.cublasDtrsm(
                                blas(),
                                side,
                                CUBLAS_FILL_MODE_LOWER,
                                operation,
                                CUBLAS_DIAG_NON_UNIT,
                                values.width(),
                                values.height() * (stacked ? task.count() : 1),
                                scalar(alpha, 1),
                                at(triangle.from(m)),
                                triangle.width(),
                                at(values.from(m)),
                                values.width()),
                        "solve a triangular system");
            }
        } else {
            Pointer addresses = addresses(task, triangle, values, memory);
            NativeCalls.blas(
                    JCublas2.cublasDtrsmBatched(
                            blas(),
                            side,
                            CUBLAS_FILL_MODE_LOWER,
                            operation,
                            CUBLAS_DIAG_NON_UNIT,
                            values.width(),
                            values.height(),
                            scalar(alpha, 1),
                            addresses,
                            triangle.width(),
                            addresses.withByteOffset((long) task.count() * Long.BYTES),
                            values.width(),
                            task.count()),
                    "solve triangular systems");
        }
    }

    private void cholesky(DeviceTask task, WorkspaceMemory memory) {
        DeviceMatrices out = task.out();
        int order = task.rows();
        DeviceMatrices info = memory.scratch(1, 1, task.count());
        launch(task.step(DeviceRoutine.COPY_TRIANGLE, out, task.a()));
        if (goesSingly(task)) {
            int[] size = {0};
            NativeCalls.solver(
                    JCusolverDn.cusolverDnDpotrf_bufferSize(
                            solver(), CUBLAS_FILL_MODE_LOWER, order, at(out), order, size),
                    "plan a factorisation");
            DeviceMatrices work = memory.scratch(1, 1, size[0]);
            for (int m = 0; m < task.count(); m++) {
                NativeCalls.solver(
                        JCusolverDn.cusolverDnDpotrf(
                                solver(),
                                CUBLAS_FILL_MODE_LOWER,
                                order,
                                at(out.from(m)),
                                order,
                                at(work),
                                size[0],
                                at(info).withByteOffset((long) m * Integer.BYTES)),
                        "factor a matrix");
            }
        } else {
            Pointer addresses = addresses(task, out, out, memory);
            NativeCalls.solver(
                    JCusolverDn.cusolverDnDpotrfBatched(
                            solver(), CUBLAS_FILL_MODE_LOWER, order, addresses, order, at(info), task.count()),
                    "factor matrices");
        }
        launch(task.step(DeviceRoutine.FLAG_FAILURES, out, DeviceMatrices.NONE, task.b(), info));
        launch(task.step(DeviceRoutine.FINISH_FACTORS, out, DeviceMatrices.NONE, task.b()));
    }

    private void eigen(DeviceTask task, WorkspaceMemory memory) {
        int order = task.rows();
        DeviceMatrices copy = memory.scratch(task.count(), order, order);
        DeviceMatrices values = memory.scratch(task.count(), 1, order);
        DeviceMatrices vectors = copy;
        launch(task.step(DeviceRoutine.COPY_TRIANGLE, copy, task.a()));
        if (task.count() > 1 && order <= LARGEST_JACOBI) {
            vectors = memory.scratch(task.count(), order, order);
            launch(task.step(DeviceRoutine.JACOBI, vectors, copy, values));
        } else {
            int[] size = {0};
            NativeCalls.solver(
                    JCusolverDn.cusolverDnDsyevd_bufferSize(
                            solver(),
                            CUSOLVER_EIG_MODE_VECTOR,
                            CUBLAS_FILL_MODE_LOWER,
                            order,
                            at(copy),
                            order,
                            at(values),
                            size),
                    "plan an eigenproblem");
            DeviceMatrices work = memory.scratch(1, 1, size[0]);
            DeviceMatrices info = memory.scratch(1, 1, 1);
            double[] verdict = {0};
            for (int m = 0; m < task.count(); m++) {
                stream.zero(info.address(), 1);
                NativeCalls.solver(
                        JCusolverDn.cusolverDnDsyevd(
                                solver(),
                                CUSOLVER_EIG_MODE_VECTOR,
                                CUBLAS_FILL_MODE_LOWER,
                                order,
                                at(copy.from(m)),
                                order,
                                at(values.from(m)),
                                at(work),
                                size[0],
                                at(info)),
                        "solve an eigenproblem");
                stream.read(info.address(), 1, verdict);
                stream.finish();
                if (Double.doubleToRawLongBits(verdict[0]) != 0) {
                    throw new ArithmeticException(
                            "the eigenvalues of a matrix of order " + order + " did not converge");
                }
            }
        }
        launch(task.step(DeviceRoutine.SORT_EIGENPAIRS, task.out(), vectors, values, task.b()));
    }

    private static boolean goesSingly(DeviceTask task) {
        return task.count() == 1 || (task.count() <= FEW && task.rows() > LARGEST_BATCHED);
    }

    /** Two arrays of pointers, one after the other, made on the device. */
    private Pointer addresses(DeviceTask task, DeviceMatrices first, DeviceMatrices second, WorkspaceMemory memory) {
        DeviceMatrices arrays = memory.scratch(1, 2, task.count());
        launch(task.step(DeviceRoutine.LIST_ADDRESSES, arrays, first, second));
        return at(arrays);
    }

    /** cuBLAS reads a scalar before it returns, so one place serves every call. */
    private static Pointer scalar(DoubleBuffer place, double value) {
        return Pointer.to(place.put(0, value));
    }

    private static Pointer at(DeviceMatrices view) {
        return NativeCalls.pointer(view.address());
    }

    private static int operation(boolean transposed) {
        return transposed ? CUBLAS_OP_T : CUBLAS_OP_N;
    }

    private cublasHandle blas() {
        cudaStream_t queue = new cudaStream_t(stream.use());
        if (blas == null) {
            cublasHandle handle = new cublasHandle();
            NativeCalls.blas(JCublas2.cublasCreate(handle), "start cuBLAS");
            blas = handle;
            NativeCalls.blas(JCublas2.cublasSetStream(handle, queue), "start cuBLAS");
        }
        return blas;
    }

    private cusolverDnHandle solver() {
        cudaStream_t queue = new cudaStream_t(stream.use());
        if (solver == null) {
            cusolverDnHandle handle = new cusolverDnHandle();
            NativeCalls.solver(JCusolverDn.cusolverDnCreate(handle), "start cuSOLVER");
            solver = handle;
            NativeCalls.solver(JCusolverDn.cusolverDnSetStream(handle, queue), "start cuSOLVER");
        }
        return solver;
    }

    @Override
    public void close() {
        if (blas != null) {
            JCublas2.cublasDestroy(blas);
        }
        if (solver != null) {
            JCusolverDn.cusolverDnDestroy(solver);
        }
        stream.close();
    }
}
