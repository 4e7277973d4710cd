package org.curvewise.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.data.Traits;
import org.curvewise.numeric.Grids;
import org.curvewise.smooth.Feature;
import org.curvewise.smooth.Outlier;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.smooth.SmoothPrediction;

/** What the report of {@code smooth} draws. */
final class SmoothContent {
    private static final int MOST_CURVES = 200;
    private static final int MOST_TIMES = 400;
    private static final int MOST_OBSERVATIONS = 1000;
    private static final int MOST_CELLS = 90;
    private static final int MOST_DERIVATIVE_TIMES = 200;
    private static final int MOST_LISTED_OUTLIERS = 50;
    private static final int MOST_OUTLIERS_OF_A_CURVE = 20;
    private static final int MOST_COLOURS = 24;

    private SmoothContent() {}

    static JsonObject of(SmoothFit fit, Traits groups) {
        double[] times = fit.times();
        int[] shown = Grids.spread(times.length, MOST_TIMES);
        int[] cells = Grids.spread(times.length, MOST_CELLS);
        SmoothPrediction smoothed = fit.smoothed();
        Map<String, List<Outlier>> outliers = smoothed.outliers().stream().collect(Collectors.groupingBy(Outlier::id));
        int[] curves = chosenCurves(smoothed);
        double[] sds = JsonObject.pick(i -> Math.sqrt(fit.covariance(i, i).mean()), cells);
        double[] correlations = new double[cells.length * cells.length];
        Arrays.setAll(
                correlations,
                i -> fit.covariance(cells[i / cells.length], cells[i % cells.length])
                                .mean()
                        / sds[i / cells.length]
                        / sds[i % cells.length]);
        JsonObject content = new JsonObject();
        if (smoothed.hasDerivatives()) {
            content.put("derivatives", derivatives(smoothed, curves));
        }
        if (smoothed.hasFeatures()) {
            content.put(
                    "features",
                    Arrays.stream(Feature.values())
                            .filter(feature -> Arrays.stream(curves)
                                    .anyMatch(curve -> !Double.isNaN(
                                            smoothed.feature(curve, feature).mean())))
                            .map(feature -> feature(smoothed, feature, curves))
                            .toList());
        }
        return content.put("timeScale", fit.timeScale().name())
                .put("transform", fit.transform().name())
                .put("times", JsonObject.pick(i -> times[i], shown))
                .put(
                        "curves",
                        Arrays.stream(curves)
                                .mapToObj(curve -> curve(smoothed, curve, shown, outliers))
                                .toList())
                .put("groupings", groupings(groups, smoothed.data().ids(), curves))
                .put("outlierCount", smoothed.outliers().size())
                .put(
                        "outliers",
                        smoothed.outliers().stream()
                                .limit(MOST_LISTED_OUTLIERS)
                                .map(SmoothContent::outlier)
                                .toList())
                .put("mean", band(fit.mean(), shown))
                .put("noise", new JsonObject().estimates(fit.noise(), shown))
                .put("checks", ChecksContent.of(fit.checks()))
                .put("cells", JsonObject.pick(i -> times[i], cells))
                .plot("correlations", correlations)
                .put(
                        "components",
                        fit.components().stream()
                                .map(component -> new JsonObject()
                                        .estimates(component.values(), shown)
                                        .put("share", component.varianceShare().mean()))
                                .toList());
    }

    /** The factors that have a few levels, each with the level of every curve that is drawn. */
    private static List<JsonObject> groupings(Traits groups, List<String> ids, int[] curves) {
        List<JsonObject> groupings = new ArrayList<>();
        for (String factor : groups.factors().stream()
                .filter(name -> groups.isComplete(name, ids))
                .toList()) {
            List<String> own = Arrays.stream(curves)
                    .mapToObj(curve -> groups.level(ids.get(curve), factor))
                    .toList();
            List<String> levels =
                    own.stream().distinct().sorted(Traits.LEVEL_ORDER).toList();
            boolean isOnly = groups.factors().size() == 1;
            if (levels.size() > 1 && (isOnly || (levels.size() <= MOST_COLOURS && levels.size() < own.size()))) {
                groupings.add(new JsonObject()
                        .put("name", factor)
                        .put("levels", levels)
                        .put("members", own.stream().map(levels::indexOf).toList()));
            }
        }
        return groupings;
    }

