package org.curvewise.linalg.cuda;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Neighbourhoods;

/**
 * Lays out neighbourhoods for {@code sparse.cuh}, whose threads may only gather. Each point is told where it is used,
 * and the lists are sorted into levels, within which none depends on another.
 */
final class SparseLayout {
    static final DeviceRoutine PRODUCT = DeviceRoutine.named("sparse_product").withTerms(DeviceTask::depth);
    static final DeviceRoutine SOLVE = DeviceRoutine.named("sparse_solve")
            .withTerms(DeviceTask::depth)
            .withThreads(task -> (long) task.count() * task.columns() * DeviceTask.THREADS);

    private SparseLayout() {}

    /** The task of either routine. */
    static DeviceTask task(
            DeviceRoutine routine, Batch weights, Neighbourhoods pattern, DeviceMatrices source, Batch out) {
        return DeviceTask.into(
                out,
                routine,
                pattern.lists().length(),
                1,
                weights.isTransposed() ? 1 : 0,
                source,
                DeviceMatrices.of(weights.isTransposed() ? weights.t() : weights),
                ((DeviceRows) pattern.layout()).asRow());
    }

    /** The layout of lists of a given length, as the struct {@code Pattern} reads it. */
    static double[] of(int points, int length, int[] lists) {
        int count = lists.length / length;
        int[] listOf = new int[points];
        Arrays.fill(listOf, -1);
        int[] levels = new int[count];
        for (int list = 0; list < count; list++) {
            int end = (list + 1) * length - 1;
            for (int at = list * length; at < end; at++) {
                if (lists[at] >= 0 && listOf[lists[at]] >= 0) {
                    levels[list] = Math.max(levels[list], levels[listOf[lists[at]]] + 1);
                }
            }
            listOf[lists[end]] = list;
        }
        int depth = Arrays.stream(levels).max().orElse(0) + 1;
        return Stream.of(
                        new int[] {count, depth},
                        lists,
                        listOf,
                        grouped(count, depth, list -> levels[list]),
                        grouped(lists.length, points, at -> at % length == length - 1 ? -1 : lists[at]))
                .flatMapToInt(Arrays::stream)
                .asDoubleStream()
                .toArray();
    }

    /** Where each group starts and the last ends, and then the items in order of group. A group of -1 is left out. */
    private static int[] grouped(int items, int groups, IntUnaryOperator group) {
        int[] starts = new int[groups + 1];
        IntStream.range(0, items).map(group).filter(own -> own >= 0).forEach(own -> starts[own + 1]++);
        for (int own = 0; own < groups; own++) {
            starts[own + 1] += starts[own];
        }
        int[] result = Arrays.copyOf(starts, groups + 1 + starts[groups]);
        for (int item = 0; item < items; item++) {
            int own = group.applyAsInt(item);
            if (own >= 0) {
                result[groups + 1 + starts[own]++] = item;
            }
        }
        return result;
    }
}
