package org.curvewise.covreg.internal;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.covreg.internal.data.RandomStreams;
import org.curvewise.covreg.internal.data.ScreenedSeries;
import org.curvewise.covreg.internal.data.StandardisedSeries;
import org.curvewise.covreg.internal.posterior.Autocorrelation;
import org.curvewise.covreg.internal.posterior.CovregPosterior;
import org.curvewise.covreg.internal.posterior.DataWarnings;
import org.curvewise.covreg.internal.posterior.HeldOutComparison;
import org.curvewise.covreg.internal.posterior.Imputation;
import org.curvewise.covreg.internal.posterior.MomentEstimates;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.covreg.internal.prior.ProcessBasis;
import org.curvewise.covreg.internal.prior.ProcessChoice;
import org.curvewise.covreg.internal.sampler.ChainStart;
import org.curvewise.covreg.internal.sampler.CovregMonitor;
import org.curvewise.covreg.internal.sampler.CovregSampler;
import org.curvewise.covreg.internal.sampler.DataMatrices;
import org.curvewise.covreg.internal.sampler.PilotRuns;
import org.curvewise.data.Series;
import org.curvewise.fitting.FinishedFit;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.Run;
import org.curvewise.random.Randoms;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;
import org.jspecify.annotations.Nullable;

/** One fit from data to results: standardise, choose κ, sample, summarise. */
public final class CovregFitting {
    /** About how often a sweep factors the matrix of each row, for choosing where it runs. */
    private static final int GRADIENTS_PER_SWEEP = 15;

    /** The name of the model in summaries and saved fits. */
    public static final String METHOD = "covreg";

    private static final int DEFAULT_DICTIONARY = 10;

    /** A column of Θ is shrunk away if it holds less than this share of what the noise does. */
    private static final double SHRUNK = 0.02;

    /** The priors suit a standardised series whose residuals have at least this variance. */
    private static final double LEAST_RESIDUAL = 0.05;

    /** Where dⱼ must be cut to less than this share of the SD, the mean leaks into the covariance. */
    private static final double LEAST_MULTIPLE = 0.02;

    private final CovregSettings settings;
    private final FitInProgress inProgress;
    private final Series data;

    /** The series with a run of zeros, which is then the cause of any want of noise. */
    private final List<Integer> padded;

    private final double[] spans;
    private final double[] rows;
    private final int dictionary;
    private final int factors;

    /** The series, each divided by its SD. */
    private final StandardisedSeries plain;

    /** The series as they are fitted. */
    private StandardisedSeries standardised;

    /** Standardises the data and settles the sizes of the model. */
    public CovregFitting(CovregSettings settings, FitInProgress inProgress, Series given) {
        this.settings = settings;
        this.inProgress = inProgress;
        ScreenedSeries screened = ScreenedSeries.of(given, settings.keepOutliers(), inProgress);
        data = screened.data();
        padded = screened.padded();
        InputException.require(
                data.rows() >= 3, "a covariance needs at least three rows, but there are " + data.rows());
        InputException.require(
                !isPaper() || (settings.meanKappa().isEmpty() && !settings.constant()),
                "the paper's mean changes with its covariance: leave out"
                        + " preset(PAPER), or else meanKappa() and constant(true)");
        plain = StandardisedSeries.of(data, settings.log(), settings.shared().preset());
        standardised = plain;
        spans = ProcessBasis.spans(data);
        rows = IntStream.range(0, data.rows())
                .boxed()
                .flatMapToDouble(row -> Arrays.stream(data.point(row)))
                .toArray();
        dictionary =
                settings.dictionary() > 0 ? settings.dictionary() : Math.min(DEFAULT_DICTIONARY, standardised.series());
        factors = settings.factors() > 0 ? settings.factors() : Math.max(3, 2 * dictionary);
        FitInProgress.requireHeap(
                data.rows()
                        * (20.0 * standardised.series()
                                + (settings.sampling().chains() + 3.0)
                                        * Math.min(data.rows(), ProcessBasis.MOST_PRODUCT_FUNCTIONS)
                                        / 2
                                + settings.sampling().chains() * (dictionary + 1.0) * (12 * dictionary + 2 * factors)
                                + (standardised.missing() > 0 ? 256 * dictionary : 0)),
                "use fewer chains(), dictionary() or factors()");
    }

    private boolean isPaper() {
        return settings.shared().preset() == Preset.PAPER;
    }