    /** The curves whose outliers are listed, and an even spread of the others, in the order of the data. */
    private static int[] chosenCurves(SmoothPrediction smoothed) {
        List<String> ids = smoothed.data().ids();
        Set<String> listed = smoothed.outliers().stream()
                .limit(MOST_LISTED_OUTLIERS)
                .map(Outlier::id)
                .collect(Collectors.toSet());
        int[] others = IntStream.range(0, ids.size())
                .filter(i -> !listed.contains(ids.get(i)))
                .toArray();
        return IntStream.concat(
                        IntStream.range(0, ids.size()).filter(i -> listed.contains(ids.get(i))),
                        Arrays.stream(Grids.spread(others.length, MOST_CURVES - listed.size()))
                                .map(i -> others[i]))
                .sorted()
                .toArray();
    }

    /** Outliers travel apart from the other values, whose 16 bits a -9999 would use up. */
    private static JsonObject curve(
            SmoothPrediction smoothed, int curve, int[] shown, Map<String, List<Outlier>> outliers) {
        String id = smoothed.data().ids().get(curve);
        double[] times = smoothed.data().times(curve);
        double[] values = smoothed.data().values(curve);
        List<Outlier> own = outliers.getOrDefault(id, List.of());
        int[] observed = Arrays.stream(Grids.spread(times.length, MOST_OBSERVATIONS))
                .filter(i -> own.stream().noneMatch(each -> each.time() == times[i] && each.value() == values[i]))
                .toArray();
        return new JsonObject()
                .put("name", id)
                .estimates(smoothed.curve(curve), shown)
                .plot("times", JsonObject.pick(i -> times[i], observed))
                .plot("values", JsonObject.pick(i -> values[i], observed))
                .put("outlierCount", own.size())
                .put(
                        "outliers",
                        own.stream()
                                .limit(MOST_OUTLIERS_OF_A_CURVE)
                                .map(each -> new double[] {each.time(), each.value()})
                                .toList());
    }

    private static JsonObject outlier(Outlier outlier) {
        return new JsonObject()
                .put("name", outlier.id())
                .put("time", outlier.time())
                .put("value", outlier.value())
                .put("expected", outlier.expected());
    }

    private static JsonObject band(Band band, int[] shown) {
        return new JsonObject()
                .estimates(band.pointwise(), shown)
                .plot("band_lower", JsonObject.pick(band::lower, shown))
                .plot("band_upper", JsonObject.pick(band::upper, shown));
    }

    private static JsonObject derivatives(SmoothPrediction smoothed, int[] curves) {
        double[] times = smoothed.times();
        int[] shown = Grids.spread(times.length, MOST_DERIVATIVE_TIMES);
        return new JsonObject()
                .put("times", JsonObject.pick(i -> times[i], shown))
                .put(
                        "orders",
                        IntStream.of(1, 2)
                                .mapToObj(order -> new JsonObject()
                                        .put("mean", band(smoothed.meanDerivative(order), shown))
                                        .put(
                                                "curves",
                                                Arrays.stream(curves)
                                                        .mapToObj(curve -> new JsonObject()
                                                                .estimates(smoothed.derivative(curve, order), shown))
                                                        .toList()))
                                .toList());
    }

    private static JsonObject feature(SmoothPrediction smoothed, Feature feature, int[] curves) {
        Estimate ofMean = smoothed.meanFeature(feature);
        return new JsonObject()
                .put("name", feature.name())
                .put("isTime", feature.isTime())
                .put("ofMean", new double[] {ofMean.mean(), ofMean.lower(), ofMean.upper()})
                .estimates(
                        Arrays.stream(curves)
                                .mapToObj(curve -> smoothed.feature(curve, feature))
                                .toList(),
                        IntStream.range(0, curves.length).toArray());
    }
}
