package org.curvewise.report;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Draws a long curve in equal stretches of time, each narrower than a pixel. A stretch keeps two numbers: its least and
 * greatest values, in the order in which they come. So no peak is lost.
 */
final class Stretches implements Display {
    private static final int MOST_STRETCHES = 1200;

    private final double[] times;

    /** The first point of each stretch that has any, and then the number of points. */
    private final int[] starts;

    /** The times must be in order. */
    Stretches(double[] times) {
        this.times = times;
        starts = IntStream.rangeClosed(0, times.length)
                .filter(point -> point == 0 || point == times.length || stretch(point) != stretch(point - 1))
                .toArray();
    }

    private int stretch(int point) {
        double share = (times[point] - times[0]) / (times[times.length - 1] - times[0]);
        return Math.min(MOST_STRETCHES - 1, (int) (share * MOST_STRETCHES));
    }

    @Override
    public void describe(JsonObject content) {
        content.put("points", reduce(point -> times[point])).put("stretches", starts.length - 1);
    }

    @Override
    public int cost(List<String> columns) {
        return 2 * (starts.length - 1) * columns.size();
    }

    @Override
    public double[] reduce(IntToDoubleFunction values) {
        double[] extremes = new double[2 * (starts.length - 1)];
        for (int stretch = 0; stretch + 1 < starts.length; stretch++) {
            double least = Double.NaN;
            double most = Double.NaN;
            boolean rises = true;
            for (int point = starts[stretch]; point < starts[stretch + 1]; point++) {
                double value = values.applyAsDouble(point);
                if (Double.isNaN(least)) {
                    least = value;
                    most = value;
                } else if (value < least) {
                    least = value;
                    rises = false;
                } else if (value > most) {
                    most = value;
                    rises = true;
                }
            }
            extremes[2 * stretch] = rises ? least : most;
            extremes[2 * stretch + 1] = rises ? most : least;
        }
        return extremes;
    }

    /** The edges of a band keep their outermost value through a stretch, so the band is never drawn too narrow. */
    @Override
    public void plot(JsonObject function, List<String> columns, Function<String, IntToDoubleFunction> cells) {
        for (String column : columns) {
            double[] drawn = reduce(cells.apply(column));
            if (column.endsWith("lower")) {
                Arrays.setAll(drawn, i -> Math.min(drawn[i], drawn[i ^ 1]));
            } else if (column.endsWith("upper")) {
                Arrays.setAll(drawn, i -> Math.max(drawn[i], drawn[i ^ 1]));
            }
            function.plot(column, drawn);
        }
    }
}
