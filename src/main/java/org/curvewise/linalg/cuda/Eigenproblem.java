package org.curvewise.linalg.cuda;

import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The steps of a task of {@link Routines#EIGEN}. {@code eigen.cuh} describes their operands. */
final class Eigenproblem {
    /** {@code eigen.cuh} has the same figure. A smooth covariance of order 800 needs about 26. */
    private static final int MOST_SWEEPS = 100;

    /** The rows of a round's rotations. The last marks those that were needed. */
    private static final int ROTATION_ROWS = 3;

    private static final DeviceRoutine JACOBI =
            DeviceRoutine.named("jacobi").withThreads(task -> (long) task.count() * DeviceTask.THREADS);
    private static final DeviceRoutine CHOOSE_ROTATIONS =
            DeviceRoutine.named("choose_rotations").withThreads(task -> (long) task.count() * pairs(task));
    private static final DeviceRoutine APPLY_ROTATIONS =
            DeviceRoutine.named("apply_rotations").withThreads(task -> (long) task.count() * pairs(task) * pairs(task));
    private static final DeviceRoutine SORT_EIGENPAIRS =
            DeviceRoutine.named("sort_eigenpairs").withThreads(task -> (long) task.count() * task.rows());

    /** The upper triangles of the matrices, which may be overwritten. */
    final DeviceMatrices copy;

    private final DeviceTask task;
    private final WorkspaceMemory memory;
    private final Consumer<DeviceTask> queue;

    /** Queues the copying of the matrices, and their squared norms. */
    Eigenproblem(DeviceTask task, WorkspaceMemory memory, Consumer<DeviceTask> queue) {
        this.task = task.withUpper(false);
        this.memory = memory;
        this.queue = queue;
        copy = memory.scratch(task.count(), task.rows(), task.rows());
        queue.accept(task.step(Routines.COPY_TRIANGLE, copy, task.a()));
        queue.accept(task.step(Readings.SQUARED_NORM, task.c(), copy).sized(task.count(), task.rows(), task.rows(), 1));
    }

    /** What the CPU throws in the same case. */
    static ArithmeticException refusal(int order) {
        return new ArithmeticException(
                "a matrix of order " + order + " is not finite, or its eigenvalues did not converge");
    }

    private static int pairs(DeviceTask task) {
        return (task.rows() + 1) / 2;
    }

    /** Gives each matrix one block, and does not wait. */
    void solveInBlocks() {
        DeviceTask jacobi = startJacobi();
        queue.accept(jacobi);
        sort(jacobi.out(), copy.diagonal());
    }

    /** Gives each round the whole card, and waits after each sweep to see whether another is needed. */
    void solveRoundByRound(DeviceStream stream) {
        DeviceTask jacobi = startJacobi();
        int pairs = pairs(task);
        double[] rotations = new double[task.count() * ROTATION_ROWS * pairs];
        for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
            stream.zero(jacobi.b().address(), rotations.length);
            for (int round = 0; round < 2 * pairs - 1; round++) {
                DeviceTask step = jacobi.sized(task.count(), task.rows(), task.rows(), round);
                queue.accept(step.as(CHOOSE_ROTATIONS));
                queue.accept(step.as(APPLY_ROTATIONS));
            }
            stream.read(jacobi.b().address(), rotations.length, rotations);
            stream.finish();
            if (IntStream.range(0, rotations.length)
                    .allMatch(at -> at / pairs % ROTATION_ROWS < ROTATION_ROWS - 1 || rotations[at] == 0)) {
                sort(jacobi.out(), copy.diagonal());
                return;
            }
        }
        throw refusal(task.rows());
    }

    private DeviceTask startJacobi() {
        DeviceMatrices vectors = memory.scratch(task.count(), task.rows(), task.rows());
        queue.accept(task.step(Routines.IDENTITY, vectors));
        return task.step(JACOBI, vectors, copy, memory.scratch(task.count(), ROTATION_ROWS, pairs(task)), task.c());
    }

    /** Queues the last step, from eigenpairs in any order. */
    void sort(DeviceMatrices vectors, DeviceMatrices values) {
        queue.accept(task.step(SORT_EIGENPAIRS, task.out(), vectors, values, task.b()));
    }
}