    /** Runs the fit. */
    public FinishedFit run() {
        Workload workload = new Workload(dictionary, GRADIENTS_PER_SWEEP * data.rows());
        Backend forChoices = inProgress.backend(workload);
        ProcessChoice choice = rescaled(forChoices, choose(forChoices, settings.meanKappa()));
        Backend backend = inProgress.backend(workload, candidate -> secondsPerSweep(candidate, choice));
        try (Workspace workspace = backend.open()) {
            MeanModel mean = choice.mean();
            ProcessBasis flat = ProcessBasis.constant(workspace, spans, rows);
            ProcessBasis basis = settings.constant()
                    ? flat
                    : ProcessBasis.of(workspace, spans, rows, choice.kappa().kappa());
            DataMatrices.Mean meanMatrices =
                    mean == null ? null : DataMatrices.Mean.of(workspace, mean, rows, dictionary);
            Function<ProcessBasis, DataMatrices> matricesOn = each -> new DataMatrices(
                    workspace, layout(each, mean), standardised.values(), each.at(workspace, rows), meanMatrices);
            DataMatrices matrices = matricesOn.apply(basis);
            CovregMonitor monitor = new CovregMonitor(workspace, matrices, standardised, mean);
            CovregPrior prior = CovregPrior.of(settings.shared().preset());
            PilotRuns.Result pilots = new PilotRuns(
                            inProgress, backend, matrices, new ChainStart(prior, choice.components()))
                    .run(settings.sampling(), mean == null || settings.constant() ? null : matricesOn.apply(flat));
            Run run = inProgress.sample(
                    new CovregSampler(
                            inProgress,
                            backend,
                            matrices,
                            prior,
                            pilots.starts().iterator(),
                            monitor,
                            standardised.incompleteRows()),
                    settings.sampling());
            inProgress.engine().progress().update("summarising", 0, 1);
            describe(layout(basis, mean), choice, run.block(CovregSampler.DRAWS));
            describe(pilots);
            warnOfData(prior, layout(basis, mean), run.block(CovregSampler.DRAWS));
            monitor.quantities().parameters().forEach(name -> inProgress.parameter(run.trace(), name));
            return summarise(run, basis, mean);
        }
    }

    private ProcessChoice choose(Backend backend, OptionalDouble meanKappa) {
        try (Workspace workspace = backend.open()) {
            return ProcessChoice.of(
                    workspace,
                    standardised,
                    new ProcessChoice.Given(spans, rows, settings.kappa(), meanKappa, isPaper(), dictionary, factors),
                    Randoms.keyed(inProgress.seed(), RandomStreams.START));
        }
    }

    /**
     * Magnifies any series that is nearly all mean, and chooses all but the mean's κ again. The prior's wall would
     * otherwise hold its noise far above the truth, and its correlations near zero.
     */
    private ProcessChoice rescaled(Backend backend, ProcessChoice first) {
        MeanModel mean = first.mean();
        if (mean == null || mean.isInDictionary()) {
            return first;
        }
        double[] multiples = IntStream.range(0, standardised.series())
                .mapToDouble(j -> Math.sqrt(Math.min(1, mean.residualVariance(j) / LEAST_RESIDUAL)))
                .toArray();
        if (Arrays.stream(multiples).allMatch(multiple -> multiple == 1)) {
            return first;
        }
        standardised = plain.rescaled(multiples);
        ProcessChoice second =
                choose(backend, OptionalDouble.of(first.meanKappa().kappa()));
        return new ProcessChoice(second.kappa(), first.meanKappa(), second.mean(), second.components());
    }

    private double secondsPerSweep(Backend backend, ProcessChoice choice) {
        try (Workspace workspace = backend.open()) {
            MeanModel mean = choice.mean();
            ProcessBasis basis = settings.constant()
                    ? ProcessBasis.constant(workspace, spans, rows)
                    : ProcessBasis.of(workspace, spans, rows, choice.kappa().kappa());
            DataMatrices matrices = new DataMatrices(
                    workspace,
                    layout(basis, mean),
                    standardised.values(),
                    basis.at(workspace, rows),
                    mean == null ? null : DataMatrices.Mean.of(workspace, mean, rows, dictionary));
            return new ChainStart(CovregPrior.of(settings.shared().preset()), choice.components())
                    .secondsPerSweep(workspace, matrices, Randoms.stream(inProgress.seed(), 0));
        }
    }

    private ParameterLayout layout(ProcessBasis basis, @Nullable MeanModel mean) {
        return new ParameterLayout(
                standardised.series(), dictionary, factors, basis.rank(), mean == null ? 0 : mean.size());
    }

