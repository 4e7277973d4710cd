package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.anova.internal.prior.VariationSearch;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.gp.Profiles;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.OutlierRule;
import org.curvewise.observation.ResidualPieces;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * Settles what is not sampled: which values are outliers, and how each source varies. Each depends on the other, and both
 * on a fit, so they are found in turn from rough fits. Data that need neither take only one.
 */
public final class StartSearch implements AutoCloseable {
    private static final int MOST_ROUNDS = 3;

    /** Sizes are estimated again while the last estimate moved one of them by more than this in its logarithm. */
    private static final double SETTLED = 0.5;

    /** The share of the threshold past which a value stays out until the varying process has judged it. */
    private static final double SUSPECT = 0.8;

    /** In fewer values than this, one outlier can spoil the fit enough to hide itself. */
    private static final int FEW_VALUES = 2000;

    /** A fit has not arrived if it gives the error so many times the variance that its residuals show. */
    private static final double FAR_ABOVE = 30;

    private static final int MOST_DESCENTS = 6;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final PreparedModel.Frame frame;
    private final Randoms random;
    private final VariationSearch variations;
    private final int error;
    private @Nullable Pilot pilot;
    private int fits;

    public StartSearch(FitInProgress inProgress, Backend backend, PreparedModel.Frame frame) {
        this.inProgress = inProgress;
        this.backend = backend;
        this.frame = frame;
        random = Randoms.keyed(RandomStreams.NO_SEED, RandomStreams.TUNING);
        variations = new VariationSearch(
                backend, inProgress.engine().workers(), frame.design(), frame.knots(), frame.order());
        error = frame.design().terms().size();
    }

    /**
     * Runs the search.
     *
     * @param far the values that are outliers without a model
     * @param screen whether to look for others
     * @param vary whether sources may vary from place to place
     */
    public StartingState find(StandardisedCurves all, Set<ObservedValue> far, boolean screen, boolean vary) {
        StandardisedCurves candidates = all.without(far);
        List<SourcePrior> stationary =
                SourcePrior.stationary(frame.design().terms(), frame.knots().locations());
        StartingState now = descend(fit(new StartingState(candidates, stationary, frame.guesses(), List.of())));
        int values = candidates.observations();
        Set<ObservedValue> outliers = screen
                ? judge(
                        now,
                        candidates,
                        judge -> values < FEW_VALUES ? judge.suspicious(values) : judge.lenient(SUSPECT))
                : Set.of();
        for (int round = 0; round < MOST_ROUNDS; round++) {
            StartingState before = now;
            if (round > 0 || !outliers.isEmpty()) {
                Set<ObservedValue> out = new HashSet<>(far);
                out.addAll(outliers);
                now = fit(new StartingState(all.without(out), now.priors(), now.modes(), now.functions()));
            }
            if (vary && round < MOST_ROUNDS - 1) {
                now = vary(now);
            }
            Set<ObservedValue> used = outliers;
            outliers = screen && !now.equals(before) ? judge(now, candidates, judge -> judge) : outliers;
            if (outliers.equals(used)) {
                break;
            }
        }
        inProgress.engine().progress().update("tuning", fits, fits + 1);
        return Objects.requireNonNull(pilot).finish();
    }

    /** A rough fit, which stays open in case it is the last. Drawn gaps take more rounds to forget their start. */
    private StartingState fit(StartingState from) {
        close();
        inProgress.engine().progress().update("tuning", fits, ++fits + 1);
        Pilot next = new Pilot(backend.open(), frame, from, random);
        pilot = next;
        StandardisedCurves data = from.data();
        boolean complete = data.observations()
                == (long) data.curves().size() * frame.knots().indices().length;
        next.approach(complete ? 1 : from.functions().isEmpty() ? 3 : 2);
        return next.mean();
    }

    /**
     * Fits again from the residuals' own variance, while the error's is far above that and falls. Sweeps lower it only
     * by about the number of curves for each function in a round, which leaves very precise data far from their mode.
     */
    private StartingState descend(StartingState first) {
        StartingState now = first;
        for (int round = 0; round < MOST_DESCENTS; round++) {
            double variance = errorVariance(now);
            double shown = residualVariance(now);
            if (!(variance > FAR_ABOVE * shown)) {
                break;
            }
            List<PosteriorMode> modes = new ArrayList<>(now.modes());
            modes.set(
                    error,
                    PosteriorMode.guess(Hyperprior.scaled(modes.get(error).point(), shown / variance)));
            now = fit(new StartingState(now.data(), now.priors(), modes, now.functions()));
            if (errorVariance(now) > variance / 2) {
                break;
            }
        }
        return now;
    }

