package org.curvewise.anova.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.curvewise.Checks;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Noise;
import org.curvewise.Preset;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.data.Covariate;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.DesignWarnings;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.Replicates;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.anova.internal.posterior.ResidualChecks;
import org.curvewise.anova.internal.posterior.ResidualWarnings;
import org.curvewise.anova.internal.posterior.SavedPosterior;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.results.Answers;
import org.curvewise.anova.internal.results.Averages;
import org.curvewise.anova.internal.results.Groups;
import org.curvewise.anova.internal.results.UnusualCurves;
import org.curvewise.anova.internal.sampler.RandomStreams;
import org.curvewise.check.CheckWarnings;
import org.curvewise.data.Experiment;
import org.curvewise.fitting.FinishedFit;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Correlation;
import org.curvewise.mcmc.Envelope;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.places.SamePlaces;
import org.curvewise.random.Randoms;
import org.curvewise.text.Counted;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/** One fit from data to results: set up, find a start, sample, summarise. */
public final class AnovaFitting {
    /** The name of the model in summaries and saved fits. */
    public static final String METHOD = "anova";

    /** A single map makes up for units of x and y that differ by up to this factor. */
    private static final double WIDEST_LEARNT_RATIO = 100;

    /** The paper's bound on a range, in diameters of the domain. */
    private static final double PAPER_RANGE = 9;

    /** With more points on a grid, dense matrices take minutes. */
    private static final int MOST_DENSE_POINTS = 1000;

    /** Errors of prediction below this share of the values' SD cannot matter. */
    private static final double NEGLIGIBLE = 1e-3;

    private final AnovaSettings settings;
    private final FitInProgress inProgress;
    private final StandardisedCurves data;
    private final Experiment experiment;
    private final ValueFitting values;
    private final DesignMatrix design;
    private final FitState state = new FitState();

    public AnovaFitting(AnovaSettings settings, FitInProgress inProgress, Experiment asGiven) {
        this.settings = settings;
        this.inProgress = inProgress;
        Domain domain = settings.domain().orElse(asGiven.coordinates() == 1 ? Domain.LINE : Domain.PLANE);
        InputException.require(
                domain.coordinates() == asGiven.coordinates(),
                asGiven.coordinates() == 1
                        ? "longitude and latitude need maps, but these are curves"
                        : "a period needs curves, but these are maps");
        int count = asGiven.ids().size();
        if (count == 1) {
            VecchiaFitting.requireWithinLimit(asGiven.values(0).length);
        }
        experiment = SamePlaces.merged(
                asGiven,
                domain.shape() == Domain.Shape.GLOBE,
                inProgress.engine().progress()::note);
        values = ValueFitting.of(settings, inProgress, experiment, domain);
        data = values.data();
        design = DesignMatrix.of(settings.formula(), settings.covariates(), experiment, data.without(values.gross()));
        settings.questions().requireAnswers(design.terms(), data.locations());
        data.save(state);
        settings.questions().save(state);
        for (String factor : settings.formula().factors()) {
            state.put(
                    "data.factor." + factor,
                    data.ids().stream()
                            .map(id -> experiment.traits().level(id, factor))
                            .toArray(String[]::new));
        }
        design.covariates().forEach(this::note);
        experiment.varyingCovariates().stream()
                .filter(design.covariates()::containsKey)
                .forEach(this::warnOfUnknown);
    }

    /** Saves a covariate with the data, and warns of any code among its values. */
    private void note(String name, Covariate covariate) {
        state.put((covariate.varies() ? "data.varying_covariate." : "data.covariate.") + name, covariate.given());
        FillCodes own = FillCodes.among(Arrays.stream(covariate.given()));
        if (!own.isEmpty()) {
            inProgress.warnAtOnce(new Warning(
                    WarningCode.KEPT_OUTLIERS,
                    "the covariate '" + name + "' has the value " + Wording.exact(own.codes()[0])
                            + ", which looks like a code for a missing one, and can swamp its slope; leave those "
                            + (covariate.varies() ? "rows" : "curves") + " out"));
        }
    }

