package org.curvewise.linalg.cuda;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.PointColumns;
import org.jspecify.annotations.Nullable;

/**
 * Queues the operations that can fail, and asks for their verdicts, which arrive when the readings are collected. Each
 * takes scratch, which the caller releases.
 */
record Factorisations(TaskQueue queue, WorkspaceMemory memory, Readings readings) {
    /** Jitter is tried by one block, without a wait, while count·order³ is no more than this. */
    private static final long MOST_REFACTORED = 1 << 27;

    /** The most points in a list to condition on, as {@code neighbours.cuh} has it. */
    private static final int LONGEST_LIST = 108;

    /** Adds the number of failures to the one entry of an array. */
    void cholesky(Batch source, double inflation, double shift, Batch out, int @Nullable [] status, int[] failures) {
        readings.fetch(queueCholesky(source, inflation, shift, out).b(), out.count(), verdicts -> {
            for (int m = 0; m < verdicts.length; m++) {
                failures[0] += (int) verdicts[m];
                if (status != null) {
                    status[m] = (int) verdicts[m];
                }
            }
        });
    }

    private DeviceTask queueCholesky(Batch source, double inflation, double shift, Batch out) {
        DeviceMatrices verdicts = memory.scratch(out.count(), 1, 1);
        DeviceTask task =
                DeviceTask.into(out, Routines.CHOLESKY, 0, inflation, shift, DeviceMatrices.of(source), verdicts);
        queue.run(task, memory);
        return task;
    }

    /** Whether {@link #factorWithJitter} can take these batches. */
    static boolean canRetry(Batch source, Batch out) {
        return out.size() * out.rows() <= MOST_REFACTORED
                && !DeviceMatrices.of(source).spilled()
                && !DeviceMatrices.of(out).spilled();
    }

    /** Tries ever more jitter on the card, and reports the last. */
    void factorWithJitter(Batch source, double shift, Batch out, DoubleConsumer jitter) {
        DeviceTask first = queueCholesky(source, 1, shift, out);
        DeviceMatrices needed = memory.scratch(1, 1, 1);
        queue.run(
                first.step(Routines.REFACTOR, first.out(), first.a(), first.b(), DeviceMatrices.NONE, needed), memory);
        readings.fetch(needed, 1, extra -> jitter.accept(extra[0]));
    }

    void eigen(Batch source, Batch values, Batch vectors) {
        DeviceMatrices norms = memory.scratch(vectors.count(), 1, 1);
        queue.run(
                DeviceTask.into(
                        vectors, Routines.EIGEN, 0, 1, 0, DeviceMatrices.of(source), DeviceMatrices.of(values), norms),
                memory);
        readings.fetch(norms, vectors.count(), verdicts -> {
            if (!Arrays.stream(verdicts).allMatch(Double::isFinite)) {
                throw Eigenproblem.refusal(vectors.rows());
            }
        });
    }

    /** Conditions under a correlation's table, and puts the number of failures into the one entry of an array. */
    void condition(
            DeviceMatrices table, PointColumns columns, Batch points, Indices lists, Batch out, double[] failures) {
        if (lists.length() > LONGEST_LIST) {
            throw new IllegalArgumentException("a GPU takes lists of at most " + LONGEST_LIST + " points");
        }
        DeviceMatrices verdicts = memory.scratch(lists.count(), 1, 1);
        queue.run(
                DeviceTask.into(
                        out.regroup(1),
                        Routines.CONDITION,
                        columns.components(),
                        columns.dimension(),
                        columns.features(),
                        DeviceMatrices.of(points),
                        table,
                        DeviceMatrices.of(lists),
                        verdicts),
                memory);
        readings.squaredNorms(verdicts.asOne(lists.count()), 1, failures);
    }
}