    private double errorVariance(StartingState fit) {
        double[] point = fit.modes().get(error).point();
        return frame.prior().variance(point) + frame.prior().nugget(point);
    }

    /** The residuals' mean square for each degree of freedom, or infinity if the terms leave none. */
    private double residualVariance(StartingState fit) {
        int curves = fit.data().curves().size();
        int free = curves - frame.design().terms().stream().mapToInt(Term::size).sum();
        if (free <= 0) {
            return Double.POSITIVE_INFINITY;
        }
        try (Workspace workspace = backend.open()) {
            double meanSquare = fit.levelResiduals(workspace, frame, error).average(value -> value * value);
            return Math.max(ObservedCurves.LEAST_VARIANCE, meanSquare * curves / free);
        }
    }

    /** Estimates the sizes until they settle, and then the speeds and the noise. */
    private StartingState vary(StartingState start) {
        StartingState now = start;
        for (int round = 1; ; round++) {
            Map<Integer, ObservedCurves> residuals = new LinkedHashMap<>();
            try (Workspace workspace = backend.open()) {
                for (int source : IntStream.concat(
                                IntStream.of(error),
                                Arrays.stream(frame.design().randomTerms()))
                        .toArray()) {
                    residuals.put(source, variations.ownPart(source, now.levelResiduals(workspace, frame, source)));
                }
            }
            List<SourcePrior> priors = new ArrayList<>(now.priors());
            double[] flat = Variation.none(frame.knots().locations()).sizes();
            residuals.forEach((source, curves) -> {
                double[] shared = priors.get(error).variation().sizes();
                List<double[]> bases =
                        source == error || !Profiles.varies(shared) ? List.of(flat) : List.of(flat, shared);
                priors.set(source, priors.get(source).with(variations.size(source, curves, bases)));
            });
            boolean last = round == MOST_ROUNDS || change(now.priors(), priors) < SETTLED;
            if (last) {
                residuals.forEach(
                        (source, curves) -> priors.set(source, withSpeedAndNoise(source, priors.get(source), curves)));
            }
            if (Stream.concat(priors.stream(), now.priors().stream())
                    .anyMatch(prior -> prior.variation().varies())) {
                now = fit(new StartingState(now.data(), priors, now.modes(), now.functions()));
            }
            if (last) {
                return now;
            }
        }
    }

    private SourcePrior withSpeedAndNoise(int source, SourcePrior prior, ObservedCurves residuals) {
        return prior.with(variations.withSpeedAndNoise(
                prior.variation(),
                residuals,
                Pilot.allowsTwoComponents(frame, source),
                source < error || frame.prior().nugget()));
    }

    private static double change(List<SourcePrior> before, List<SourcePrior> after) {
        double largest = 0;
        for (int source = 0; source < before.size(); source++) {
            double[] was = before.get(source).variation().sizes();
            double[] is = after.get(source).variation().sizes();
            for (int k = 0; k < was.length; k++) {
                largest = Math.max(largest, Math.abs(Math.log(is[k] / was[k])));
            }
        }
        return largest;
    }

    /**
     * Judges every candidate, so one that was wrongly set aside comes back. No curve loses all its values, since the
     * design counts on it.
     */
    private Set<ObservedValue> judge(
            StartingState fit, StandardisedCurves candidates, UnaryOperator<OutlierRule> easing) {
        try (Workspace workspace = backend.open()) {
            ResidualPieces pieces = new ResidualPieces(
                    candidates.values(),
                    fit.residuals(workspace, frame, candidates, term -> true),
                    fit.errorProcess(frame));
            return pieces.find(workspace, easing.apply(pieces.learn(workspace))).stream()
                    .filter(value -> candidates.curves().get(value.curve()).points().length > 1)
                    .collect(Collectors.toSet());
        }
    }

    @Override
    public void close() {
        if (pilot != null) {
            pilot.close();
        }
    }
}
