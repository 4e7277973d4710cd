package org.curvewise.linalg.cuda;

import static jcuda.jcublas.cublasDiagType.CUBLAS_DIAG_NON_UNIT;
import static jcuda.jcublas.cublasFillMode.CUBLAS_FILL_MODE_LOWER;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_T;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_LEFT;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_RIGHT;
import static jcuda.jcusolver.cusolverEigMode.CUSOLVER_EIG_MODE_VECTOR;

import java.nio.LongBuffer;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.runtime.cudaStream_t;
import org.curvewise.linalg.cuda.Task.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on one stream, with library handles of its own. The libraries see our row-major matrices as their
 * transposes: so products swap their factors, and our upper triangle is their lower one.
 */
final class Lane implements AutoCloseable {
    /** The batched routines are made for many small matrices. A few larger than this go one by one. */
    private static final int LARGEST_BATCHED = 256;

    private static final int FEW = 4;
    private static final int LARGEST_JACOBI = 96;

    private final Device device;
    private final DeviceStream stream = new DeviceStream();
    private final LongBuffer words = LongBuffer.allocate(Task.WORDS);
    private @Nullable cublasHandle blas;
    private @Nullable cusolverDnHandle solver;

    Lane(Device device) {
        this.device = device;
    }

    DeviceStream stream() {
        return stream;
    }

    /** Queues a task whose operands are all on the device. */
    void run(Task task, Arena arena) {
        switch (task.kind()) {
            case PRODUCT -> product(task);
            case SOLVE -> solve(task, arena);
            case CHOLESKY -> cholesky(task, arena);
            case EIGEN -> eigen(task, arena);
            default -> launch(task);
        }
    }

    private void launch(Task task) {
        task.writeTo(words.clear());
        stream.launch(device.taskKernel(), task.blocks(), words.array());
    }

    private void product(Task task) {
        View a = task.a();
        View b = task.b();
        View out = task.out();
        Calls.blas(
                JCublas2.cublasDgemmStridedBatched(
                        blas(),
                        operation(b.transposed()),
                        operation(a.transposed()),
                        task.columns(),
                        task.rows(),
                        task.depth(),
                        Calls.scalar(task.alpha()),
                        at(b),
                        b.width(),
                        b.stride(),
                        at(a),
                        a.width(),
                        a.stride(),
                        Calls.scalar(task.beta()),
                        at(out),
                        out.width(),
                        out.stride(),
                        task.count()),
                "multiply matrices");
    }

    private void solve(Task task, Arena arena) {
        View triangle = task.a();
        View values = task.out();
        int side = values.transposed() ? CUBLAS_SIDE_LEFT : CUBLAS_SIDE_RIGHT;
        int operation = operation(triangle.transposed() != values.transposed());
        // Rows that share one triangle are one tall problem.
        boolean stacked = values.transposed() && triangle.stride() == 0 && values.isPacked(task.count());
        if (stacked || goesSingly(task)) {
            for (int m = 0; m < (stacked ? 1 : task.count()); m++) {
                Calls.blas(
                        JCublas2.cublasDtrsm(
                                blas(),
                                side,
                                CUBLAS_FILL_MODE_LOWER,
                                operation,
                                CUBLAS_DIAG_NON_UNIT,
                                values.width(),
                                values.height() * (stacked ? task.count() : 1),
                                Calls.scalar(1),
                                at(triangle.from(m)),
                                triangle.width(),
                                at(values.from(m)),
                                values.width()),
                        "solve a triangular system");
            }
        } else {
            Pointer addresses = addresses(task, triangle, values, arena);
            Calls.blas(
                    JCublas2.cublasDtrsmBatched(
                            blas(),
                            side,
                            CUBLAS_FILL_MODE_LOWER,
                            operation,
                            CUBLAS_DIAG_NON_UNIT,
                            values.width(),
                            values.height(),
                            Calls.scalar(1),
                            addresses,
                            triangle.width(),
                            addresses.withByteOffset((long) task.count() * Long.BYTES),
                            values.width(),
                            task.count()),
                    "solve triangular systems");
        }
    }

