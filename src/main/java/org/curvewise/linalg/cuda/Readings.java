package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.curvewise.linalg.Batch;

/** The results that one workspace has asked of the device. One wait brings them all. */
final class Readings {
    static final DeviceRoutine SQUARED_NORM = overEntries("squared_norm");

    private static final int TERMS_PER_PARTIAL_SUM = 1 << 14;
    private static final int MOST_PARTIAL_SUMS = 1024;

    /** A sum of no more terms than this takes one thread, as {@code reductions.cuh} has it. */
    private static final int FEW_TERMS = 256;

    private static final DeviceRoutine LOG_DETERMINANT = DeviceRoutine.named("log_determinant")
            .withTerms(task -> 1)
            .withThreads(task -> threadsToSum(task, task.rows()));
    private static final DeviceRoutine LOG_PRODUCT = overEntries("log_product");

    private final TaskQueue queue;
    private final WorkspaceMemory memory;

    /** What is to be done with the numbers that are on their way. */
    private final List<Runnable> takers = new ArrayList<>();

    private boolean awaited;

    Readings(TaskQueue queue, WorkspaceMemory memory) {
        this.queue = queue;
        this.memory = memory;
    }

    private static DeviceRoutine overEntries(String name) {
        return DeviceRoutine.named(name).withThreads(task -> threadsToSum(task, (long) task.rows() * task.columns()));
    }

    private static long threadsToSum(DeviceTask task, long terms) {
        return terms <= FEW_TERMS ? task.count() : (long) task.count() * task.depth() * DeviceTask.THREADS;
    }

    /** Asks for packed matrices. */
    void download(DeviceMatrices source, int length, double[] values) {
        queue.read(source, length, values);
        awaited = true;
    }

    /** Asks for packed matrices, and says who takes their values. */
    void fetch(DeviceMatrices source, int length, Consumer<double[]> taker) {
        double[] values = new double[length];
        download(source, length, values);
        takers.add(() -> taker.accept(values));
    }

    void logDeterminants(Batch factors, double[] results) {
        reduce(LOG_DETERMINANT, DeviceMatrices.of(factors), factors.count(), 1, results);
    }

    void squaredNorms(DeviceMatrices source, int count, double[] results) {
        reduce(SQUARED_NORM, source, count, partialSums(source), results);
    }

    void logProducts(DeviceMatrices source, int count, double[] results) {
        reduce(LOG_PRODUCT, source, count, partialSums(source), results);
    }

    private static int partialSums(DeviceMatrices source) {
        return (int) Math.min(MOST_PARTIAL_SUMS, 1 + source.extent(1) / TERMS_PER_PARTIAL_SUM);
    }

    private void reduce(DeviceRoutine routine, DeviceMatrices source, int count, int parts, double[] results) {
        DeviceMatrices sums = memory.scratch(count, 1, parts);
        List<DeviceMatrices> views = List.of(sums, source);
        queue.run(new DeviceTask(routine, count, source.height(), source.width(), parts, false, 1, 0, views), memory);
        fetch(sums, count * parts, partial -> {
            Arrays.fill(results, 0, count, 0);
            for (int i = 0; i < partial.length; i++) {
                results[i / parts] += partial[i];
            }
        });
    }

    boolean areAwaited() {
        return awaited;
    }

    /** Waits for the queue, and hands every result over. */
    void collect() {
        try {
            queue.finish();
            takers.forEach(Runnable::run);
        } finally {
            takers.clear();
            awaited = false;
        }
    }
}