    private void warnOfUnknown(String name) {
        long unknown = IntStream.range(0, experiment.ids().size())
                .mapToObj(response -> experiment.covariate(name, response))
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isNaN)
                .count();
        if (unknown > 0) {
            inProgress.warnAtOnce(new Warning(
                    WarningCode.EXTRAPOLATION,
                    "the covariate '" + name + "' is unknown at " + Counted.of(unknown, "empty value")
                            + ". Predictions there take its average over the same id, so their intervals are too"
                            + " narrow. The effects are not affected"));
        }
    }

    private PathFitting.Outcome sample() {
        Hyperprior prior = prior();
        Replicates replicates = Replicates.of(data);
        PathFitting path = takesVecchia(replicates.data())
                ? new VecchiaFitting(settings, inProgress, state, replicates, values.gross(), design, prior)
                : new DenseFitting(settings, inProgress, state, values, design, prior);
        describe(prior);
        return path.run();
    }

    private Locations knots() {
        return data.locations().with(state.doubles("knots"));
    }

    private PosteriorDraws draws(PathFitting.Outcome outcome) {
        return PosteriorDraws.restore(
                state, knots().size(), outcome.sampled(), outcome.convergence().chains());
    }

    private Groups groups() {
        return Groups.restore(state, settings.formula(), design.terms());
    }

    private Answers answers(PosteriorDraws draws) {
        return new Answers(knots(), draws, groups(), settings.questions(), data.link());
    }

    /** Runs the fit only as far as its comparisons. */
    Answers answers() {
        return answers(draws(sample()));
    }

    public FinishedFit run() {
        PathFitting.Outcome outcome = sample();
        PosteriorDraws draws = draws(outcome);
        StandardisedCurves kept = outcome.residuals().data();
        inProgress
                .setting("transform", settings.transform().name().toLowerCase(Locale.ROOT))
                .setting("keep_outliers", !settings.screens())
                .count("outliers", SavedPosterior.listed(kept).size());
        measureTerms(draws);
        SavedPosterior.outlierWarning(state, kept, values.codes()).forEach(inProgress::warn);
        Randoms random = Randoms.keyed(RandomStreams.NO_SEED, RandomStreams.PERMUTATIONS);
        List<Warning> causes = new ResidualWarnings(design, outcome.residuals(), experiment.traits(), random).all();
        causes.forEach(inProgress::warn);
        outcome.residuals().missed().forEach(inProgress::warn);
        List<Warning> symptoms = check(outcome.checks());
        // A fault of the formula fails the checks too, whose advice would then mislead.
        if (causes.isEmpty()) {
            symptoms.forEach(inProgress::warn);
        }
        if (data.locations().domain().coordinates() == 1) {
            new InfluenceFitting(settings, inProgress, experiment)
                    .note(UnusualCurves.of(kept, design, knots(), draws), state, groups(), () -> answers(draws));
        }
        return new FinishedFit(inProgress.summary(METHOD, outcome.convergence()), state);
    }

    private boolean takesVecchia(StandardisedCurves spread) {
        boolean single = data.curves().size() == 1;
        if (data.hasSites() || settings.values().noise() == Noise.PERSISTENT) {
            return false;
        }
        if (design.anyVaries()) {
            InputException.require(
                    !single
                            && !settings.vecchia().orElse(false)
                            && (data.locations().size() <= Knots.MOST_POINTS || !MapGrid.suits(spread)),
                    "a covariate that changes from point to point needs path(DENSE), and so several curves or "
                            + "maps of at"
                            + " most " + Knots.MOST_POINTS + " points");
            return false;
        }
        if (!settings.vecchia().orElse(true)) {
            InputException.require(!single, "a single curve or map is fitted only by path(VECCHIA); leave out path()");
            return false;
        }
        if (single || settings.vecchia().isPresent()) {
            InputException.require(
                    MapGrid.suits(spread),
                    "path(VECCHIA) needs curves that each have a quarter of all the points on average;"
                            + " leave out path()");
            return true;
        }
        return data.locations().size() > MOST_DENSE_POINTS && MapGrid.suits(spread);
    }

    /** Notes, for each fixed term of a size to be read, the least α at which its band leaves out zero. */
    private void measureTerms(PosteriorDraws draws) {
        for (int term = 1; term < design.terms().size(); term++) {
            Term own = design.terms().get(term);
            if (own.isFixedFunction() && own.levels().size() <= Term.MOST_CONTRASTED) {
                inProgress.measure("alpha_" + own.name(), Envelope.leastAlpha(draws.envelopes(term)));
            }
        }
    }

    /** Notes the checks, and words those that fail. Those of a map by x, and errors too small to matter, pass. */
    private List<Warning> check(Checks checks) {
        ResidualChecks.save(checks, state);
        CheckWarnings.measure(checks, inProgress);
        boolean maps = data.locations().domain().coordinates() > 1;
        if (checks.overall().error() < NEGLIGIBLE * data.standardisation().sd()) {
            return List.of();
        }
        CheckWarnings wording = new CheckWarnings(
                inProgress.level(),
                "the effects",
                stationarySetting(),
                data.link(),
                data.original(data.values().values().min().orElseThrow()),
                data.locations().timeScale());
        Checks judged = maps ? new Checks(checks.overall(), List.of(), checks.byLevel(), List.of()) : checks;
        return wording.of(judged);
    }

    /** The setting that keeps the model stationary, or no words if none does. */
    private Phrase stationarySetting() {
        if (settings.shared().preset() == Preset.PAPER) {
            return Phrase.PAPER;
        } else if (settings.varianceMax().isPresent() || settings.rangeMax().isPresent()) {
            return Phrase.setting("varianceMax")
                    .then(" and ")
                    .then(Phrase.setting("rangeMax"))
                    .then(", which keep the model the same everywhere");
        }
        return Phrase.switchedOn("stationary").onlyIf(settings.stationary());
    }

    /**
     * The prior, with any bounds in standardised units. The paper bounds a variance so that two draws could differ by
     * all that is possible, which here is three times the range of the values. Equation 9 of docs/methods/anova.md.
     */
    private Hyperprior prior() {
        double extent = data.locations().points().extent();
        double widest = Arrays.stream(data.locations().coordinates())
                .map(Math::abs)
                .max()
                .orElse(0);
        InputException.require(
                widest < 1e100, "coordinates as large as " + widest + " have no usable distances: rescale them");
        InputException.require(
                extent > 1e-13 * widest, "every value is at the same point, so there are no curves to compare");
        boolean paper = settings.shared().preset() == Preset.PAPER;
        boolean nugget = settings.nugget() && !paper;
        InputException.require(
                nugget || data.curves().stream().noneMatch(StandardisedCurves.Curve::repeatsAPoint),
                "a curve has two values at one point, which needs a nugget: leave out nugget(false) and preset(PAPER)");
        double dataVariance = Math.pow(data.standardisation().sd(), 2);
        return new Hyperprior(
                Correlation.matern(settings.order()),
                extent,
                settings.varianceMax()
                                .orElse(
                                        paper
                                                ? dataVariance * Math.pow(data.valueRange(), 2) / 2
                                                : Double.POSITIVE_INFINITY)
                        / dataVariance,
                settings.rangeMax().orElse(paper ? PAPER_RANGE * extent : Double.POSITIVE_INFINITY),
                nugget,
                settings.values().noise());
    }

    private void describe(Hyperprior prior) {
        inProgress
                .counts(
                        "curves",
                        data.curves().size(),
                        data.observations() + data.codes().size(),
                        data.gaps() - data.codes().size())
                .count("points", data.locations().size())
                .calendar(data.locations().timeScale());
        Domain domain = data.locations().domain();
        inProgress
                .setting("model", settings.formula().text())
                .setting("domain", domain.shape().name().toLowerCase(Locale.ROOT));
        if (domain.period() > 0) {
            inProgress.setting("period", domain.period());
        }
        inProgress.setting("nu", settings.order()).setting("nugget", prior.nugget());
        if (Double.isFinite(prior.varianceMax())) {
            inProgress.setting(
                    "variance_max",
                    prior.varianceMax() * Math.pow(data.standardisation().sd(), 2));
        }
        if (Double.isFinite(prior.rangeMax())) {
            inProgress.setting("range_max", prior.rangeMax());
        }
        warnOfUnits(data);
        DesignWarnings.of(
                        design, data.observed(), settings.questions().controls().keySet())
                .forEach(inProgress::warn);
        settings.questions()
                .window()
                .flatMap(asked -> Averages.warningOf(data.locations(), asked))
                .ifPresent(inProgress::warn);
    }

    private void warnOfUnits(StandardisedCurves data) {
        double ratio = data.locations().stepRatio();
        String steps = "the steps of x are " + Wording.rounded(ratio) + " times those of y, ";
        if (data.curves().size() > 1 && data.locations().hasUnlikeSteps()) {
            inProgress.warn(new Warning(
                    WarningCode.UNLIKE_AXES,
                    steps + "but the model has one range in every direction. If their units differ, every result"
                            + " is unreliable: rescale one of them"));
        } else if (Math.max(ratio, 1 / ratio) > WIDEST_LEARNT_RATIO) {
            inProgress.warn(new Warning(
                    WarningCode.UNLIKE_AXES,
                    steps + "so the fit may have lost the trend or the finer scale along one of them, and its"
                            + " intervals may be too narrow: rescale one of them"));
        }
    }
}
