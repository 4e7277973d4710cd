package org.curvewise.smooth;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.Warning;
import org.curvewise.curves.CurveFeature;
import org.curvewise.data.Curves;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.posterior.CurveShapes;
import org.curvewise.smooth.internal.posterior.PredictedCurves;
import org.curvewise.text.Counted;

/** Smoothed curves at some times, with their scores, their missing values and the mean. It is immutable. */
public final class SmoothPrediction {
    private final ScreenedCurves screened;
    private final Curves data;
    private final double[] times;
    private final Band mean;
    private final List<Estimates> curves;
    private final List<Estimates> scores;
    private final List<Estimates> imputed;
    private final List<Outlier> outliers;
    private final CurveShapes shapes;
    private final List<Warning> warnings;

    SmoothPrediction(PredictedCurves predicted) {
        screened = predicted.data();
        data = screened.curves();
        outliers = predicted.outliers().stream()
                .map(each -> new Outlier(each.id(), each.time(), each.value(), each.expected()))
                .toList();
        shapes = predicted.shapes();
        warnings = predicted.warnings();
        times = predicted.times();
        mean = predicted.mean();
        curves = predicted.curves();
        scores = predicted.scores();
        imputed = predicted.imputed();
    }

    /** The data of the curves, whose order the methods below follow. */
    public Curves data() {
        return data;
    }

    /** The times of the estimates. */
    public double[] times() {
        return times.clone();
    }

    /** The mean curve at those times. */
    public Band mean() {
        return mean;
    }

    /** One curve without its noise, at those times. */
    public Estimates curve(int index) {
        return curves.get(index);
    }

    /** One curve's scores on the fit's principal components. */
    public Estimates scores(int index) {
        return scores.get(index);
    }

    /** Predictions, with noise, of one curve's unobserved values in order of time. */
    public Estimates imputed(int index) {
        return imputed.get(index);
    }

    /** The values that were set aside, curve by curve. */
    public List<Outlier> outliers() {
        return outliers;
    }

    /** What the user should look into: values that were set aside, and curves that the model does not follow. */
    public List<String> warnings() {
        return warnings.stream().map(Warning::text).toList();
    }

    /** The same warnings, with their codes. */
    public List<Warning> codedWarnings() {
        return warnings;
    }

    /**
     * One curve's derivative of order 1 or 2 at those times, in the data's units for each unit of time, or for each
     * day.
     *
     * @throws InputException unless the fit was made {@linkplain SmoothFit#withDerivatives with derivatives}
     */
    public Estimates derivative(int index, int order) {
        int from = position(order) * times.length;
        return Estimates.copyOf(shapes.derivatives().get(index).subList(from, from + times.length));
    }

    /** The mean's derivative of order 1 or 2, likewise. */
    public Band meanDerivative(int order) {
        return shapes.meanDerivatives().get(position(order));
    }

    private int position(int order) {
        InputException.require(
                hasDerivatives(), "this prediction has no derivatives; make it from fit.withDerivatives()");
        InputException.require(order == 1 || order == 2, "the order of a derivative must be 1 or 2, not " + order);
        return order - 1;
    }

    /** Whether this prediction has derivatives. */
    public boolean hasDerivatives() {
        return !shapes.meanDerivatives().isEmpty();
    }

    /**
     * A feature of one curve, in the data's units. It does not depend on the times of this prediction.
     *
     * @throws InputException unless the fit was made {@linkplain SmoothFit#withFeatures with features}
     */
    public Estimate feature(int index, Feature feature) {
        int position = position(feature);
        return shapes.features().get(index).get(position);
    }

    /** A feature of the mean curve, likewise. It is not the mean of the curves' features. */
    public Estimate meanFeature(Feature feature) {
        return shapes.meanFeatures().get(position(feature));
    }

    private int position(Feature feature) {
        InputException.require(hasFeatures(), "this prediction has no features; make it from fit.withFeatures()");
        return CurveFeature.valueOf(feature.name()).ordinal();
    }

    /** Whether this prediction has features. */
    public boolean hasFeatures() {
        return !shapes.meanFeatures().isEmpty();
    }

