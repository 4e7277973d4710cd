package org.curvewise.report;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.curvewise.covreg.CovregFit;
import org.curvewise.covreg.Factored;
import org.curvewise.covreg.Moments;
import org.curvewise.data.Series;
import org.curvewise.numeric.Grids;

/** What the report of {@code covreg} draws. The page works out correlations itself, from some compact draws. */
final class CovregContent {
    private static final int MOST_SERIES = 250;
    private static final int MOST_TIMES = 200;
    private static final int MOST_ROWS = 500;
    private static final int MOST_STOPS = 60;
    private static final int MOST_DRAWS = 400;
    private static final int VALUES_OF_DRAWS = 650_000;

    private CovregContent() {}

    static JsonObject of(CovregFit fit) {
        Series data = fit.data();
        int dimension = data.predictors().size();
        Moments moments = fit.moments();
        double[] points = moments.points();
        int[] series = Grids.spread(data.ids().size(), MOST_SERIES);
        int[] shown = Grids.spread(points.length / dimension, MOST_TIMES);
        int[] stops = Grids.spread(points.length / dimension, MOST_STOPS);
        int[] rows = Grids.spread(data.rows(), MOST_ROWS);
        boolean log = Boolean.TRUE.equals(fit.summary().settings().get("log"));
        double[] at = JsonObject.pick(
                i -> points[stops[i / dimension] * dimension + i % dimension],
                IntStream.range(0, stops.length * dimension).toArray());
        int order = ((Number) Objects.requireNonNull(fit.summary().settings().get("dictionary"))).intValue();
        int draws = Math.max(
                2,
                Math.min(
                        MOST_DRAWS,
                        VALUES_OF_DRAWS / (series.length * order + stops.length * order * (order + 1) / 2)));
        return new JsonObject()
                .put("order", order)
                .put(
                        "predictors",
                        IntStream.range(0, dimension)
                                .mapToObj(k -> new JsonObject()
                                        .put("name", data.predictors().get(k).name())
                                        .put(
                                                "timeScale",
                                                data.predictors().get(k).scale().name())
                                        .put("shown", JsonObject.pick(i -> points[i * dimension + k], shown))
                                        .put("stops", JsonObject.pick(i -> points[i * dimension + k], stops))
                                        .put("rows", JsonObject.pick(row -> data.point(row)[k], rows)))
                                .toList())
                .put(
                        "series",
                        Arrays.stream(series)
                                .mapToObj(j -> new JsonObject()
                                        .put("name", data.ids().get(j))
                                        .plot(
                                                "values",
                                                JsonObject.pick(
                                                        row -> log ? Math.log(data.value(row, j)) : data.value(row, j),
                                                        rows))
                                        .put("mean", new JsonObject().estimates(moments.mean(j), shown))
                                        .put("sd", new JsonObject().estimates(moments.variance(j), shown, Math::sqrt)))
                                .toList())
                .put(
                        "draws",
                        fit.factored(draws, at).stream()
                                .map(draw -> compact(draw, series, order))
                                .toList());
    }

    /** Θ in units of each series' noise, and the lower triangle of each Ω. */
    private static JsonObject compact(Factored draw, int[] series, int order) {
        double[] dictionary = new double[series.length * order];
        Arrays.setAll(
                dictionary,
                i -> draw.dictionary()[series[i / order]][i % order] / Math.sqrt(draw.noise()[series[i / order]]));
        DoubleBuffer triangles = DoubleBuffer.allocate(draw.covariances().length * order * (order + 1) / 2);
        for (double[] covariance : draw.covariances()) {
            for (int l = 0; l < order; l++) {
                triangles.put(covariance, l * order, l + 1);
            }
        }
        return new JsonObject().plot("dictionary", dictionary).plot("triangles", triangles.array());
    }
}
