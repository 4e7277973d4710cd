package org.curvewise.report;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The columns of an image, or its rows. They are in order, and there may be empty space between two. */
final class RasterAxis {
    /** A step so many times as long as those around it is empty space, such as the sea between two islands. */
    private static final double BREAK = 2.5;

    /** So many steps on each side are around a step. */
    private static final int AROUND = 4;

    private final double[] lows;
    private final double[] highs;

    private RasterAxis(double[] lows, double[] highs) {
        this.lows = lows;
        this.highs = highs;
    }

    /** Equal cells from one coordinate to another. */
    static RasterAxis even(double from, double to, int cells) {
        double[] edges = new double[cells + 1];
        double margin = to > from ? 0 : 0.5;
        Arrays.setAll(edges, i -> from - margin + (to - from + 2 * margin) * i / cells);
        return new RasterAxis(Arrays.copyOf(edges, cells), Arrays.copyOfRange(edges, 1, cells + 1));
    }

    /** A cell for each line of a grid, which reaches halfway to the next. The lines are distinct and in order. */
    static RasterAxis ofLines(double[] lines) {
        int count = lines.length;
        if (count == 1) {
            return even(lines[0], lines[0], 1);
        }
        double[] steps = new double[count - 1];
        Arrays.setAll(steps, i -> lines[i + 1] - lines[i]);
        double[] lows = new double[count];
        double[] highs = new double[count];
        for (int i = 0; i < steps.length; i++) {
            double[] around = Arrays.copyOfRange(steps, Math.max(0, i - AROUND), Math.min(count - 1, i + AROUND + 1));
            Arrays.sort(around);
            double usual = around[around.length / 2];
            boolean breaks = steps[i] > BREAK * usual;
            highs[i] = lines[i] + (breaks ? usual : steps[i]) / 2;
            lows[i + 1] = breaks ? lines[i + 1] - usual / 2 : highs[i];
        }
        lows[0] = 2 * lines[0] - highs[0];
        highs[count - 1] = 2 * lines[count - 1] - lows[count - 1];
        return new RasterAxis(lows, highs);
    }

    /** This axis with up to so many cells joined into each, but none across empty space. */
    RasterAxis joined(int most) {
        double[] from = new double[size()];
        double[] to = new double[size()];
        int count = 0;
        int held = 0;
        for (int cell = 0; cell < size(); cell++) {
            if (cell == 0 || held == most || lows[cell] > highs[cell - 1]) {
                from[count++] = lows[cell];
                held = 0;
            }
            to[count - 1] = highs[cell];
            held++;
        }
        return new RasterAxis(Arrays.copyOf(from, count), Arrays.copyOf(to, count));
    }

    int size() {
        return lows.length;
    }

    /** The cell of each coordinate. */
    int[] cells(double[] coordinates) {
        return Arrays.stream(coordinates)
                .mapToInt(coordinate -> Arrays.binarySearch(lows, coordinate))
                .map(found -> found >= 0 ? found : Math.max(0, -found - 2))
                .toArray();
    }

    JsonObject json() {
        return new JsonObject().put("lows", lows).put("highs", highs);
    }

    /** The distinct values, in order. */
    static double[] lines(double[] coordinates) {
        double[] sorted = coordinates.clone();
        Arrays.sort(sorted);
        return IntStream.range(0, sorted.length)
                .filter(i -> i == 0 || sorted[i] > sorted[i - 1])
                .mapToDouble(i -> sorted[i])
                .toArray();
    }
}