    private void cholesky(Task task, Arena arena) {
        View out = task.out();
        int order = task.rows();
        View info = arena.scratch(1, 1, task.count());
        launch(task.step(Kind.PREPARE, out, task.a()));
        if (goesSingly(task)) {
            int[] size = {0};
            Calls.solver(
                    JCusolverDn.cusolverDnDpotrf_bufferSize(
                            solver(), CUBLAS_FILL_MODE_LOWER, order, at(out), order, size),
                    "plan a factorisation");
            View work = arena.scratch(1, 1, size[0]);
            for (int m = 0; m < task.count(); m++) {
                Calls.solver(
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
            Pointer addresses = addresses(task, out, out, arena);
            Calls.solver(
                    JCusolverDn.cusolverDnDpotrfBatched(
                            solver(), CUBLAS_FILL_MODE_LOWER, order, addresses, order, at(info), task.count()),
                    "factor matrices");
        }
        launch(task.step(Kind.JUDGE, out, View.NONE, task.b(), info));
        launch(task.step(Kind.TIDY, out, View.NONE, task.b()));
    }

    private void eigen(Task task, Arena arena) {
        int order = task.rows();
        View copy = arena.scratch(task.count(), order, order);
        View values = arena.scratch(task.count(), 1, order);
        View vectors = copy;
        launch(task.step(Kind.PREPARE, copy, task.a()));
        if (task.count() > 1 && order <= LARGEST_JACOBI) {
            vectors = arena.scratch(task.count(), order, order);
            launch(task.step(Kind.JACOBI, vectors, copy, values));
        } else {
            int[] size = {0};
            Calls.solver(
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
            View work = arena.scratch(1, 1, size[0]);
            View info = arena.scratch(1, 1, 1);
            double[] verdict = {0};
            for (int m = 0; m < task.count(); m++) {
                stream.zero(info.address(), 1);
                Calls.solver(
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
                if (Double.doubleToRawLongBits(verdict[0]) != 0) {
                    throw new ArithmeticException(
                            "the eigenvalues of a matrix of order " + order + " did not converge");
                }
            }
        }
        launch(task.step(Kind.ARRANGE, task.out(), vectors, values, task.b()));
    }

    private static boolean goesSingly(Task task) {
        return task.count() == 1 || (task.count() <= FEW && task.rows() > LARGEST_BATCHED);
    }

    /** Two arrays of pointers, one after the other, made on the device. */
    private Pointer addresses(Task task, View first, View second, Arena arena) {
        View arrays = arena.scratch(1, 2, task.count());
        launch(task.step(Kind.ADDRESSES, arrays, first, second));
        return at(arrays);
    }

    private static Pointer at(View view) {
        return Calls.pointer(view.address());
    }

    private static int operation(boolean transposed) {
        return transposed ? CUBLAS_OP_T : CUBLAS_OP_N;
    }

    private cublasHandle blas() {
        cudaStream_t queue = new cudaStream_t(stream.use());
        if (blas == null) {
            cublasHandle handle = new cublasHandle();
            Calls.blas(JCublas2.cublasCreate(handle), "start cuBLAS");
            blas = handle;
            Calls.blas(JCublas2.cublasSetStream(handle, queue), "start cuBLAS");
        }
        return blas;
    }

    private cusolverDnHandle solver() {
        cudaStream_t queue = new cudaStream_t(stream.use());
        if (solver == null) {
            cusolverDnHandle handle = new cusolverDnHandle();
            Calls.solver(JCusolverDn.cusolverDnCreate(handle), "start cuSOLVER");
            solver = handle;
            Calls.solver(JCusolverDn.cusolverDnSetStream(handle, queue), "start cuSOLVER");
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
