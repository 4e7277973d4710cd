package org.curvewise.smooth.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.curvewise.Checks;
import org.curvewise.FitBuilder;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.Transform;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.check.CheckWarnings;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.SplitPrior;
import org.curvewise.curves.WorkingCurves;
import org.curvewise.data.Curves;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Run;
import org.curvewise.mcmc.Trace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.TakenValues;
import org.curvewise.observation.Transformed;
import org.curvewise.observation.ValueModel;
import org.curvewise.observation.WorkingValues;
import org.curvewise.observation.places.SamePlaces;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.posterior.Calibration;
import org.curvewise.smooth.internal.posterior.CovarianceSummary;
import org.curvewise.smooth.internal.posterior.CrossCheck;
import org.curvewise.smooth.internal.posterior.CurvePosterior;
import org.curvewise.smooth.internal.posterior.CurvePredictor;
import org.curvewise.smooth.internal.posterior.CurveWarnings;
import org.curvewise.smooth.internal.posterior.DataWarnings;
import org.curvewise.smooth.internal.posterior.FittedModel;
import org.curvewise.smooth.internal.posterior.LeaveOneOut;
import org.curvewise.smooth.internal.posterior.PopulationDraws;
import org.curvewise.smooth.internal.posterior.PredictedCurves;
import org.curvewise.smooth.internal.posterior.SharedErrors;
import org.curvewise.smooth.internal.posterior.SplitDraws;
import org.curvewise.smooth.internal.posterior.WishartDraws;
import org.curvewise.smooth.internal.prior.CentreFit;
import org.curvewise.smooth.internal.prior.CurveBasis;
import org.curvewise.smooth.internal.prior.OutlierScreen;
import org.curvewise.smooth.internal.prior.PaperPrior;
import org.curvewise.smooth.internal.prior.TransformAdvice;
import org.curvewise.smooth.internal.sampler.SamplingPlan;
import org.curvewise.smooth.internal.sampler.SmoothMonitor;
import org.curvewise.smooth.internal.sampler.SmoothSampler;
import org.curvewise.smooth.internal.sampler.paper.PaperSampler;
import org.curvewise.text.Phrase;
import org.jspecify.annotations.Nullable;

/** One fit from data to results: choose the prior, sample, check, summarise. */
public final class SmoothFitting {
    /** The name of the model in summaries and saved fits. */
    public static final String METHOD = "smooth";

    private static final int MOST_POOLED_TIMES = 500;
    private static final int EVEN_TIMES = 101;

    private final SmoothSettings settings;
    private final FitBuilder.Settings shared;
    private final FitInProgress inProgress;
    private final Engine engine;
    private final Curves data;
    private final FillCodes codes;
    private final ObservedCurves observed;
    private final double[] grid;

    public SmoothFitting(SmoothSettings settings, FitInProgress inProgress, Curves given) {
        this.settings = settings;
        this.shared = settings.shared();
        this.inProgress = inProgress;
        this.engine = inProgress.engine();
        TakenValues taken = TakenValues.of(
                SamePlaces.merged(given, engine.progress()::note),
                settings.values(),
                settings.keepOutliers(),
                inProgress);
        data = taken.curves();
        codes = taken.codes();
        InputException.require(
                shared.preset() != Preset.PAPER || (settings.values().isPlain() && data.censored() == 0),
                "preset(PAPER) takes only measured values with independent noise; leave out preset()");
        observed = ObservedCurves.of(data, 0, data.size(), settings.transform(), codes)
                .withoutEmpty();
        int curves = observed.curves().size();
        InputException.require(curves > 0, "there is no observed value to smooth");
        InputException.require(
                curves > 1 || codes.isEmpty(),
                "too little is left to smooth, since " + codes.advice().inJava()
                        + "; to fit every value, use keepOutliers(true)");
        InputException.require(
                curves > 1, "joint smoothing needs at least two curves with values, but there is only one");
        double[] times = observed.times();
        double span = times[times.length - 1] - times[0];
        InputException.require(span < 1e100, "times that span " + span + " are too far apart: rescale them");
        InputException.require(
                settings.domain().points(times).extent() > 1e-12 * span,
                "every value was observed at the same time" + (span > 0 ? " of the period" : "")
                        + ", so there are no curves to smooth");
        grid = outputGrid();
        InputException.require(
                settings.components() <= grid.length,
                "components() is " + settings.components() + ", but results on " + grid.length
                        + " times have no more than that; ask for fewer, or use a larger grid()");
        settings.shapes()
                .window()
                .ifPresent(window -> window.requireOverlap(times, settings.domain(), data.timeScale()));
        FitInProgress.requireHeap(
                (4.0 * data.size() + 6.0 * grid.length) * grid.length
                        + 6.0 * data.observations()
                        + 10.0 * data.missing(),
                "use a smaller grid()");
    }

