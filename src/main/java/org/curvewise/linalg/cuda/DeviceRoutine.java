package org.curvewise.linalg.cuda;

import java.util.function.ToLongFunction;

/**
 * What a {@link DeviceTask} does, with how much work and how many threads that takes. The constants here are those that
 * the queues must recognise or use as steps. Any other belongs beside its operation in {@link CudaWorkspace}.
 */
final class DeviceRoutine {
    private static final int NO_KERNEL = -1;

    /** out = alpha·a·b + beta·out. */
    static final DeviceRoutine PRODUCT = named("product").withTerms(DeviceTask::depth);

    /** out = a⁻¹·out, where a is an upper triangle or the transpose of one. */
    static final DeviceRoutine SOLVE =
            named("solve").withTerms(DeviceTask::depth).withThreads(task -> (long) task.count() * task.columns());

    /** out = the factor of a, whose diagonal entries d become alpha·d + beta; b = 1 where that failed, or else 0. */
    static final DeviceRoutine CHOLESKY =
            named("cholesky").withTerms(DeviceTask::rows).withThreads(task -> DeviceTask.THREADS);

    /**
     * out = the eigenvectors of a, and b = its eigenvalues. A queue breaks it into other routines and library calls.
     */
    static final DeviceRoutine EIGEN = new DeviceRoutine(NO_KERNEL, task -> 30L * task.rows(), DeviceTask::entries);

    /** out = normal numbers. Its depth is the number of matrices that come before it in the whole batch. */
    static final DeviceRoutine FILL_NORMALS = named("fill_normals").withTerms(task -> 16);

    static final DeviceRoutine COMBINE = named("combine");
    static final DeviceRoutine ZERO = named("zero");
    static final DeviceRoutine COPY_TRIANGLE = named("copy_triangle");
    static final DeviceRoutine LIST_ADDRESSES = named("list_addresses").withThreads(DeviceTask::count);

    static final DeviceRoutine FLAG_FAILURES = named("flag_failures").withThreads(DeviceTask::count);
    static final DeviceRoutine FINISH_FACTORS = named("finish_factors");
    static final DeviceRoutine JACOBI = named("jacobi").withThreads(task -> (long) task.count() * DeviceTask.THREADS);
    static final DeviceRoutine SORT_EIGENPAIRS =
            named("sort_eigenpairs").withThreads(task -> (long) task.count() * task.rows());

    /** Its case in the kernels' switch. */
    final int number;

    /** About how many multiply-adds one entry of a task takes. */
    final ToLongFunction<DeviceTask> terms;

    /** How many threads a task can keep busy. */
    final ToLongFunction<DeviceTask> threads;

    private DeviceRoutine(int number, ToLongFunction<DeviceTask> terms, ToLongFunction<DeviceTask> threads) {
        this.number = number;
        this.terms = terms;
        this.threads = threads;
    }

    /** The routine of that name in {@code cuda-kernels/}, with a thread and a few multiply-adds for each entry. */
    static DeviceRoutine named(String name) {
        int number = KernelSources.ROUTINES.indexOf(name);
        if (number < 0) {
            throw new IllegalArgumentException("cuda-kernels/ defines no routine named " + name);
        }
        return new DeviceRoutine(number, task -> 8, DeviceTask::entries);
    }

    DeviceRoutine withTerms(ToLongFunction<DeviceTask> perEntry) {
        return new DeviceRoutine(number, perEntry, threads);
    }

    DeviceRoutine withThreads(ToLongFunction<DeviceTask> busy) {
        return new DeviceRoutine(number, terms, busy);
    }
}
