package org.curvewise.report;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The reduction of many points to what a page can hold. */
class DisplayTest {
    private static final List<String> MEAN = List.of("mean");

    private static double[] points(int count, IntToDoubleFunction x, IntToDoubleFunction y) {
        return IntStream.range(0, 2 * count)
                .mapToDouble(i -> (i % 2 == 0 ? x : y).applyAsDouble(i / 2))
                .toArray();
    }

    private static double[] grid(int columns, int rows) {
        return points(columns * rows, point -> point % columns, point -> Math.floorDiv(point, columns));
    }

    private static String text(JsonObject object) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        object.write(out);
        return out.toString(StandardCharsets.UTF_8);
    }

    private static String description(Display display) throws IOException {
        JsonObject content = new JsonObject();
        display.describe(content);
        return text(content);
    }

    @ParameterizedTest
    @CsvSource({"2000, 1000, 250000", "400, 300, 12000", "100000, 3, 12000", "1, 50000, 12000", "1300, 100, 12000"})
    void aGridOfAnyShapeFitsItsRoom(int columns, int rows, int room) throws IOException {
        Raster raster = Raster.of(grid(columns, rows), false, room);
        assertTrue(raster.cost(MEAN) <= room && raster.cost(MEAN) > 1000, () -> "" + raster.cost(MEAN));
        String description = description(raster);
        assertTrue(description.contains("\"scattered\":false") && description.length() < 150_000);
    }

    @Test
    void scatteredPointsFitTheirRoom() throws IOException {
        Random random = new Random(1);
        Raster raster = Raster.of(points(200_000, i -> random.nextGaussian(), i -> random.nextDouble()), false, 12_000);
        assertTrue(raster.cost(MEAN) <= 12_000 && raster.cost(MEAN) > 6000, () -> "" + raster.cost(MEAN));
        assertTrue(description(raster).contains("\"scattered\":true"));
    }

    @Test
    void aCellAveragesTheValuesThatItHas() {
        double gap = Double.NaN;
        double[] values = {1, 2, gap, gap, gap, 7, 3, 6, gap, gap, gap, 9};
        assertArrayEquals(
                new double[] {3, gap, 8}, Raster.of(grid(6, 2), false, 3).reduce(point -> values[point]));
    }

    @Test
    void onePointWhoseBandExcludesZeroMarksItsCell() throws IOException {
        JsonObject function = new JsonObject();
        Raster.of(grid(6, 2), false, 3)
                .mark(function, 0, column -> point -> column.equals("band_upper") || point == 8 ? 1 : -50);
        assertEquals(text(new JsonObject().positions("marked", 3, cell -> cell == 1)), text(function));
    }

    @Test
    void cellsDoNotReachAcrossEmptySpace() throws IOException {
        assertEquals(
                "{\"lows\":[-0.5,1.5,49.5],\"highs\":[1.5,2.5,51.5]}",
                text(RasterAxis.ofLines(new double[] {0, 1, 2, 50, 51})
                        .joined(2)
                        .json()));
    }

    @ParameterizedTest
    @CsvSource({"178, 179, -180, -179, 177.5", "358, 359, 0, 1, -2.5"})
    void aRegionAcrossTheSeamOfLongitudeIsOnePiece(double a, double b, double c, double d, double west)
            throws IOException {
        Raster raster = Raster.of(new double[] {a, 0, b, 0, c, 0, d, 0}, true, 10);
        assertArrayEquals(new double[] {0, 1, 2, 3}, raster.reduce(point -> point));
        assertTrue(description(raster).contains("\"across\":{\"lows\":[" + west));
    }

    @Test
    void aLongCurveKeepsItsPeaksInOrderAndItsWidestBand() throws IOException {
        Stretches curve =
                new Stretches(IntStream.range(0, 2_000_000).asDoubleStream().toArray());
        IntToDoubleFunction spikes = point -> point == 777_777 ? 9 : point == 777_778 ? -4 : 0;
        double[] drawn = curve.reduce(spikes);
        assertEquals(2400, drawn.length);
        assertArrayEquals(
                new double[] {9, -4},
                Arrays.stream(drawn).filter(value -> value != 0).toArray());
        DoubleSummaryStatistics times =
                Arrays.stream(curve.reduce(point -> point)).summaryStatistics();
        assertEquals(List.of(0.0, 1_999_999.0), List.of(times.getMin(), times.getMax()));

        JsonObject band = new JsonObject();
        curve.plot(band, List.of("band_lower", "band_upper"), column -> spikes);
        double[] lower = Arrays.stream(drawn).map(value -> value == 0 ? 0 : -4).toArray();
        double[] upper = Arrays.stream(drawn).map(value -> value == 0 ? 0 : 9).toArray();
        assertEquals(text(new JsonObject().plot("band_lower", lower).plot("band_upper", upper)), text(band));
    }
}
