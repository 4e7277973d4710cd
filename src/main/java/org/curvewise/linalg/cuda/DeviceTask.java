package org.curvewise.linalg.cuda;

import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.Batch;

/**
 * One routine on {@code count} matrices. The sources in {@code cuda-kernels/} say what each makes of the fields.
 *
 * @param views the output, and then the operands a, b, c and d, as far as there are any
 */
record DeviceTask(
        DeviceRoutine routine,
        int count,
        int rows,
        int columns,
        int depth,
        boolean upper,
        double alpha,
        double beta,
        List<DeviceMatrices> views) {
    /** The threads of a block. */
    static final int THREADS = 128;

    /** The size of the struct, in words of eight bytes. */
    static final int WORDS = 28;

    private static final int VIEWS = 5;
    private static final int MOST_BLOCKS = 4096;

    /** A task that fills a batch. */
    static DeviceTask into(
            Batch out, DeviceRoutine routine, int depth, double alpha, double beta, DeviceMatrices... operands) {
        List<DeviceMatrices> views = new ArrayList<>(List.of(operands));
        views.add(0, DeviceMatrices.of(out));
        return new DeviceTask(
                routine, out.count(), out.rows(), out.columns(), depth, out.isUpper(), alpha, beta, views);
    }

    /** A task that copies matrices of one shape. */
    static DeviceTask copy(int count, DeviceMatrices from, DeviceMatrices to) {
        return new DeviceTask(Routines.COPY, count, to.height(), to.width(), 0, false, 1, 0, List.of(to, from));
    }

    /** A step of this task, with the same sizes and scalars. */
    DeviceTask step(DeviceRoutine step, DeviceMatrices... operands) {
        return new DeviceTask(step, count, rows, columns, depth, upper, alpha, beta, List.of(operands));
    }

    /** This task's operands under another routine. */
    DeviceTask as(DeviceRoutine other) {
        return new DeviceTask(other, count, rows, columns, depth, upper, alpha, beta, views);
    }

    DeviceTask sized(int newCount, int newRows, int newColumns, int newDepth) {
        return new DeviceTask(routine, newCount, newRows, newColumns, newDepth, upper, alpha, beta, views);
    }

    DeviceTask scaled(double newAlpha, double newBeta) {
        return new DeviceTask(routine, count, rows, columns, depth, upper, newAlpha, newBeta, views);
    }

    DeviceTask withUpper(boolean newUpper) {
        return new DeviceTask(routine, count, rows, columns, depth, newUpper, alpha, beta, views);
    }

    /** This task on some of its matrices, from the given one on. */
    DeviceTask part(int first, int matrices, List<DeviceMatrices> operands) {
        int partDepth = routine.is(Routines.FILL_NORMALS) ? first : depth;
        return new DeviceTask(routine, matrices, rows, columns, partDepth, upper, alpha, beta, operands);
    }

    DeviceMatrices out() {
        return views.get(0);
    }

    DeviceMatrices a() {
        return views.get(1);
    }

    DeviceMatrices b() {
        return views.get(2);
    }

    DeviceMatrices c() {
        return views.get(3);
    }

    long entries() {
        return (long) count * rows * columns;
    }

    long threads() {
        return routine.threads().applyAsLong(this);
    }

    /** About how many multiply-adds come one after another, if one block does it all. */
    long span() {
        return routine.terms().applyAsLong(this) * entries() / Math.min(THREADS, threads());
    }

    /** The size of the grid. Kernels loop, so any size is correct. */
    int blocks() {
        return (int) Math.min(MOST_BLOCKS, (threads() + THREADS - 1) / THREADS);
    }

    /** Writes the struct of the same name. */
    void writeTo(LongBuffer words) {
        words.put(routine.name().hashCode())
                .put(count)
                .put(rows)
                .put(columns)
                .put(depth)
                .put(upper ? 1 : 0);
        words.put(Double.doubleToRawLongBits(alpha)).put(Double.doubleToRawLongBits(beta));
        for (int i = 0; i < VIEWS; i++) {
            (i < views.size() ? views.get(i) : DeviceMatrices.NONE).writeTo(words);
        }
    }
}