    private double[] outputGrid() {
        double[] pooled = data.pooledTimes();
        if (settings.gridPoints() == 0 && pooled.length <= MOST_POOLED_TIMES) {
            return pooled;
        }
        double period = settings.domain().period();
        double last = Math.min(pooled[pooled.length - 1], period > 0 ? pooled[0] + period : Double.POSITIVE_INFINITY);
        double[] even = Grids.even(pooled[0], last, settings.gridPoints() == 0 ? EVEN_TIMES : settings.gridPoints());
        return Grids.union(
                data.timeScale().isWholeDays()
                        ? Arrays.stream(even).map(Math::ceil).toArray()
                        : even);
    }

    /** What a fit gives: its summary, its model, the monitored draws, the fitted curves and their checks. */
    public record Result(FitSummary summary, FittedModel model, Trace trace, PredictedCurves smoothed, Checks checks) {}

    /** What sampling leaves, under either preset. */
    private record Sampled(
            Backend backend,
            CurveBasis basis,
            PopulationDraws posterior,
            Run run,
            ScreenedCurves curves,
            @Nullable OutlierScreen screen,
            double freedom) {}

    /** Runs the fit. */
    public Result run() {
        inProgress
                .counts("curves", data.size(), data.observations(), data.missing())
                .calendar(data.timeScale());
        if (settings.domain().period() > 0) {
            inProgress.setting("period", settings.domain().period());
        }
        inProgress
                .setting("grid", grid.length)
                .setting("transform", settings.transform().name().toLowerCase(Locale.ROOT));
        CurveProcess.Fitter fitter = new CurveProcess.Fitter(
                engine.backend(workload(CurveProcess.MAX_RANK)),
                engine.workers(),
                settings.domain(),
                settings.order(),
                settings.values());
        Sampled sampled = shared.preset() == Preset.PAPER ? samplePaperModel(fitter) : sampleDefaultModel(fitter);
        CurveBasis basis = sampled.basis();
        if (basis.rank() == CurveProcess.MAX_RANK) {
            inProgress.warn(new Warning(
                    WarningCode.AT_LIMIT,
                    "the basis reached its limit of " + CurveProcess.MAX_RANK
                            + " functions; any finer detail is treated as noise"));
        }

        engine.progress().update("summarising", 0, 2);
        CovarianceSummary covariance;
        try (Workspace workspace = sampled.backend().open()) {
            covariance = CovarianceSummary.of(workspace, basis, sampled.posterior(), grid, shared.level());
        }
        engine.progress().update("summarising", 1, 2);
        ScreenedCurves screened = sampled.curves();
        List<CurvePosterior> curves = smooth(sampled, covariance, screened);
        if (settings.components() > 0) {
            try (Workspace workspace = sampled.backend().open()) {
                covariance = covariance.withComponentsOf(
                        curves, settings.components(), workspace, basis, sampled.posterior(), grid, shared.level());
            }
            curves = smooth(sampled, covariance, screened);
        }
        boolean paper = shared.preset() == Preset.PAPER;
        List<LeaveOneOut> errors =
                curves.stream().map(CurvePosterior::leaveOneOut).toList();
        FittedModel model = new FittedModel(
                screened,
                settings.values(),
                grid,
                shared.level(),
                basis,
                sampled.posterior(),
                covariance,
                paper ? Calibration.NONE : Calibration.of(errors, settings.domain(), shared.level(), sampled.freedom()),
                paper ? CrossCheck.NONE : CrossCheck.of(errors, settings.domain(), shared.level()),
                sampled.screen());
        PredictedCurves smoothed = model.report(engine, screened, grid, curves, settings.shapes());
        Checks checks = model.check(smoothed.errors());
        warn(model, smoothed, checks, fitter);
        engine.progress().update("summarising", 2, 2);
        return new Result(
                inProgress.summary(METHOD, sampled.run().convergence()),
                model,
                sampled.run().trace(),
                smoothed,
                checks);
    }

