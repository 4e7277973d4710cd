package org.curvewise.smooth;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import org.curvewise.Band;
import org.curvewise.Checks;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.Execution;
import org.curvewise.Family;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.Transform;
import org.curvewise.curves.Window;
import org.curvewise.data.Curves;
import org.curvewise.data.ValueRule;
import org.curvewise.linalg.Engine;
import org.curvewise.mcmc.Trace;
import org.curvewise.smooth.internal.SmoothFitting;
import org.curvewise.smooth.internal.posterior.CurveShapes;
import org.curvewise.smooth.internal.posterior.FittedModel;
import org.curvewise.smooth.internal.posterior.PredictedCurves;
import org.curvewise.smooth.internal.posterior.SavedShapes;
import org.curvewise.smooth.internal.sampler.SmoothMonitor;
import org.curvewise.text.Days;
import org.jspecify.annotations.Nullable;

/** A fitted smoothing model: the curves, their mean and covariance, and what is needed to predict others. */
public final class SmoothFit implements Fit {
    /** The {@linkplain FitSummary#method method} of these fits. */
    public static final String METHOD = SmoothFitting.METHOD;

    private static final String SHAPES = "shapes";

    private final FitSummary summary;
    private final FittedModel model;
    private final Trace trace;
    private final CurveShapes.Wanted shapes;
    private final Execution execution;
    private @Nullable SmoothPrediction smoothed;
    private @Nullable Checks checks;

    SmoothFit(SmoothFitting.Result result, CurveShapes.Wanted shapes, Execution execution) {
        this(result.summary(), result.model(), result.trace(), shapes, execution);
        smoothed = new SmoothPrediction(result.smoothed());
        checks = result.checks();
    }

    private SmoothFit(
            FitSummary summary, FittedModel model, Trace trace, CurveShapes.Wanted shapes, Execution execution) {
        shapes.requireSmooth(model.curveBasis().basis().kernel().first().shape().order());
        this.summary = summary;
        this.model = model;
        this.trace = trace;
        this.shapes = shapes;
        this.execution = execution;
    }

    /** Rebuilds a saved fit. Its predictions will run as {@code execution} says. */
    public static SmoothFit restore(FitSummary summary, FitState state, Execution execution) {
        summary.requireMethod(METHOD);
        SavedShapes.check(state, summary);
        FittedModel model = FittedModel.restore(state, summary.seed());
        int[] shapes = state.has(SHAPES) ? state.ints(SHAPES) : new int[2];
        return new SmoothFit(
                summary,
                model,
                Trace.restore(state),
                new CurveShapes.Wanted(shapes[0] > 0, shapes[1] > 0, Window.restore(state)),
                execution);
    }

    /** This fit, with derivatives in its predictions, as if it had been asked for them. */
    public SmoothFit withDerivatives() {
        return new SmoothFit(
                summary, model, trace, new CurveShapes.Wanted(true, shapes.features(), shapes.window()), execution);
    }

    /** This fit, with features in its predictions, likewise. */
    public SmoothFit withFeatures() {
        return new SmoothFit(
                summary, model, trace, new CurveShapes.Wanted(shapes.derivatives(), true, shapes.window()), execution);
    }

    /** This fit, with features that describe only the times between two, likewise. */
    public SmoothFit withWindow(double from, double to) {
        Window window = new Window(from, to);
        window.requireOverlap(
                model.data().curves().pooledTimes(), model.curveBasis().domain(), timeScale());
        return new SmoothFit(
                summary,
                model,
                trace,
                new CurveShapes.Wanted(shapes.derivatives(), true, Optional.of(window)),
                execution);
    }

    @Override
    public FitSummary summary() {
        return summary;
    }

    /** The output grid. */
    public double[] times() {
        return model.grid().clone();
    }

    /** The fitted curves on the output grid, with their scores and missing values. */
    public synchronized SmoothPrediction smoothed() {
        if (smoothed == null) {
            try (Engine engine = new Engine(execution)) {
                PredictedCurves predicted = model.predict(engine, model.grid(), shapes);
                checks = model.check(predicted.errors());
                smoothed = new SmoothPrediction(predicted);
            }
        }
        return smoothed;
    }

    /** How well the fit predicts each of its values from all the others. */
    public synchronized Checks checks() {
        smoothed();
        return Objects.requireNonNull(checks);
    }

    /** The mean curve on the output grid. */
    public Band mean() {
        return smoothed().mean();
    }

