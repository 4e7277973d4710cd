package org.curvewise.surfaces;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Arrays laid end to end. */
final class Flat {
    private Flat() {}

    static double[] of(double[]... rows) {
        DoubleBuffer all = DoubleBuffer.allocate(
                Arrays.stream(rows).mapToInt(row -> row.length).sum());
        Arrays.stream(rows).forEach(all::put);
        return all.array();
    }

    /** One part of each item in turn. */
    static <T> double[] of(List<T> items, Function<T, double[]> part) {
        return of(items.stream().map(part).toArray(double[][]::new));
    }
}