    private List<CurvePosterior> smooth(Sampled sampled, CovarianceSummary covariance, ScreenedCurves curves) {
        return new CurvePredictor(sampled.basis(), sampled.posterior(), covariance.scoreFunctionals())
                .curves(sampled.backend(), engine.workers(), curves, grid);
    }

    /** Notes the checks, and what the user should look into. */
    private void warn(FittedModel model, PredictedCurves smoothed, Checks checks, CurveProcess.Fitter fitter) {
        boolean paper = shared.preset() == Preset.PAPER;
        smoothed.warnings().forEach(inProgress::warn);
        DataWarnings.of(model).forEach(inProgress::warn);
        CheckWarnings.measure(checks, inProgress);
        if (checks.overall().error()
                > CurveWarnings.NEGLIGIBLE * model.curveBasis().units().sd()) {
            new CheckWarnings(
                            shared.level(),
                            "the curves and the imputed values",
                            Phrase.PAPER.onlyIf(paper),
                            model.data().link(),
                            settings.transform().invert(observed.values().min().orElseThrow()),
                            data.timeScale())
                    .of(checks)
                    .forEach(inProgress::warn);
            if (!paper) {
                warnOfSharedErrors(model, smoothed);
            }
            if (settings.values().equals(ValueModel.of(Transform.NONE)) && data.censored() == 0 && !paper) {
                TransformAdvice.of(fitter, observed.without(model.data().outliers()), checks)
                        .map(advice -> advice.then(
                                        model.data().outliers().isEmpty()
                                                ? ""
                                                : ", once the outliers have been removed")
                                .as(WarningCode.TRANSFORM))
                        .ifPresent(inProgress::warn);
            }
        }
    }

    private void warnOfSharedErrors(FittedModel model, PredictedCurves smoothed) {
        double[] times = observed.times();
        double period = settings.domain().period();
        double[] folded =
                Grids.union(Arrays.stream(times).map(settings.domain()::fold).toArray());
        if (model.curveBasis().priorMean().knots().size() < folded.length) {
            SharedErrors.atOneTime(smoothed.errors(), data.timeScale()).ifPresent(inProgress::warn);
        }
        if (period > 0 && times[times.length - 1] >= times[0] + period) {
            SharedErrors.inOnePeriod(smoothed.errors(), times[0], period, data.timeScale())
                    .ifPresent(inProgress::warn);
        }
    }

    /** The size of the factorisations, with a basis of so many functions. */
    private Workload workload(int rank) {
        int patterns = CurveBatch.of(observed.curves()).stream()
                .mapToInt(CurveBatch::patterns)
                .sum();
        return new Workload(
                (int) Math.min(rank, observed.observations() / observed.curves().size()), patterns);
    }

    /** Notes the basis, and returns the backend that samples on it. */
    private Backend backendFor(CurveBasis basis, FitInProgress.Staging staging) {
        Covariance kernel = basis.basis().kernel();
        inProgress
                .setting("nu", kernel.first().shape().order())
                .setting("range", kernel.first().range().value());
        kernel.components().stream()
                .skip(1)
                .forEach(second -> inProgress
                        .setting("second_range", second.range().value())
                        .setting("second_share", second.variance().value()));
        inProgress.setting("rank", basis.rank());
        FitInProgress.requireHeap(
                settings.sampling().chains() * (3.0 * observed.curves().size() + 14.0 * basis.rank()) * basis.rank(),
                "use fewer chains()");
        return inProgress.backendToSample(workload(basis.rank()), staging);
    }

