package org.curvewise.linalg;

import java.util.Arrays;

/**
 * Times a batch of factorisations, a solve, a product and the transfers around them, to report the speed of a backend.
 */
public final class BackendTimer {
    private static final long MOST_VALUES = 1 << 24;

    /** Long enough for the JVM to compile the CPU's kernels. */
    private static final long NANOS = 500_000_000;

    private BackendTimer() {}

    /** The shortest time that a step took, in seconds. A very large workload is timed on a share of its matrices. */
    public static double seconds(Backend backend, Workload workload) {
        int order = workload.order();
        int count = (int) Math.max(1, Math.min(workload.count(), MOST_VALUES / order / order));
        try (Workspace workspace = backend.open()) {
            Batch source = workspace.constant(order, order, 1);
            Batch factors = workspace.allocate(count, order, order);
            Batch rows = workspace.allocate(count, 1, order);
            Batch gram = workspace.matrix(order, order);
            Batch stack = rows.stacked();
            double[] values = new double[count * order];
            Arrays.fill(values, 1);
            long best = Long.MAX_VALUE;
            for (long began = System.nanoTime(), rounds = 0;
                    rounds < 2 || System.nanoTime() - began < NANOS;
                    rounds++) {
                long start = System.nanoTime();
                workspace.upload(values, rows);
                workspace.factor(source, order, factors);
                workspace.solveFactored(rows, factors);
                workspace.product(stack.t(), stack, gram);
                workspace.squaredNorm(gram);
                best = Math.min(best, System.nanoTime() - start);
            }
            return best / 1e9 * workload.count() / count;
        }
    }
}
