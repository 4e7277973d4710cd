package org.curvewise.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Draws a large map as an image. Each cell that holds any points has one number, which is their average. */
final class Raster implements Display {
    /** The most columns or rows of a grid's image. */
    private static final int LONGEST_SIDE = 1200;

    /** The most columns or rows of an image of scattered points. */
    private static final int SCATTERED_SIDE = 500;

    /** Points are on a grid if it has at most so many crossings for each of them. A mask may take the rest. */
    private static final int SPARSEST_GRID = 25;

    /** The greatest ratio of a figure's sides. */
    private static final double LONGEST_SHAPE = 3;

    /** Longitudes are turned about the globe if that narrows the map by so many degrees. */
    private static final double WORTH_TURNING = 90;

    private final RasterAxis across;
    private final RasterAxis up;
    private final boolean scattered;

    /** The cells that hold points, row by row from the bottom. */
    private final BitSet occupied = new BitSet();

    /** For each point, the position of its cell among those. */
    private final int[] positions;

    private final int size;

    private Raster(RasterAxis across, RasterAxis up, boolean scattered, double[] xs, double[] ys) {
        this.across = across;
        this.up = up;
        this.scattered = scattered;
        int[] cells = across.cells(xs);
        int[] rows = up.cells(ys);
        Arrays.setAll(cells, point -> cells[point] + across.size() * rows[point]);
        Arrays.stream(cells).forEach(occupied::set);
        int[] ranks = new int[occupied.length()];
        int count = 0;
        for (int cell = occupied.nextSetBit(0); cell >= 0; cell = occupied.nextSetBit(cell + 1)) {
            ranks[cell] = count++;
        }
        size = count;
        Arrays.setAll(cells, point -> ranks[cells[point]]);
        positions = cells;
    }

    /** An image of points, given as x and y in turn, in which at most so many cells hold any. */
    static Raster of(double[] coordinates, boolean globe, int mostCells) {
        double[] xs = new double[coordinates.length / 2];
        double[] ys = new double[xs.length];
        Arrays.setAll(xs, point -> coordinates[2 * point]);
        Arrays.setAll(ys, point -> coordinates[2 * point + 1]);
        if (globe) {
            joinAcrossSeam(xs);
        }
        double[] columns = RasterAxis.lines(xs);
        double[] rows = RasterAxis.lines(ys);
        if ((long) columns.length * rows.length <= (long) SPARSEST_GRID * xs.length) {
            RasterAxis allColumns = RasterAxis.ofLines(columns);
            RasterAxis allRows = RasterAxis.ofLines(rows);
            int fewestAcross = (columns.length - 1) / LONGEST_SIDE + 1;
            int fewestUp = (rows.length - 1) / LONGEST_SIDE + 1;
            int first = (int) Math.ceil(Math.sqrt((double) xs.length / fewestAcross / fewestUp / mostCells));
            // Many empty spaces can keep cells from being joined. Such a grid is drawn as scattered points are.
            for (int block = first; block <= first + SPARSEST_GRID; block++) {
                RasterAxis across = allColumns.joined(block * fewestAcross);
                RasterAxis up = allRows.joined(block * fewestUp);
                if (Math.max(across.size(), up.size()) <= LONGEST_SIDE) {
                    Raster grid = new Raster(across, up, false, xs, ys);
                    if (grid.size <= mostCells) {
                        return grid;
                    }
                }
            }
        }
        return ofScattered(xs, ys, columns, rows, mostCells);
    }

    private static Raster ofScattered(double[] xs, double[] ys, double[] columns, double[] rows, int mostCells) {
        double right = columns[columns.length - 1];
        double top = rows[rows.length - 1];
        double shape = Math.max(1 / LONGEST_SHAPE, Math.min(LONGEST_SHAPE, (right - columns[0]) / (top - rows[0])));
        double side = SCATTERED_SIDE;
        while (true) {
            Raster image = new Raster(
                    RasterAxis.even(columns[0], right, (int) Math.ceil(side * Math.min(1, shape))),
                    RasterAxis.even(rows[0], top, (int) Math.ceil(side / Math.max(1, shape))),
                    true,
                    xs,
                    ys);
            if (image.size <= mostCells) {
                return image;
            }
            side *= Math.min(0.85, Math.sqrt((double) mostCells / image.size));
        }
    }

    /** Makes one piece of a region that lies across the longitude at which the numbers start again. */
    private static void joinAcrossSeam(double[] longitudes) {
        double[] lines = RasterAxis.lines(longitudes);
        int after = IntStream.range(1, lines.length)
                .reduce((a, b) -> lines[b] - lines[b - 1] > lines[a] - lines[a - 1] ? b : a)
                .orElse(0);
        double last = lines[lines.length - 1];
        double seam = lines[0] + 360 - last;
        if (after > 0 && seam >= 0 && lines[after] - lines[after - 1] > seam + WORTH_TURNING) {
            double turn = last > 180 ? -360 : 0;
            Arrays.setAll(longitudes, i -> longitudes[i] + turn + (longitudes[i] < lines[after] ? 360 : 0));
        }
    }

    @Override
    public void describe(JsonObject content) {
        content.put(
                "raster",
                new JsonObject()
                        .put("across", across.json())
                        .put("up", up.json())
                        .put("scattered", scattered)
                        .put("averaged", size < positions.length)
                        .positions("cells", occupied.length(), occupied::get));
    }

    @Override
    public int cost(List<String> columns) {
        return size * layers(columns);
    }

    /** How many images show these columns. Of a band, only the width is shown. */
    static int layers(List<String> columns) {
        return (int)
                columns.stream().filter(column -> !column.endsWith("lower")).count();
    }

    @Override
    public double[] reduce(IntToDoubleFunction values) {
        double[] sums = new double[size];
        int[] counts = new int[size];
        for (int point = 0; point < positions.length; point++) {
            double value = values.applyAsDouble(point);
            if (!Double.isNaN(value)) {
                sums[positions[point]] += value;
                counts[positions[point]]++;
            }
        }
        Arrays.setAll(sums, cell -> sums[cell] / counts[cell]);
        return sums;
    }

    /** The edges {@code lower} and {@code upper} become {@code half_width}, and likewise for the band's. */
    @Override
    public void plot(JsonObject function, List<String> columns, Function<String, IntToDoubleFunction> cells) {
        for (String column : columns) {
            IntToDoubleFunction values = cells.apply(column);
            if (column.endsWith("upper")) {
                IntToDoubleFunction lower = cells.apply(column.replace("upper", "lower"));
                function.plot(
                        column.replace("upper", "half_width"),
                        reduce(point -> (values.applyAsDouble(point) - lower.applyAsDouble(point)) / 2));
            } else if (!column.endsWith("lower")) {
                function.plot(column, reduce(values));
            }
        }
    }
}
