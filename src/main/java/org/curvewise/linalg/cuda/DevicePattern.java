package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Storage;

/** The layouts of a sparse matrix and of its transpose on the device, and the tasks that use them. */
final class DevicePattern implements Storage {
    private static final DeviceRoutine PRODUCT =
            DeviceRoutine.named("sparse_product").recordableIf(task -> false);
    private static final DeviceRoutine SOLVE_LEVEL =
            DeviceRoutine.named("solve_level").withThreads(task -> task.entries() * (long) task.alpha());
    private static final DeviceRoutine SOLVE_LEVELS = DeviceRoutine.named("solve_levels")
            .withThreads(task -> (long) task.count() * task.columns() * DeviceTask.THREADS);

    /**
     * The most rows of a level that shares a launch. This and the next two were the fastest of five sets on an H100.
     */
    private static final int NARROW = 32;

    /** The most threads that share an entry of a wider level. They are added only until the level fills a card. */
    private static final int MOST_PARTS = 4;

    private static final int BUSY_THREADS = 1 << 17;

    private final Direction plain;
    private final Direction transposed;

    private record Direction(DeviceRows layout, DeviceRoutine solve) {
        static Direction of(SparseLayout layout, Function<int[], DeviceRows> store) {
            int[] starts = layout.levelStarts;
            return new Direction(store.apply(layout.words), SOLVE_LEVELS.launchedAs(task -> byLevel(task, starts)));
        }
    }

    DevicePattern(int points, int length, int[] lists, Function<int[], DeviceRows> store) {
        plain = Direction.of(new SparseLayout(points, length, lists, false), store);
        try {
            transposed = Direction.of(new SparseLayout(points, length, lists, true), store);
        } catch (RuntimeException e) {
            plain.layout().release();
            throw e;
        }
    }

    DeviceTask product(Batch weights, Batch source, Batch out) {
        return task(PRODUCT, weights, DeviceMatrices.of(source), out);
    }

    DeviceTask solve(Batch weights, Batch values) {
        return task(direction(weights).solve(), weights, DeviceMatrices.NONE, values);
    }

    private Direction direction(Batch weights) {
        return weights.isTransposed() ? transposed : plain;
    }

    private DeviceTask task(DeviceRoutine routine, Batch weights, DeviceMatrices source, Batch out) {
        DeviceMatrices layout = direction(weights).layout().asRow();
        return DeviceTask.into(out, routine, 0, 1, 0, source, DeviceMatrices.of(weights), layout);
    }

    /** A wide level gets a launch, and a run of narrow ones shares one. */
    private static List<DeviceTask> byLevel(DeviceTask solve, int[] starts) {
        List<DeviceTask> launches = new ArrayList<>();
        for (int level = 0, end; level < starts.length - 1; level = end) {
            end = level;
            while (end < starts.length - 1 && starts[end + 1] - starts[end] <= NARROW) {
                end++;
            }
            boolean wide = end == level;
            end += wide ? 1 : 0;
            int rows = wide ? starts[end] - starts[level] : end - level;
            DeviceTask step =
                    solve.as(wide ? SOLVE_LEVEL : SOLVE_LEVELS).sized(solve.count(), rows, solve.columns(), level);
            long parts = Math.max(1, Math.min(MOST_PARTS, BUSY_THREADS / step.entries()));
            launches.add(step.scaled(Long.highestOneBit(parts), 0));
        }
        return launches;
    }

    @Override
    public void release() {
        plain.layout().release();
        transposed.layout().release();
    }
}