    private Sampled sampleDefaultModel(CurveProcess.Fitter fitter) {
        CentreFit.Result centre = CentreFit.of(
                fitter,
                settings.values().observations(settings.keepOutliers()),
                observed,
                value -> data.censoring(value.curve(), value.index()));
        WorkingCurves.Result working = centre.working();
        working.note(inProgress, settings.values());
        CurveProcess fitted = working.process();
        Set<ObservedValue> outliers = centre.outliers();
        ObservedCurves kept = working.curves().without(outliers);
        VaryingProcess process = fitted.estimate().process();
        CurveBasis basis;
        try (Workspace workspace = fitter.backend().open()) {
            basis = CurveBasis.of(workspace, fitted, kept, SamplingPlan.weights(kept, fitted));
        }
        Backend backend = backendFor(
                basis,
                (fit, where, workspace) ->
                        new SmoothSampler(fit, where, workspace, basis, fitted, kept, grid, settings.delta()));
        try (Workspace workspace = backend.open()) {
            SmoothSampler sampler =
                    new SmoothSampler(inProgress, backend, workspace, basis, fitted, kept, grid, settings.delta());
            Run run = inProgress.sample(sampler, settings.sampling());
            sampler.parameters().forEach(name -> inProgress.parameter(run.trace(), name));
            ToDoubleFunction<String> mean = name ->
                    run.trace().parameter(name, shared.level()).estimate().mean();
            inProgress
                    .setting("keep_outliers", settings.keepOutliers())
                    .setting("leading", sampler.prior().leading())
                    .setting("size_varies", Profiles.varies(process.profiles().size()))
                    .setting("speed_varies", Profiles.varies(process.profiles().speed()))
                    .setting("noise_varies", Profiles.varies(process.profiles().noise()))
                    .setting("sampler", sampler.isOnGrid() ? "gibbs" : "hamiltonian")
                    .setting("delta", sampler.heldDelta().orElseGet(() -> mean.applyAsDouble(SmoothSampler.DELTA)))
                    .setting("mean_weight", SplitPrior.MEAN_WEIGHT)
                    .setting(
                            SmoothMonitor.SCALE,
                            sampler.heldScale().orElseGet(() -> mean.applyAsDouble(SmoothMonitor.SCALE)))
                    .count("outliers", outliers.size() + data.observations() - observed.observations());
            return new Sampled(
                    backend,
                    basis,
                    SplitDraws.of(run, basis, fitted.estimate(), kept, inProgress.seed()),
                    run,
                    new ScreenedCurves(data, working.link(), outliers, codes, WorkingValues.of(kept, data.size())),
                    settings.keepOutliers() ? null : Objects.requireNonNullElse(centre.screen(), OutlierScreen.CODES),
                    fitted.freedom());
        }
    }

    private Sampled samplePaperModel(CurveProcess.Fitter fitter) {
        PaperPrior chosen = PaperPrior.of(fitter, observed, grid, settings.delta());
        Backend backend = backendFor(
                chosen.curveBasis(),
                (fit, where, workspace) -> new PaperSampler(fit, where, workspace, chosen, observed, grid));
        inProgress
                .setting("delta", chosen.prior().delta())
                .setting("mean_weight", chosen.prior().meanWeight());
        try (Workspace workspace = backend.open()) {
            PaperSampler sampler = new PaperSampler(inProgress, backend, workspace, chosen, observed, grid);
            Run run = inProgress.sample(sampler, settings.sampling());
            inProgress.parameter(run.trace(), SmoothMonitor.NOISE);
            inProgress.parameter(run.trace(), SmoothMonitor.SCALE);
            PopulationDraws posterior = WishartDraws.of(
                    run, sampler.stackRows(), observed.curves().size(), chosen.prior(), inProgress.seed());
            ScreenedCurves all = new ScreenedCurves(
                    data, new Transformed(settings.transform()), Set.of(), codes, WorkingValues.NONE);
            return new Sampled(backend, chosen.curveBasis(), posterior, run, all, null, 0);
        }
    }
}
