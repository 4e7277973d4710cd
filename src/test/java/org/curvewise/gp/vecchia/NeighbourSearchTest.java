package org.curvewise.gp.vecchia;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Randoms;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NeighbourSearchTest {
    private static final int NEIGHBOURS = 7;

    /** Coordinates are rounded to the given step, so that some cases are full of ties and of repeated points. */
    @ParameterizedTest
    @CsvSource({
        "1, 1, 0.1, 0",
        "1, 300, 1e-6, 0",
        "2, 17, 1e-6, 0",
        "2, 500, 0.1, 0",
        "2, 400, 1e-6, 150",
        "3, 543, 1e-6, 9"
    })
    void agreesWithBruteForce(int dimension, int size, double step, int known) {
        Randoms random = Randoms.stream(size, 0);
        Points points = new Points(
                dimension,
                DoubleStream.generate(() -> step * Math.rint(random.uniform() / step))
                        .limit((long) dimension * size)
                        .toArray());
        BitSet given = new BitSet();
        given.set(0, known);
        BitSet wanted = new BitSet();
        wanted.set(known, size);
        try (Workers workers = new Workers(2)) {
            NeighbourSearch search = new NeighbourSearch(points, workers);
            int[] order = search.order(given, wanted);
            assertArrayEquals(
                    wanted.stream().toArray(), Arrays.stream(order).sorted().toArray());
            NeighbourLists lists = search.predecessors(given, order, NEIGHBOURS);
            double least = Double.POSITIVE_INFINITY;
            for (int rank = 0; rank < order.length; rank++) {
                int own = order[rank];
                double[] nearest = IntStream.concat(given.stream(), Arrays.stream(order, 0, rank))
                        .mapToDouble(other -> points.distance(own, points, other))
                        .sorted()
                        .limit(NEIGHBOURS)
                        .toArray();
                double[] found = Arrays.stream(
                                lists.values(), rank * lists.length(), rank * lists.length() + NEIGHBOURS)
                        .filter(other -> other >= 0)
                        .mapToDouble(other -> points.distance(own, points, other))
                        .toArray();
                assertEquals(own, lists.own(rank));
                assertArrayEquals(nearest, found, 1e-9);
                if (nearest.length > 0) {
                    assertTrue(0.83 * nearest[0] <= least, "a point was far from all, and yet came late");
                    least = Math.min(least, nearest[0]);
                }
            }
            NeighbourLists swept = search.sweeping(lists);
            // Storing refuses lists that are not triangular.
            assertEquals(
                    order.length,
                    swept.store(CpuBackend.best(workers).open()).lists().count());
            assertEquals(
                    Arrays.stream(lists.values()).sum(),
                    Arrays.stream(swept.values()).sum());
        }
    }
}