    /**
     * The tables {@code curves}, {@code mean}, {@code scores}, {@code imputed} and {@code outliers}, and those of the
     * derivatives and features that there are.
     */
    public List<Table> tables() {
        List<Table> tables = new ArrayList<>(curveTables());
        tables.add(Table.named("outliers", outliers.size())
                .text("id", row -> outliers.get(row).id())
                .time("time", data.timeScale(), row -> outliers.get(row).time())
                .number("value", row -> outliers.get(row).value())
                .number("expected", row -> outliers.get(row).expected()));
        int points = times.length;
        if (hasDerivatives()) {
            tables.add(Table.named("derivatives", data.size() * 2 * points)
                    .text("id", row -> data.ids().get(row / points / 2))
                    .number("order", row -> row / points % 2 + 1)
                    .time("time", data.timeScale(), row -> times[row % points])
                    .estimates(row -> shapes.derivatives().get(row / points / 2).get(row % (2 * points))));
            tables.add(Table.named("mean_derivatives", 2 * points)
                    .number("order", row -> Math.floorDiv(row, points) + 1)
                    .time("time", data.timeScale(), row -> times[row % points])
                    .bands(points, shapes.meanDerivatives()::get));
        }
        if (hasFeatures()) {
            int count = CurveFeature.ALL.size();
            int[] known = known(shapes.features());
            tables.add(CurveFeature.addTo(
                            Table.named("features", known.length)
                                    .text("id", row -> data.ids().get(known[row] / count)),
                            row -> CurveFeature.ALL.get(known[row] % count),
                            row -> shapes.features().get(known[row] / count).get(known[row] % count),
                            data.timeScale())
                    .number("extrapolated", row -> shapes.extrapolated()[known[row] / count]));
            int[] ofMean = known(List.of(shapes.meanFeatures()));
            tables.add(CurveFeature.addTo(
                    Table.named("mean_features", ofMean.length),
                    row -> CurveFeature.ALL.get(ofMean[row]),
                    row -> shapes.meanFeatures().get(ofMean[row]),
                    data.timeScale()));
        }
        return List.copyOf(tables);
    }

    /** The positions of the features that some curves have, counted curve after curve. */
    private static int[] known(List<? extends List<Estimate>> curves) {
        int count = CurveFeature.ALL.size();
        return IntStream.range(0, curves.size() * count)
                .filter(at ->
                        !Double.isNaN(curves.get(at / count).get(at % count).mean()))
                .toArray();
    }

    private List<Table> curveTables() {
        List<String> ids = data.ids();
        int points = times.length;
        int components = scores.get(0).size();
        int[] owners = IntStream.range(0, ids.size())
                .flatMap(i -> IntStream.range(0, imputed.get(i).size()).map(j -> i))
                .toArray();
        int[] positions = imputed.stream()
                .flatMapToInt(values -> IntStream.range(0, values.size()))
                .toArray();
        double[] missing = IntStream.range(0, ids.size())
                .mapToObj(i -> screened.missingTimes(i))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        return List.of(
                Table.named("curves", ids.size() * points)
                        .text("id", row -> ids.get(row / points))
                        .time("time", data.timeScale(), row -> times[row % points])
                        .estimates(row -> curves.get(row / points).get(row % points)),
                Table.named("mean", points)
                        .time("time", data.timeScale(), row -> times[row])
                        .bands(points, only -> mean),
                Table.named("scores", ids.size() * components)
                        .text("id", row -> ids.get(row / components))
                        .number("component", row -> row % components + 1)
                        .estimates(row -> scores.get(row / components).get(row % components)),
                Table.named("imputed", owners.length)
                        .text("id", row -> ids.get(owners[row]))
                        .time("time", data.timeScale(), row -> missing[row])
                        .estimates(row -> imputed.get(owners[row]).get(positions[row])));
    }

    @Override
    public String toString() {
        return "smooth prediction of " + Counted.of(data.size(), "curve") + " at " + Counted.of(times.length, "time");
    }
}
