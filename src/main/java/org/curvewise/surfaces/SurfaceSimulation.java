package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.data.Surfaces;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.GaussianProcess;
import org.curvewise.gp.Points;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.DoubleArrays;

/**
 * Surfaces in classes, with their truth. Each class has a smooth template of SD 1 and range 0.3 of the longer side. A
 * surface adds a Matérn field of order 2.5, SD 0.5 and range 0.25, and then noise of SD 0.1.
 */
public final class SurfaceSimulation {
    private static final double NOISE = 0.1;

    private final int points;
    private final double[] truth;
    private final Surfaces data;

    /** Simulates images, which take the classes in turn. A share {@code missing} of each one's pixels is hidden. */
    public SurfaceSimulation(int surfaces, int classes, int rows, int columns, double missing, long seed) {
        InputException.require(
                classes >= 1
                        && surfaces >= classes
                        && rows >= 2
                        && columns >= 2
                        && (long) rows * columns <= 4096
                        && (long) surfaces * rows * columns <= 50_000_000,
                "a simulation needs a surface for each class, 2x2 to 4096 pixels, and at most 50 million values");
        points = rows * columns;
        Randoms random = Randoms.keyed(seed, -1);
        Points pixels = Domain.PLANE.points(
                Surfaces.images(rows, columns, new double[1][points]).points(0));
        int side = Math.max(rows, columns);
        double[] templates = GaussianProcess.draw(Covariance.matern(4, 0.3 * side), pixels, classes, random);
        truth = GaussianProcess.draw(Covariance.matern(2.5, 0.25 * side), pixels, surfaces, random);
        Arrays.setAll(truth, i -> 0.5 * truth[i] + templates[i % templates.length]);
        double[][] images = new double[surfaces][];
        for (int i = 0; i < surfaces; i++) {
            images[i] = Arrays.stream(truth, i * points, (i + 1) * points)
                    .map(value -> value + NOISE * random.normal())
                    .toArray();
            random.hide(images[i], missing);
        }
        data = Surfaces.images(rows, columns, images)
                .withLabels(IntStream.range(0, surfaces)
                        .mapToObj(i -> "c" + (i % classes + 1))
                        .toList());
    }

    /** The images, with their labels. */
    public Surfaces data() {
        return data;
    }

    /** One image without its noise and its gaps. */
    public double[] truth(int surface) {
        return Arrays.copyOfRange(truth, surface * points, (surface + 1) * points);
    }

    /** The tables {@code data} and {@code true_surfaces}, with a row for each point. */
    public List<Table> tables() {
        double[] pixels = data.points(0);
        double[] values = DoubleArrays.concatenate(
                IntStream.range(0, data.size()).mapToObj(data::values).toArray(double[][]::new));
        BiFunction<String, double[], Table> table = (name, numbers) -> Table.named(name, numbers.length)
                .text("id", row -> data.ids().get(row / points))
                .text("label", row -> data.labels().get(row / points))
                .number("x", row -> pixels[row % points * 2])
                .number("y", row -> pixels[row % points * 2 + 1])
                .number("value", row -> numbers[row]);
        return List.of(table.apply("data", values), table.apply("true_surfaces", truth));
    }
}