    private FinishedFit summarise(Run run, ProcessBasis basis, @Nullable MeanModel mean) {
        ParameterLayout layout = layout(basis, mean);
        double[][] draws = run.block(CovregSampler.DRAWS);
        CovregPosterior posterior = new CovregPosterior(
                data,
                standardised.places(),
                standardised.units(),
                basis,
                mean,
                layout,
                KeptDraws.of(Arrays.stream(draws)
                        .map(draw -> Arrays.copyOf(draw, layout.size()))
                        .toArray(double[][]::new)),
                inProgress.level(),
                inProgress.seed());
        FitState state = new FitState().put("imputed", Imputation.of(inProgress, standardised, layout, mean, draws));
        posterior.save(state);
        MomentEstimates moments = MomentEstimates.of(inProgress.engine(), posterior, data.points());
        moments.save(state);
        run.trace().save(state);
        if (spans.length == 1) {
            Autocorrelation autocorrelation = Autocorrelation.of(data, settings.log(), moments);
            if (autocorrelation.isKnown()) {
                inProgress.measure("residual_autocorrelation", autocorrelation.average());
                autocorrelation.warning().ifPresent(inProgress::warn);
            }
        }
        return new FinishedFit(inProgress.summary(METHOD, run.convergence()), state);
    }

    private void warnOfData(CovregPrior prior, ParameterLayout layout, double[][] draws) {
        if (!settings.log()) {
            DataWarnings.grossOutlier(data).ifPresent(inProgress::warn);
        }
        DataWarnings.slightNoise(data, series -> {
                    int j = plain.places()[series];
                    return !padded.contains(series)
                            && (DataWarnings.isAtWall(prior, layout, draws, j)
                                    || standardised.units().get(j).sd()
                                            < LEAST_MULTIPLE
                                                    * plain.units().get(j).sd());
                })
                .ifPresent(inProgress::warn);
        if (spans.length == 1) {
            DataWarnings.longGaps(data).ifPresent(inProgress::warn);
        }
    }

    private void describe(PilotRuns.Result pilots) {
        // No chain is started again, but programs may read this key.
        inProgress.setting("restarted_chains", 0);
        if (pilots.gains().length > 0) {
            HeldOutComparison comparison = HeldOutComparison.of(pilots.gains());
            inProgress
                    .measure("heldout_gain_over_constant", comparison.gain())
                    .measure("heldout_gain_se", comparison.standardError());
            comparison.warning().ifPresent(inProgress::warn);
        }
    }

    private void describe(ParameterLayout layout, ProcessChoice choice, double[][] draws) {
        long missing = standardised.missing();
        inProgress
                .counts("series", standardised.series(), (long) standardised.series() * data.rows() - missing, missing)
                .count("rows", data.rows())
                .setting("log", settings.log())
                .setting("dictionary", dictionary)
                .setting("factors", factors)
                .setting("kappa", settings.constant() ? 0.0 : choice.kappa().kappa())
                .setting("mean_kappa", choice.meanKappa().kappa())
                .setting("rank", layout.rank());
        data.predictors().forEach(predictor -> inProgress.calendar(predictor.scale()));
        if (layout.rank() == ProcessBasis.MOST_FUNCTIONS) {
            inProgress.warn(new Warning(
                    WarningCode.AT_LIMIT,
                    "the basis reached its limit of " + layout.rank()
                            + " functions, so changes as fast as this kappa allows are not all fitted"));
        }
        MeanModel mean = choice.mean();
        if (choice.meanKappa().atLimit()
                || (mean != null && mean.basis().rank() == ProcessBasis.MOST_PRODUCT_FUNCTIONS)) {
            inProgress.warn(new Warning(
                    WarningCode.AT_LIMIT,
                    "the mean reached the limit of how fast it can change, at a kappa of "
                            + Wording.rounded(choice.meanKappa().kappa())
                            + ". Faster changes count as variance; fit a shorter stretch, or take known cycles out"
                            + " first"));
        }
        if (choice.kappa().atLimit() && !settings.constant()) {
            inProgress.warn(Phrase.of("the search for the covariance's kappa reached its limit of "
                            + Wording.rounded(choice.kappa().kappa())
                            + ", so faster changes are smoothed over; fit a shorter stretch, or give a larger ")
                    .then(Phrase.setting("kappa"))
                    .as(WarningCode.AT_LIMIT));
        }
        double last = 0;
        double noise = 0;
        for (double[] draw : draws) {
            // The variance of the last signal has a part from the factors, and one from any mean that it carries.
            double ofMean = mean == null ? factors : mean.isInDictionary() ? Math.pow(draw[layout.size() - 1], 2) : 0;
            for (int j = 0; j < layout.series(); j++) {
                last += (factors + ofMean) * Math.pow(draw[layout.noiseStart() - 1 - j], 2);
                noise += draw[layout.noiseStart() + j];
            }
        }
        if (dictionary < layout.series() && last > SHRUNK * noise) {
            inProgress.warn(Phrase.of("the last of the " + dictionary
                            + " dictionary columns is not shrunk away, so some shared variation may be treated as"
                            + " noise; try a larger ")
                    .then(Phrase.setting("dictionary"))
                    .as(WarningCode.SMALL_DICTIONARY));
        }
    }
}
