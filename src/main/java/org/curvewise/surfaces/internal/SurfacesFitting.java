package org.curvewise.surfaces.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Convergence;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.fitting.FinishedFit;
import org.curvewise.fitting.FinishedSteps;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Workload;
import org.curvewise.observation.GrossOutliers;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.DoubleArrays;
import org.curvewise.surfaces.internal.data.Mesh;
import org.curvewise.surfaces.internal.data.MeshChoice;
import org.curvewise.surfaces.internal.data.ScreenedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.Clustering;
import org.curvewise.surfaces.internal.em.EmTrial;
import org.curvewise.surfaces.internal.em.FittedMixture;
import org.curvewise.surfaces.internal.em.MixtureLikelihood;
import org.curvewise.surfaces.internal.em.MixtureTuner;
import org.curvewise.surfaces.internal.em.NoiseChoice;
import org.curvewise.surfaces.internal.em.ScoredMixture;
import org.curvewise.surfaces.internal.posterior.GapPrediction;
import org.curvewise.surfaces.internal.posterior.MixturePredictor;
import org.curvewise.surfaces.internal.posterior.SplineRegression;
import org.curvewise.surfaces.internal.posterior.Temperature;
import org.curvewise.surfaces.internal.posterior.VarianceCalibration;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;
import org.curvewise.text.Phrase;

/** One fit from data to results: a compression, one mixture of all surfaces, or a mixture for each class. */
public final class SurfacesFitting {
    /** The method that every summary of this model names. */
    public static final String METHOD = "surfaces";

    /** The setting {@code task} of a compression. */
    public static final String COMPRESS = "compress";

    private static final int MOST_CLASSES = 1000;

    private final SurfacesSettings settings;
    private final FitInProgress inProgress;
    private final Surfaces data;
    private final boolean training;
    private final Standardisation standardisation;
    private final StandardisedSurfaces standardised;
    private final MixtureLikelihood likelihood;
    private final List<String> classes;
    private final List<List<Surface>> members;
    private final FinishedSteps finishedSteps;
    private double calibration = 1;
    private Temperature temperature = Temperature.NONE;

    /** Checks and standardises the data, for a mixture of each class if {@code training}, or else for clusters. */
    public SurfacesFitting(SurfacesSettings settings, FitInProgress inProgress, Surfaces given, boolean training) {
        this.settings = settings;
        this.inProgress = inProgress;
        data = ScreenedSurfaces.forFit(given, settings.keepOutliers(), inProgress);
        this.training = training;
        finishedSteps = inProgress.finishedSteps();
        InputException.require(data.size() > 1, "a mixture needs at least two surfaces; for one, use compress");
        InputException.require(
                !training || !data.labels().isEmpty(),
                "training needs each surface's class: give it with withLabels()");
        classes = training
                ? data.labels().stream().distinct().sorted(Traits.LEVEL_ORDER).toList()
                : List.of("");
        InputException.require(
                !training || (classes.size() > 1 && classes.size() <= MOST_CLASSES),
                "training needs 2 to " + MOST_CLASSES + " classes, but there are " + classes.size());
        standardisation = standardise(data);
        Mesh mesh = mesh(settings, data, false);
        FitInProgress.requireHeap(
                6.0 * data.missing()
                        + 3.0 * (data.observations() + data.missing())
                        + Math.pow(mesh.size(), 2) * Math.max(4, settings.components()) * (8 * classes.size() + 20),
                "use a smaller basis() or fewer components()");
        standardised = new StandardisedSurfaces(data, mesh, standardisation);
        likelihood = new MixtureLikelihood(
                inProgress.backend(
                        new Workload(mesh.size(), 1),
                        new EmTrial(inProgress.engine().workers(), standardised)),
                inProgress.engine().workers(),
                standardised);
        // In order of content, so that neither the order of rows nor the ids change the fit.
        List<Surface> sorted = standardised.surfaces().stream()
                .sorted(Comparator.comparing(Surface::values, Arrays::compare)
                        .thenComparing(Surface::seen, Arrays::compare))
                .toList();
        members = classes.stream()
                .map(name -> sorted.stream()
                        .filter(surface ->
                                !training || data.labels().get(surface.index()).equals(name))
                        .toList())
                .toList();
    }

    /** Compresses surfaces on a mesh that is chosen for them. */
    public static FinishedFit compress(SurfacesSettings settings, FitInProgress inProgress, Surfaces given) {
        Surfaces data = ScreenedSurfaces.forFit(given, settings.keepOutliers(), inProgress);
        Standardisation standardisation = standardise(data);
        warnOfGrossOutlier(inProgress, data);
        return compress(inProgress, data, mesh(settings, data, true), standardisation, true);
    }