    /** The covariance of the curves, without noise, between two positions on the output grid. */
    public Estimate covariance(int first, int second) {
        return model.covariance().at(first, second);
    }

    /** The principal components that were asked for; or those that explain 99% of the variance, up to ten. */
    public List<PrincipalComponent> components() {
        return model.covariance().components().stream()
                .map(each -> new PrincipalComponent(each.values(), each.variance(), each.varianceShare()))
                .toList();
    }

    /** The scale on which the model was fitted, and on which the covariance, its components and the noise are. */
    public Transform transform() {
        return model.values().transform();
    }

    /**
     * The family of the values. Unless it is Gaussian, the covariance, its components and the noise are on a latent
     * scale.
     */
    public Family family() {
        return model.values().family();
    }

    /** Which values new curves may have. */
    public ValueRule valueRule() {
        return model.values();
    }

    /** The SD of the noise on the output grid. */
    public Estimates noise() {
        return model.noise(model.grid());
    }

    /** The variance of the noise, averaged over the observed values. */
    public Estimate noiseVariance() {
        return trace.parameter(SmoothMonitor.NOISE, model.level()).estimate();
    }

    /** The fitted curves at other times. */
    public SmoothPrediction predict(double... times) {
        try (Engine engine = new Engine(execution)) {
            return new SmoothPrediction(model.predict(engine, checked(times), shapes));
        }
    }

    /** New curves from the same population, on the output grid. */
    public SmoothPrediction predict(Curves curves) {
        return predict(curves, model.grid());
    }

    /** New curves from the same population, at the given times. They do not change the fit. */
    public SmoothPrediction predict(Curves curves, double... times) {
        InputException.require(curves.size() > 0, "there are no curves to predict");
        boolean dated = timeScale() != TimeScale.NUMBER;
        InputException.require(
                dated == (curves.timeScale() != TimeScale.NUMBER),
                dated
                        ? "the fit's times are dates, but these are numbers"
                        : "the fit's times are numbers, but these are dates");
        InputException.require(
                timeScale().yearLength() == curves.timeScale().yearLength(),
                "the fit's calendar is " + Days.calendar(timeScale()) + ", but that of these dates is "
                        + Days.calendar(curves.timeScale()));
        try (Engine engine = new Engine(execution)) {
            return new SmoothPrediction(model.predict(engine, curves, checked(times), shapes));
        }
    }

    private static double[] checked(double[] times) {
        InputException.require(
                times.length > 0 && Arrays.stream(times).allMatch(Double::isFinite),
                "predictions need one or more finite times");
        return Arrays.stream(times).map(time -> time + 0.0).toArray();
    }

    /** What the fit's times mean. */
    public TimeScale timeScale() {
        return model.data().curves().timeScale();
    }

    @Override
    public List<Table> tables() {
        double[] grid = model.grid();
        int points = grid.length;
        List<PrincipalComponent> components = components();
        IntFunction<Estimate> value =
                row -> components.get(row / points).values().get(row % points);
        IntFunction<Estimate> share = row -> components.get(row / points).varianceShare();
        List<Table> tables = new ArrayList<>(smoothed().tables());
        tables.add(Table.named("covariance", points * points)
                .time("time1", timeScale(), row -> grid[row / points])
                .time("time2", timeScale(), row -> grid[row % points])
                .estimates(row -> covariance(row / points, row % points)));
        tables.add(Table.named("components", components.size() * points)
                .number("component", row -> Math.floorDiv(row, points) + 1)
                .time("time", timeScale(), row -> grid[row % points])
                .number("value", row -> value.apply(row).mean())
                .number("variance_share", row -> share.apply(row).mean())
                .number("sd", row -> value.apply(row).sd())
                .number("lower", row -> value.apply(row).lower())
                .number("upper", row -> value.apply(row).upper())
                .number("share_lower", row -> share.apply(row).lower())
                .number("share_upper", row -> share.apply(row).upper()));
        Estimates noise = noise();
        tables.add(Table.named("noise", points)
                .time("time", timeScale(), row -> grid[row])
                .estimates(noise::get));
        tables.add(checks().table());
        tables.add(trace.table());
        return tables;
    }

    @Override
    public FitState state() {
        FitState state = model.state().put(SHAPES, new int[] {shapes.derivatives() ? 1 : 0, shapes.features() ? 1 : 0});
        trace.save(state);
        shapes.window().ifPresent(window -> window.save(state));
        return state;
    }

    @Override
    public String toString() {
        return summary.describe();
    }
}
