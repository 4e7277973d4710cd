package org.curvewise.linalg.cuda;

import static jcuda.jcublas.cublasDiagType.CUBLAS_DIAG_NON_UNIT;
import static jcuda.jcublas.cublasFillMode.CUBLAS_FILL_MODE_LOWER;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_T;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_LEFT;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_RIGHT;
import static jcuda.jcusolver.cusolverEigMode.CUSOLVER_EIG_MODE_VECTOR;

import java.nio.DoubleBuffer;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;

/**
 * Dense algebra by cuBLAS and cuSOLVER. They see our row-major matrices as their transposes: so products swap their
 * factors, and our upper triangle is their lower one.
 */
final class LibraryAlgebra implements DenseAlgebra {
    /** The batched routines are made for many small matrices. A few larger than this go one by one. */
    private static final int LARGEST_BATCHED = 256;

    private static final int FEW = 4;

    private static final DeviceRoutine LIST_ADDRESSES =
            DeviceRoutine.named("list_addresses").withThreads(DeviceTask::count);

    private final DeviceStream stream;
    private final LibraryPool libraries;
    private final DoubleBuffer alpha = NativeCalls.offHeap(1).asDoubleBuffer();
    private final DoubleBuffer beta = NativeCalls.offHeap(1).asDoubleBuffer();

    LibraryAlgebra(DeviceStream stream, LibraryPool libraries) {
        this.stream = stream;
        this.libraries = libraries;
    }

    @Override
    public void product(DeviceTask task, WorkspaceMemory memory) {
        libraries.withBlas(stream, blas -> product(blas, task));
    }

    @Override
    public void solve(DeviceTask task, WorkspaceMemory memory) {
        libraries.withBlas(stream, blas -> solve(blas, task, memory));
    }

    @Override
    public void cholesky(DeviceTask task, WorkspaceMemory memory) {
        libraries.withSolver(stream, solver -> cholesky(solver, task, memory));
    }

    /** cuSOLVER takes one matrix at a time, and waits for each, so a batch of small ones is better off without it. */
    @Override
    public void eigen(DeviceTask task, WorkspaceMemory memory) {
        Eigenproblem problem = new Eigenproblem(task, memory, stream::launch);
        if (task.count() > 1 && OwnAlgebra.fitsPanel(task)) {
            problem.solveInBlocks();
            return;
        }
        DeviceMatrices values = memory.scratch(task.count(), 1, task.rows());
        libraries.withSolver(stream, solver -> decompose(solver, task, problem.copy, values, memory));
        problem.sort(problem.copy, values);
    }

    private void product(cublasHandle blas, DeviceTask task) {
        DeviceMatrices a = task.a();
        DeviceMatrices b = task.b();
        DeviceMatrices out = task.out();
        NativeCalls.blas(
                JCublas2.cublasDgemmStridedBatched(
                        blas,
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

    private void solve(cublasHandle blas, DeviceTask task, WorkspaceMemory memory) {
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
                                blas,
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
                            blas,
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

    private void cholesky(cusolverDnHandle solver, DeviceTask task, WorkspaceMemory memory) {
        DeviceMatrices out = task.out();
        int order = task.rows();
        DeviceMatrices info = memory.scratch(1, 1, task.count());
        stream.launch(task.step(Routines.COPY_TRIANGLE, out, task.a()));
        if (goesSingly(task)) {
            int[] size = {0};
            NativeCalls.solver(
                    JCusolverDn.cusolverDnDpotrf_bufferSize(
                            solver, CUBLAS_FILL_MODE_LOWER, order, at(out), order, size),
                    "plan a factorisation");
            DeviceMatrices work = memory.scratch(1, 1, size[0]);
            for (int m = 0; m < task.count(); m++) {
                NativeCalls.solver(
                        JCusolverDn.cusolverDnDpotrf(
                                solver,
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
                            solver, CUBLAS_FILL_MODE_LOWER, order, addresses, order, at(info), task.count()),
                    "factor matrices");
        }
        stream.launch(task.step(Routines.FLAG_FAILURES, out, DeviceMatrices.NONE, task.b(), info));
        stream.launch(task.step(Routines.FINISH_FACTORS, out, DeviceMatrices.NONE, task.b()));
    }

    private void decompose(
            cusolverDnHandle solver,
            DeviceTask task,
            DeviceMatrices matrices,
            DeviceMatrices values,
            WorkspaceMemory memory) {
        int order = task.rows();
        int[] size = {0};
        NativeCalls.solver(
                JCusolverDn.cusolverDnDsyevd_bufferSize(
                        solver,
                        CUSOLVER_EIG_MODE_VECTOR,
                        CUBLAS_FILL_MODE_LOWER,
                        order,
                        at(matrices),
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
                            solver,
                            CUSOLVER_EIG_MODE_VECTOR,
                            CUBLAS_FILL_MODE_LOWER,
                            order,
                            at(matrices.from(m)),
                            order,
                            at(values.from(m)),
                            at(work),
                            size[0],
                            at(info)),
                    "solve an eigenproblem");
            stream.read(info.address(), 1, verdict);
            stream.finish();
            if (Double.doubleToRawLongBits(verdict[0]) != 0) {
                throw Eigenproblem.refusal(order);
            }
        }
    }

    private static boolean goesSingly(DeviceTask task) {
        return task.count() == 1 || (task.count() <= FEW && task.rows() > LARGEST_BATCHED);
    }

    /** Two arrays of pointers, one after the other, made on the device. */
    private Pointer addresses(DeviceTask task, DeviceMatrices first, DeviceMatrices second, WorkspaceMemory memory) {
        DeviceMatrices arrays = memory.scratch(1, 2, task.count());
        stream.launch(task.step(LIST_ADDRESSES, arrays, first, second));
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
}