    /**
     * Compresses surfaces on a given mesh, such as that of an earlier fit.
     *
     * @param allowsForPenalty see {@link SplineRegression#allowsForPenalty}
     */
    public static FinishedFit compress(
            FitInProgress inProgress,
            Surfaces data,
            Mesh mesh,
            Standardisation standardisation,
            boolean allowsForPenalty) {
        FitState state = SplineRegression.fit(inProgress, data, mesh, standardisation, allowsForPenalty);
        inProgress
                .counts("surfaces", data.size(), data.observations(), data.missing())
                .setting("task", COMPRESS)
                .setting("basis", mesh.columns() + "x" + mesh.rows());
        return new FinishedFit(inProgress.summary(METHOD, Convergence.ofSteps(true, 0)), state);
    }

    private static Mesh mesh(SurfacesSettings settings, Surfaces data, boolean compressing) {
        return MeshChoice.of(
                data,
                settings.bounds(),
                settings.columns(),
                settings.rows(),
                settings.shared().preset(),
                compressing);
    }

    private static Standardisation standardise(Surfaces data) {
        return Standardisation.of(() -> values(data));
    }

    private static DoubleStream values(Surfaces data) {
        return IntStream.range(0, data.size()).mapToObj(data::values).flatMapToDouble(Arrays::stream);
    }

    private static void warnOfGrossOutlier(FitInProgress inProgress, Surfaces data) {
        GrossOutliers.warning("the surfaces", () -> values(data)).ifPresent(inProgress::warn);
    }

    /** Fits the mixtures, and predicts the missing values. */
    public FinishedFit run() {
        warnOfGrossOutlier(inProgress, data);
        List<MixtureTuner> tuners =
                IntStream.range(0, classes.size()).mapToObj(this::tuner).toList();
        List<FittedMixture> mixtures;
        if (settings.shared().preset() == Preset.PAPER) {
            mixtures = checkpointed("fitting", c -> tuners.get(c).paper(size(c)).pack(), FittedMixture::unpack);
        } else if (training) {
            mixtures = train(tuners);
        } else {
            MixtureTuner tuner = tuners.get(0);
            ScoredMixture single = checkpointed(
                            "choosing the prior",
                            c -> tuner.strengthened(tuner.single(tuner.prior())).pack(),
                            ScoredMixture::unpack)
                    .get(0);
            Clustering clustering = new Clustering(likelihood, tuner, Randoms.keyed(inProgress.seed(), -2));
            mixtures =
                    checkpointed("fitting", c -> clustering.fit(single, size(c)).pack(), FittedMixture::unpack);
        }
        FitState state = new FitState();
        data.save(state);
        new MixturePredictor(
                        standardised.mesh(),
                        standardisation,
                        training ? classes : List.of(),
                        members.stream()
                                .mapToDouble(own -> (double) own.size() / data.size())
                                .toArray(),
                        mixtures,
                        calibration,
                        temperature,
                        inProgress.level())
                .save(state);
        predictGaps(mixtures, state);
        return new FinishedFit(summary(mixtures), state);
    }

    private MixtureTuner tuner(int c) {
        List<Surface> observed = members.get(c).stream()
                .filter(surface -> surface.seen().length > 0)
                .toList();
        InputException.require(!observed.isEmpty(), "the class '" + classes.get(c) + "' has no observed value");
        InputException.require(
                training || settings.components() <= observed.size(),
                "there are fewer surfaces with values than components()");
        return new MixtureTuner(likelihood, observed, Randoms.keyed(inProgress.seed(), observed.size()));
    }

    /** A small class gets fewer components than were asked for. */
    private int size(int c) {
        return training
                ? Math.min(settings.components(), Math.max(1, members.get(c).size() / 2))
                : settings.components();
    }

    private <T> List<T> each(String stage, IntFunction<T> work) {
        AtomicInteger done = new AtomicInteger();
        inProgress.engine().progress().update(stage, 0, classes.size());
        return inProgress.engine().workers().map(classes.size(), c -> {
            T result = work.apply(c);
            synchronized (done) {
                inProgress.engine().progress().update(stage, done.incrementAndGet(), classes.size());
            }
            return result;
        });
    }

    /** The classes share one noise variance, and then each makes its own choices. */
    private List<FittedMixture> train(List<MixtureTuner> tuners) {
        List<ShrinkagePrior> priors =
                checkpointed("choosing the priors", c -> tuners.get(c).prior().pack(), ShrinkagePrior::unpack);
        NoiseChoice choice = new NoiseChoice(likelihood, tuners, priors);
        List<ScoredMixture> singles = choice.best((attempt, noise) -> checkpointed(
                "trying noise level " + attempt,
                c -> tuners.get(c).single(priors.get(c).withNoise(noise)).pack(),
                ScoredMixture::unpack));
        List<ScoredMixture> chosen = checkpointed(
                "choosing the components",
                c -> tuners.get(c)
                        .mixture(tuners.get(c).strengthened(singles.get(c)), size(c))
                        .pack(),
                ScoredMixture::unpack);
        if (singles.get(0).prior().noise() > choice.least()) {
            calibration = new VarianceCalibration(likelihood, data, standardisation, inProgress.seed())
                    .factor(tuners, chosen, inProgress.level());
        }
        warnOfSmallClasses(tuners);
        temperature = Temperature.learn(
                likelihood,
                tuners.stream().map(MixtureTuner::heldOut).toList(),
                IntStream.range(0, classes.size())
                        .mapToObj(c -> MixtureComponent.reweighted(
                                chosen.get(c).components(), members.get(c).size()))
                        .toList(),
                Randoms.keyed(inProgress.seed(), -2));
        return checkpointed("fitting", c -> tuners.get(c).finish(chosen.get(c)).pack(), FittedMixture::unpack);
    }

