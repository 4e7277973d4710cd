package org.curvewise.anova.internal;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.PointTrade;
import org.curvewise.anova.internal.data.Resolution;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.DrawnResiduals;
import org.curvewise.anova.internal.posterior.ResidualChecks;
import org.curvewise.anova.internal.posterior.SavedPosterior;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.anova.internal.sampler.AnovaSampler;
import org.curvewise.anova.internal.sampler.CentreTuning;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.anova.internal.sampler.PreparedModel;
import org.curvewise.anova.internal.sampler.StartSearch;
import org.curvewise.anova.internal.sampler.StartingState;
import org.curvewise.curves.CurveProcess;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.Run;
import org.curvewise.mcmc.Summaries;
import org.curvewise.text.Counted;
import org.curvewise.text.Phrase;

/** The exact way, with dense matrices: find a start, and run the chains. */
final class DenseFitting extends PathFitting {
    /** About how many matrices the search for a start factors, for choosing where it runs. */
    private static final int SEARCH_FACTORISATIONS = 2000;

    /** With fewer degrees of freedom, a size that varies rests on one or two values at some points. */
    private static final int FEWEST_FOR_SIZES = 4;

    private final DesignMatrix design;
    private final PreparedModel.Frame frame;

    /** The time on which the fixed terms run. */
    private final Profiles meanTime;

    DenseFitting(
            AnovaSettings settings,
            FitInProgress inProgress,
            FitState state,
            ValueFitting values,
            DesignMatrix design,
            Hyperprior prior) {
        super(settings, inProgress, state, values.data(), values.gross());
        this.design = design;
        boolean learns = data.locations().domain().coordinates() == 1 && sizesMayVary(prior);
        Knots chosen = Knots.choose(data, design);
        StandardisedCurves candidates = without(Set.of());
        Optional<Resolution> needed = learns && !chosen.areSharedBy(candidates)
                ? values.process()
                        .map(own -> Resolution.of(own, candidates.values()))
                        .or(() -> resolution(chosen, candidates, prior))
                : Optional.empty();
        Knots knots = needed.map(own -> chosen.resolving(own, design)).orElse(chosen);
        meanTime = needed.map(Resolution::warp)
                .orElse(Profiles.flat(data.locations().domain()));
        List<PointTrade> pointTrades = PointTrade.all(design, data, knots);
        frame = new PreparedModel.Frame(
                design, spreads -> Overlaps.of(design, spreads).with(pointTrades), knots, prior, learns);
    }

    private Optional<Resolution> resolution(Knots knots, StandardisedCurves curves, Hyperprior prior) {
        return Resolution.of(
                new CurveProcess.Fitter(
                        forSearch(knots),
                        inProgress.engine().workers(),
                        data.locations().domain(),
                        OptionalDouble.of(prior.shape().order()),
                        settings.values()),
                curves.values());
    }

    private Backend forSearch(Knots knots) {
        return inProgress.backend(new Workload(knots.indices().length, SEARCH_FACTORISATIONS));
    }

    @Override
    Outcome run() {
        Knots knots = frame.knots();
        describe(knots);
        requireHeap(knots);
        Workload workload = new Workload(knots.indices().length, 1);
        StartingState matern;
        Backend forSearch = forSearch(knots);
        try (StartSearch search =
                new StartSearch(inProgress, forSearch, frame, meanTime, this::without, sizesMayVary(frame.prior()))) {
            settings.observations().fit(search);
            matern = search.finish();
        }
        StartingState start = frame.learns() ? CentreTuning.of(forSearch, frame, matern) : matern;
        Variation error = start.priors().get(design.terms().size()).variation();
        inProgress
                .setting("size_varies", error.sizeVaries())
                .setting("speed_varies", error.speedVaries())
                .setting("noise_varies", error.noiseVaries())
                .setting("spreads_differ", start.priors().stream().anyMatch(prior -> prior.spreads().length > 0));
        if (frame.learns()
                && error.sizeVaries()
                && design.freedom(design.terms().size()) < FEWEST_FOR_SIZES) {
            inProgress.warn(Phrase.of("the model leaves only "
                            + Counted.of(design.freedom(design.terms().size()), "spare curve")
                            + " to show how the error's size changes along a curve, so a band can be "
                            + "far too narrow at one time, and alpha far too small; compare with ")
                    .then(Phrase.switchedOn("stationary"))
                    .as(WarningCode.SPARSE_CURVES));
        }
        Backend backend = inProgress.backendToSample(
                workload,
                (fit, where, workspace) ->
                        new AnovaSampler(fit, where, PreparedModel.of(workspace, frame, start), start));
        Run run = sample(backend, start);
        try (Workspace workspace = backend.open()) {
            return new Outcome(
                    run.convergence(),
                    run.trace().draws(0).length,
                    DrawnResiduals.of(workspace, frame, start),
                    ResidualChecks.of(workspace, frame, start, inProgress.level()));
        }
    }

    private Run sample(Backend backend, StartingState start) {
        try (Workspace workspace = backend.open()) {
            PreparedModel model = PreparedModel.of(workspace, frame, start);
            AnovaSampler sampler = new AnovaSampler(inProgress, backend, model, start);
            Run run = inProgress.sample(sampler, settings.sampling());
            inProgress.engine().progress().update("summarising", 0, 1);
            sampler.parameters().forEach(name -> inProgress.parameter(run.trace(), name));
            int blocks = 1 + sampler.layout().apart().size();
            SavedPosterior.writeDraws(
                    state,
                    sampler.layout(),
                    IntStream.range(0, blocks)
                            .mapToObj(block -> KeptDraws.of(run.block(block)))
                            .toList(),
                    run.trace(),
                    inProgress.level());
            SavedPosterior.writeData(
                    state,
                    start.data(),
                    frame.knots().locations(),
                    frame.order(),
                    start.data().gaps() == 0
                            ? List.of()
                            : Summaries.pointwise(run.block(blocks), inProgress.level()).stream()
                                    .map(data::predicted)
                                    .toList(),
                    point -> point);
            for (int term = 0; term < design.terms().size(); term++) {
                start.priors().get(term).save(state, "term." + term + ".prior");
            }
            return run;
        }
    }

    private void describe(Knots knots) {
        inProgress
                .setting("knots", knots.indices().length)
                .setting("path", "dense")
                .setting("learnt_covariances", frame.learns());
        if (!knots.areAllPoints()) {
            inProgress.warn(Phrase.of("the curves have " + data.locations().size()
                            + " different points, so effects are estimated at " + knots.indices().length
                            + " of them and interpolated between; ")
                    .then(new Phrase("predict()", "predict --at"))
                    .then(" gives any other")
                    .as(WarningCode.INTERPOLATED));
        }
    }

    private void requireHeap(Knots knots) {
        double points = knots.indices().length;
        double functions = design.terms().stream().mapToInt(Term::size).sum();
        double kept = keptValues(AnovaSampler.blocks(DrawLayout.of(design.terms(), (int) points), data.gaps()));
        FitInProgress.requireHeap(
                (settings.sampling().chains() + 1)
                                * points
                                * ((3 * design.terms().size() + 6) * points
                                        + (frame.learns() ? 8.0 : 3.0)
                                                * data.curves().size()
                                        + 6 * functions)
                        + 1.2 * kept,
                "use fewer chains() or fewer points");
    }
}
