package org.curvewise.report;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Draws all the points of a small fit. */
final class EveryPoint implements Display {
    private final double[] coordinates;
    private final int points;

    EveryPoint(double[] coordinates, int points) {
        this.coordinates = coordinates;
        this.points = points;
    }

    @Override
    public void describe(JsonObject content) {
        content.put("points", coordinates);
    }

    @Override
    public int cost(List<String> columns) {
        return points * columns.size();
    }

    @Override
    public double[] reduce(IntToDoubleFunction values) {
        return IntStream.range(0, points).mapToDouble(values).toArray();
    }
}
