package org.curvewise.benchmarks.scorecard;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.Table;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.AnovaPath;
import org.curvewise.benchmarks.Places;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.io.DataTable;

/** The cases of {@code anova} under Vecchia's approximation: single maps and curves, and designs of maps. */
final class MapCases {
    private MapCases() {}

    static List<Case> all() {
        return List.of(
                new Case(
                        "maps real satellite",
                        1,
                        trial -> real("modis.csv.gz", "temperature", (x, y) -> x < -94.6 && y > 35.9, trial)),
                new Case(
                        "maps real argo",
                        1,
                        trial -> real("argo.csv.gz", "value", (x, y) -> x > 150 && x < 220 && y < 0, trial)),
                new Case(
                        "maps real winds",
                        1,
                        trial -> real("jason3.csv.gz", "value", (x, y) -> y < -35 && x < 180, trial)),
                new Case("maps real colorado", 1, trial -> real("colorado.csv", "value", (x, y) -> true, trial)),
                new Case(
                        "maps made waves",
                        12,
                        trial -> one(24, 1, 0.3, (x, y) -> Math.sin(x / 3 + trial.number) * Math.cos(y / 4), trial)),
                new Case(
                        "maps made noise-free",
                        4,
                        trial -> one(20, 1, 0, (x, y) -> Math.sin(x / 3 + trial.number) * Math.cos(y / 4), trial)),
                new Case(
                        "maps made narrow-peak",
                        6,
                        trial -> one(
                                40,
                                1,
                                1,
                                (x, y) -> 4 * Math.exp(-(Math.pow(x - 12, 2) + Math.pow(y - 27, 2)) / 6),
                                trial)),
                new Case(
                        "maps made ridges",
                        6,
                        trial -> one(32, 1, 0.2, (x, y) -> Math.sin((x + y) / 2) + Math.sin((x - y) / 15), trial)),
                new Case(
                        "maps made unlike-units",
                        6,
                        trial -> one(
                                32,
                                30,
                                0.1,
                                (x, y) -> 5 * Math.sin(x / 9) * Math.cos(y / 9) + 0.4 * Math.sin(x + Math.sin(y)),
                                trial)),
                new Case("maps made faint-wave", 6, MapCases::faintWave),
                new Case("maps made design", 6, trial -> design(1, trial)),
                new Case("maps made design-faint", 6, trial -> design(0.1, trial)));
    }

    private interface Region {
        boolean holds(double x, double y);
    }

    /** The rows of a table of estimates. */
    static List<Estimate> estimates(Table table) {
        double[][] columns =
                Stream.of("mean", "sd", "lower", "upper").map(table::numbers).toArray(double[][]::new);
        return IntStream.range(0, table.rows())
                .mapToObj(row -> new Estimate(columns[0][row], columns[1][row], columns[2][row], columns[3][row]))
                .toList();
    }

    private static AnovaFit fitOne(Anova.Builder builder, Surfaces.Builder map) {
        return builder.model("1")
                .build()
                .fit(Experiment.of(map.build(), Traits.builder().build()));
    }

    /** A place that is measured twice counts once, since release 0.2.0 takes no more. */
    private static void real(String file, String column, Region region, Trial trial) {
        DataTable table = Places.table(file);
        double[][] cells = Stream.of("lon", "lat", column, "truth")
                .map(name -> table.column(name).numbers())
                .toArray(double[][]::new);
        Surfaces.Builder map = Surfaces.builder();
        Map<List<Double>, Double> truth = new HashMap<>();
        for (int row = 0; row < table.rows(); row++) {
            double x = cells[0][row];
            double y = cells[1][row];
            if (region.holds(x, y)
                    && !Double.isNaN(cells[3][row])
                    && truth.putIfAbsent(List.of(x, y), cells[3][row]) == null) {
                map.add("map", x, y, cells[2][row]);
            }
        }
        AnovaFit fit = fitOne(trial.sampler(Anova.builder()).lonLat(), map);
        Table imputed = Table.find(fit.tables(), "imputed");
        List<Estimate> estimates = estimates(imputed);
        double[] xs = imputed.numbers("x");
        double[] ys = imputed.numbers("y");
        for (int row = 0; row < xs.length; row++) {
            trial.in((int) (12L * row / xs.length));
            trial.score("hidden", estimates.get(row), truth.getOrDefault(List.of(xs[row], ys[row]), Double.NaN));
        }
        trial.finish(fit, "hidden");
    }

    /** A square map that lacks a tenth of its values, and whose steps of x are so many times those of y. */
    private static void one(int side, double step, double noise, DoubleBinaryOperator truth, Trial trial) {
        Surfaces.Builder map = Surfaces.builder();
        for (int point = 0; point < side * side; point++) {
            int y = point / side;
            double value = truth.applyAsDouble(point % side, y) + noise * trial.random.nextGaussian();
            map.add("map", step * (point % side), y, trial.random.nextDouble() < 0.1 ? Double.NaN : value);
        }
        AnovaFit fit = fitOne(trial.sampler(Anova.builder()), map);
        double[] points = fit.effects().points();
        Estimates mean = fit.effects().mean().pointwise();
        IntStream.range(0, mean.size())
                .forEach(j ->
                        trial.score("mean", mean.get(j), truth.applyAsDouble(points[2 * j] / step, points[2 * j + 1])));
        trial.finish(fit, "mean");
    }

    private static void faintWave(Trial trial) {
        DoubleUnaryOperator truth = time -> 8 * Math.sin(time / 300) + 0.3 * Math.sin(time / 8);
        Curves.Builder curve = Curves.builder();
        IntStream.range(0, 2000)
                .forEach(time -> curve.add("c", time, truth.applyAsDouble(time) + trial.random.nextGaussian()));
        AnovaFit fit = trial.sampler(Anova.builder())
                .model("1")
                .build()
                .fit(Experiment.of(curve.build(), Traits.builder().build()));
        Estimates mean = fit.effects().mean().pointwise();
        IntStream.range(0, mean.size()).forEach(j -> trial.score("mean", mean.get(j), truth.applyAsDouble(j)));
        trial.finish(fit, "mean");
    }

    /**
     * Two groups of six maps. Beside a clear effect the errors grow fourfold along x, and beside a faint one they are
     * noise.
     */
    private static void design(double size, Trial trial) {
        DoubleBinaryOperator effect = (x, y) -> size * Math.sin(4 * x) * Math.cos(3 * y);
        Surfaces.Builder maps = Surfaces.builder();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < 12; i++) {
            DoubleBinaryOperator own = ClusterKind.field(5, trial.random);
            traits.level("m" + i, "group", i % 2 == 0 ? "a" : "b");
            for (int point = 0; point < 400; point++) {
                double x = point % 20 / 19.0;
                double y = Math.floorDiv(point, 20) / 19.0;
                double noise = trial.random.nextGaussian();
                double error = size < 1 ? noise : Math.pow(4, x - 1) * (own.applyAsDouble(x, y) + 0.3 * noise);
                maps.add("m" + i, x, y, 2 * x * y + i % 2 * effect.applyAsDouble(x, y) + error);
            }
        }
        AnovaFit fit = trial.sampler(Anova.builder())
                .model("group")
                .path(AnovaPath.VECCHIA)
                .build()
                .fit(Experiment.of(maps.build(), traits.build()));
        double[] points = fit.effects().points();
        trial.score(
                "contrast",
                fit.effects().contrast("group", "b", "a"),
                j -> effect.applyAsDouble(points[2 * j], points[2 * j + 1]));
        trial.finish(fit, "contrast");
    }
}