    private void warnOfSmallClasses(List<MixtureTuner> tuners) {
        List<String> small = IntStream.range(0, classes.size())
                .filter(c -> tuners.get(c).heldOut().isEmpty())
                .mapToObj(classes::get)
                .toList();
        if (!small.isEmpty()) {
            inProgress.warn(new Warning(
                    WarningCode.SMALL_CLASS,
                    "the class '" + small.get(0) + "'"
                            + (small.size() > 1 ? " (and " + (small.size() - 1) + " more)" : "") + " has fewer than "
                            + MixtureTuner.FEWEST_TO_HOLD_OUT
                            + " surfaces with values, so none can be held out to calibrate the probabilities of the"
                            + " classes, which can be much too near 0 or 1"));
        }
    }

    /** A stage whose result for each class goes into checkpoints. */
    private <T> List<T> checkpointed(
            String stage, IntFunction<double[]> work, BiFunction<double[], Integer, T> unpack) {
        return each(
                stage,
                c -> unpack.apply(
                        finishedSteps.recall(stage + " " + c, () -> work.apply(c)),
                        standardised.mesh().size()));
    }

    /**
     * Predicts each surface's gaps from its own class's mixture, and without classes notes its share in each cluster.
     */
    private void predictGaps(List<FittedMixture> mixtures, FitState state) {
        double[][] moments = new double[data.size()][];
        double[][] memberships = new double[data.size()][0];
        each("restoring", c -> {
            List<Surface> own = members.get(c);
            double[][] shares = likelihood.logJoints(mixtures.get(c).components(), own);
            MixtureLikelihood.normalise(shares);
            double[][] restored =
                    GapPrediction.moments(likelihood, mixtures.get(c).components(), own, shares);
            for (int i = 0; i < own.size(); i++) {
                moments[own.get(i).index()] = restored[i];
                memberships[own.get(i).index()] = training ? new double[0] : shares[i];
            }
            return c;
        });
        state.put("restored", GapPrediction.concatenate(moments, calibration))
                .put("memberships", DoubleArrays.concatenate(memberships));
    }

    private FitSummary summary(List<FittedMixture> mixtures) {
        Mesh mesh = standardised.mesh();
        double square = standardisation.sd() * standardisation.sd();
        inProgress
                .counts("surfaces", data.size(), data.observations(), data.missing())
                .setting("task", training ? "train" : "cluster")
                .setting("basis", mesh.columns() + "x" + mesh.rows())
                .setting(
                        "components",
                        mixtures.stream()
                                .mapToInt(mixture -> mixture.components().size())
                                .sum());
        if (training) {
            inProgress
                    .count("classes", classes.size())
                    .setting("calibration", calibration)
                    .setting("temperature", 1 + temperature.slow() + temperature.fast());
        }
        for (int c = 0; c < mixtures.size(); c++) {
            FittedMixture mixture = mixtures.get(c);
            String suffix = training ? "[" + classes.get(c) + "]" : "";
            inProgress
                    .setting("components" + suffix, mixture.components().size())
                    .setting(
                            "noise_variance" + suffix,
                            square * mixture.components().get(0).noise());
            if (mixture.strength() > 0) {
                inProgress.setting("prior_strength" + suffix, mixture.strength());
            }
            if (!mixture.converged()) {
                inProgress.warn(Phrase.of("EM had not settled after " + mixture.steps() + " steps"
                                + (training ? " in the class '" + classes.get(c) + "'" : "") + "; try fewer ")
                        .then(Phrase.setting("components"))
                        .as(WarningCode.NOT_CONVERGED));
            }
            if (mixture.atLimit()) {
                inProgress.warn(Phrase.of("the search ended at its limit of "
                                + mixture.components().size()
                                + (training ? " components in the class '" + classes.get(c) + "'" : " clusters")
                                + ", so there may be more; give ")
                        .then(Phrase.setting("components"))
                        .then(" to set the number")
                        .as(WarningCode.AT_LIMIT));
            }
        }
        return inProgress.summary(
                METHOD,
                Convergence.ofSteps(
                        mixtures.stream().allMatch(FittedMixture::converged),
                        mixtures.stream().mapToInt(FittedMixture::steps).max().orElse(0)));
    }
}
