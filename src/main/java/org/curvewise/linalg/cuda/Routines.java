package org.curvewise.linalg.cuda;

import static org.curvewise.linalg.cuda.DeviceRoutine.named;

/** The routines behind a workspace's operations, and the steps that several of them share. */
final class Routines {
    /** out = alpha·a·b + beta·out. */
    static final DeviceRoutine PRODUCT = named("product").withTerms(DeviceTask::depth);

    /** out = a⁻¹·out, where a is an upper triangle or the transpose of one. */
    static final DeviceRoutine SOLVE = named("solve")
            .withTerms(DeviceTask::depth)
            .withThreads(Routines::threadsToSolve)
            .recordableIf(OwnAlgebra::fitsPanel);

    /** out = the factor of a, whose diagonal entries d become alpha·d + beta; b = 1 where that failed, or else 0. */
    static final DeviceRoutine CHOLESKY = named("cholesky")
            .withTerms(DeviceTask::rows)
            .withThreads(task -> threadsToFactor(task.count(), task.rows()))
            .recordableIf(OwnAlgebra::fitsPanel)
            .writing(2);

    /**
     * out = the eigenvectors of a, b = its eigenvalues, and c = a number that is not finite where that failed. It has
     * no kernel: an {@link Eigenproblem} makes it of other routines.
     */
    static final DeviceRoutine EIGEN =
            named("eigen").withTerms(task -> 30L * task.rows()).writing(2, 3);

    /** out = normal numbers. Its depth is the number of matrices that come before it in the whole batch. */
    static final DeviceRoutine FILL_NORMALS = named("fill_normals").withTerms(task -> 16);

    static final DeviceRoutine COPY = named("copy");
    static final DeviceRoutine IDENTITY = named("identity");
    static final DeviceRoutine COPY_TRIANGLE = named("copy_triangle");
    static final DeviceRoutine FLAG_FAILURES = named("flag_failures").withThreads(DeviceTask::count);
    static final DeviceRoutine FINISH_FACTORS = named("finish_factors");

    static final DeviceRoutine COVARIANCE = named("covariance");
    static final DeviceRoutine MULTIPLY_ENTRIES = named("multiply_entries");
    static final DeviceRoutine SOLVE_COLUMNS =
            named("solve_columns").withTerms(Routines::termsOfColumn).withThreads(DeviceTask::columns);
    static final DeviceRoutine SCORE_COLUMNS =
            named("score_columns").withTerms(Routines::termsOfColumn).withThreads(DeviceTask::columns);
    static final DeviceRoutine GATHER = named("gather");
    static final DeviceRoutine ADD_SCATTERED =
            named("add_scattered").withThreads(task -> (long) task.rows() * task.columns());
    static final DeviceRoutine DOT_SELECTED = named("dot_selected").withTerms(DeviceTask::depth);
    static final DeviceRoutine SUM_SELECTED = named("sum_selected").withTerms(DeviceTask::depth);
    static final DeviceRoutine MIX = named("mix").withTerms(DeviceTask::depth);
    static final DeviceRoutine COMBINE = named("combine");
    static final DeviceRoutine CONDITION = named("condition")
            .withThreads(task -> threadsToFactor(task.count(), task.columns()))
            .recordableIf(task -> false);
    static final DeviceRoutine INVERSE_ROOTS = named("inverse_roots");

    /** It seldom has anything to do. */
    static final DeviceRoutine REFACTOR =
            named("refactor").withTerms(task -> 0).withThreads(task -> DeviceTask.THREADS);

    /** The right-hand sides that one block takes, as {@code solves.cuh} has it. */
    private static final int SIDES = 32;

    private Routines() {}

    /** A column's thread inverts a whole matrix in the card's memory, however few entries it writes. */
    private static long termsOfColumn(DeviceTask task) {
        return task.depth() + (long) task.depth() * task.depth() * task.depth() / task.rows();
    }

    /** A block takes some columns of one matrix, or all those of as many as it has room for. */
    private static long threadsToSolve(DeviceTask task) {
        int width = Math.min(task.columns(), SIDES);
        int triangles = OwnAlgebra.PANEL * (OwnAlgebra.PANEL + 1) / task.rows() / (task.rows() + 1);
        int seats = Math.max(1, Math.min(SIDES / width, triangles));
        return DeviceTask.THREADS * (1L + (task.count() - 1) / seats) * (1 + (task.columns() - 1) / width);
    }

    /** A thread for each column, and more where shared memory holds too few triangles to keep a block busy. */
    private static long threadsToFactor(int count, int order) {
        return Math.max(DeviceTask.THREADS, (long) count * order * Math.max(order, 32) / 32);
    }
}
