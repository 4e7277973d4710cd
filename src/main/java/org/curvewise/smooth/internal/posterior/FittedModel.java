package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Checks;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.FitState;
import org.curvewise.Warning;
import org.curvewise.check.PredictionErrors;
import org.curvewise.curves.CurveProcess;
import org.curvewise.data.Curves;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.OutlierWarning;
import org.curvewise.observation.ValueModel;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.prior.CurveBasis;
import org.curvewise.smooth.internal.prior.OutlierScreen;
import org.curvewise.text.Wording;
import org.jspecify.annotations.Nullable;

/**
 * All that predictions depend on, which is what a saved fit holds.
 *
 * @param grid the output grid
 * @param level the probability of each interval
 * @param screen what sets a new curve's value aside, or null if every value is kept
 */
public record FittedModel(
        ScreenedCurves data,
        ValueModel values,
        double[] grid,
        double level,
        CurveBasis curveBasis,
        PopulationDraws posterior,
        CovarianceSummary covariance,
        Calibration calibration,
        CrossCheck crossCheck,
        @Nullable OutlierScreen screen) {
    /** The most new times that are checked for lying beyond the reach of the basis. */
    private static final int MOST_JUDGED = 2000;

    /** Smooths the fitted curves at the given times. */
    public PredictedCurves predict(Engine engine, double[] times, CurveShapes.Wanted wanted) {
        return predict(engine, data, times, wanted);
    }

    /** Smooths new curves at the given times, without their outliers. */
    public PredictedCurves predict(Engine engine, Curves curves, double[] times, CurveShapes.Wanted wanted) {
        CurveProcess.Fitter fitter = new CurveProcess.Fitter(
                backend(engine, curves), engine.workers(), curveBasis.domain(), OptionalDouble.empty(), values);
        return predict(engine, NewCurves.screened(fitter, this, curves), times, wanted);
    }

    private PredictedCurves predict(Engine engine, ScreenedCurves curves, double[] times, CurveShapes.Wanted wanted) {
        return report(
                engine,
                curves,
                times,
                predictor().curves(backend(engine, curves.curves()), engine.workers(), curves, times),
                wanted);
    }

    private Backend backend(Engine engine, Curves curves) {
        return engine.backend(new Workload(curveBasis.rank(), curves.size()));
    }

    private CurvePredictor predictor() {
        return new CurvePredictor(curveBasis, posterior, covariance.scoreFunctionals());
    }

    /** Calibrates the posteriors of some curves, brings them to the data's units, and adds the mean and the shapes. */
    public PredictedCurves report(
            Engine engine,
            ScreenedCurves curves,
            double[] times,
            List<CurvePosterior> posteriors,
            CurveShapes.Wanted wanted) {
        Backend backend = backend(engine, curves.curves());
        Band mean;
        try (Workspace workspace = backend.open()) {
            mean = predictor().mean(workspace, data.link(), times, level);
        }
        double z = Summaries.normalQuantile(level);
        double[] normal = {-z, z};
        double[] predictive = calibration.predictiveEnds(level);
        double[] widenings = posteriors.stream()
                .mapToDouble(curve -> calibration.widening(curve.leaveOneOut()))
                .toArray();
        List<LeaveOneOut> errors =
                posteriors.stream().map(CurvePosterior::leaveOneOut).toList();
        List<PredictedCurves.SetAside> outliers = outliers(curves, posteriors, normal);
        List<Warning> warnings = new ArrayList<>(OutlierWarning.of(
                outliers.size(),
                i -> OutlierWarning.describe(
                        outliers.get(i).value(),
                        Wording.place(
                                outliers.get(i).id(),
                                outliers.get(i).time(),
                                curves.curves().timeScale()),
                        outliers.get(i).expected()),
                curves.codes()));
        warnings.addAll(unreachedWarning(backend, curves.curves(), errors));
        warnings.addAll(CurveWarnings.of(curves.curves(), errors, calibration));
        CurveShapes shapes = CurveShapes.NONE;
        if (wanted.any()) {
            CurveShapes.Sampler sampler = new CurveShapes.Sampler(this, wanted, times);
            shapes = sampler.sample(backend, engine.workers(), curves, widenings);
            warnings.addAll(
                    CurveWarnings.ofSparseShapes(data.observed(0, data.curves().size())));
            warnings.addAll(
                    CurveWarnings.ofExtrapolatedFeatures(curves.curves(), shapes.extrapolated(), sampler.span()));
        }
        return new PredictedCurves(
                curves,
                times,
                mean,
                posteriors.stream()
                        .map(curve -> estimates(curve, curve.values(), normal, data.link()::ofCurve))
                        .toList(),
                IntStream.range(0, widenings.length)
                        .mapToObj(i -> scores(posteriors.get(i).scores(), widenings[i], z))
                        .toList(),
                posteriors.stream()
                        .map(curve -> estimates(curve, curve.imputed(), predictive, data.link()::ofValue))
                        .toList(),
                outliers,
                shapes,
                errors,
                List.copyOf(warnings));
    }

    /** A curve is conditioned on its values through the basis, which holds only near the fitted times. */
    private List<Warning> unreachedWarning(Backend backend, Curves curves, List<LeaveOneOut> errors) {
        double[] fitted = data.observed(0, data.curves().size()).times();
        double[] novel = Grids.union(errors.stream()
                .flatMapToDouble(curve -> Arrays.stream(curve.times()))
                .filter(time -> Arrays.binarySearch(fitted, time) < 0)
                .toArray());
        if (novel.length == 0) {
            return List.of();
        }
        try (Workspace workspace = backend.open()) {
            double[] judged = Grids.thin(novel, MOST_JUDGED);
            return CurveWarnings.ofUnreached(predictor().unreached(workspace, judged), curves.timeScale());
        }
    }

    private Estimates estimates(
            CurvePosterior curve, CurvePosterior.Marginals marginals, double[] ends, UnaryOperator<Estimate> toUnits) {
        return Estimates.of(marginals.means().length, j -> {
            double mean = marginals.means()[j];
            double sd = Math.sqrt(marginals.variances()[j])
                    * calibration.widening(
                            curve.leaveOneOut(),
                            -1,
                            mean / marginals.sizes()[j],
                            marginals.times()[j]);
            Estimate standard = new Estimate(mean, sd, mean + ends[0] * sd, mean + ends[1] * sd);
            return toUnits.apply(standard.rescale(
                    marginals.baselines()[j], curveBasis.units().sd()));
        });
    }

    private static Estimates scores(CurvePosterior.Marginals scores, double widening, double z) {
        return Estimates.of(
                scores.means().length,
                k -> Summaries.normal(scores.means()[k], widening * Math.sqrt(scores.variances()[k]), z));
    }

    private List<PredictedCurves.SetAside> outliers(
            ScreenedCurves curves, List<CurvePosterior> posteriors, double[] ends) {
        List<PredictedCurves.SetAside> outliers = new ArrayList<>();
        for (int i = 0; i < posteriors.size(); i++) {
            int[] indices = curves.outlierIndices(i);
            Estimates expected = estimates(posteriors.get(i), posteriors.get(i).outliers(), ends, data.link()::ofCurve);
            double[] times = curves.curves().times(i);
            double[] given = curves.curves().values(i);
            for (int j = 0; j < indices.length; j++) {
                outliers.add(new PredictedCurves.SetAside(
                        curves.curves().ids().get(i),
                        times[indices[j]],
                        given[indices[j]],
                        expected.get(j).mean()));
            }
        }
        return outliers;
    }

    /** The checks of the model, from the errors with which it predicts each value of the fitted curves. */
    public Checks check(List<LeaveOneOut> curves) {
        double sd = curveBasis.units().sd();
        Function<Function<LeaveOneOut, double[]>, DoubleStream> all =
                part -> curves.stream().map(part).flatMapToDouble(Arrays::stream);
        return new PredictionErrors(
                        all.apply(LeaveOneOut::times).toArray(),
                        all.apply(LeaveOneOut::predictions)
                                .map(data.link()::invert)
                                .toArray(),
                        all.apply(LeaveOneOut::errors).map(error -> sd * error).toArray(),
                        all.apply(LeaveOneOut::sds).map(spread -> sd * spread).toArray(),
                        crossCheck.covered(curves, level))
                .check(level);
    }

    /** The SD of the noise at some times, on the scale of the transform. */
    public Estimates noise(double[] times) {
        Estimates standard = Summaries.pointwise(posterior.noiseSdDraws(times), level);
        return Estimates.of(
                times.length, i -> standard.get(i).rescale(0, curveBasis.units().sd()));
    }

    /** A new state that holds this model. */
    public FitState state() {
        FitState state = new FitState().put("grid", grid).put("level", new double[] {level});
        data.save(state);
        values.save(state);
        curveBasis.save(state);
        posterior.save(state);
        covariance.save(state);
        calibration.save(state, "calibration");
        crossCheck.save(state);
        if (screen != null) {
            screen.save(state);
        }
        return state;
    }

    /** The model of a saved fit that was sampled with the given seed. */
    public static FittedModel restore(FitState state, long seed) {
        double[] grid = state.doubles("grid");
        CurveBasis curveBasis = CurveBasis.restore(state);
        Calibration calibration = Calibration.restore(state, "calibration", curveBasis.domain());
        ScreenedCurves data = ScreenedCurves.restore(state);
        return new FittedModel(
                data,
                ValueModel.restore(state, data.link()),
                grid,
                state.doubles("level")[0],
                curveBasis,
                PopulationDraws.restore(state, curveBasis, seed),
                CovarianceSummary.restore(state, grid.length),
                calibration,
                CrossCheck.restore(state, calibration),
                OutlierScreen.restore(state));
    }
}
