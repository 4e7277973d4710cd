package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Family;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.anova.internal.prior.VariationSearch;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.FunctionFit;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.OutlierRule;
import org.curvewise.observation.ResidualPieces;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * Settles how each source varies from place to place, which is not sampled, from rough fits. The observation model says
 * which values those leave out. Stationary data without outliers take only one fit.
 */
public final class StartSearch implements FunctionFit, AutoCloseable {
    private static final int MOST_ROUNDS = 3;

    /** Sizes are estimated again while the last estimate moved one of them by more than this in its logarithm. */
    private static final double SETTLED = 0.5;

    /** A fit has not arrived if it gives the error so many times the variance that its residuals show. */
    private static final double FAR_ABOVE = 30;

    private static final int MOST_DESCENTS = 6;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final PreparedModel.Frame frame;
    private final Randoms random;
    private final VariationSearch variations;
    private final int error;
    private final Function<Set<ObservedValue>, StandardisedCurves> without;
    private final StandardisedCurves candidates;
    private @Nullable Pilot pilot;
    private int fits;
    /** The latest fit, and the values that it lacks. */
    private StartingState latest;

    private Set<ObservedValue> lacking = Set.of();
    /** How often the variation may still be estimated. */
    private int variationsLeft;

    /**
     * Prepares the search.
     *
     * @param meanTime the time on which the fixed terms run
     * @param without gives the data without some values
     * @param vary whether sources may vary from place to place
     */
    public StartSearch(
            FitInProgress inProgress,
            Backend backend,
            PreparedModel.Frame frame,
            Profiles meanTime,
            Function<Set<ObservedValue>, StandardisedCurves> without,
            boolean vary) {
        this.without = without;
        candidates = without.apply(Set.of());
        variationsLeft = vary ? MOST_ROUNDS - 1 : 0;
        this.inProgress = inProgress;
        this.backend = backend;
        this.frame = frame;
        random = Randoms.keyed(RandomStreams.NO_SEED, RandomStreams.TUNING);
        variations = new VariationSearch(
                backend, inProgress.engine().workers(), frame.design(), frame.knots(), frame.order());
        error = frame.design().terms().size();
        latest = new StartingState(candidates, firstPriors(meanTime), frame.guesses(), List.of());
    }

    private List<SourcePrior> firstPriors(Profiles warp) {
        List<SourcePrior> priors =
                SourcePrior.stationary(frame.design().terms(), frame.knots().locations());
        return priors.stream()
                .map(prior -> prior.kind() == Term.Kind.RANDOM || prior.kind() == Term.Kind.COVARIATES
                        ? prior
                        : prior.with(prior.variation().withWarp(warp)))
                .toList();
    }

    @Override
    public void fitStationary(Set<ObservedValue> aside) {
        boolean first = fits == 0;
        refit(aside);
        latest = first ? descend(latest) : latest;
    }

    @Override
    public boolean fitFully(Set<ObservedValue> aside) {
        int before = fits;
        if (!aside.equals(lacking)) {
            refit(aside);
        }
        if (variationsLeft-- > 0) {
            latest = spread(isBetweenPoints() ? varyAsInSmoothing(latest) : vary(latest));
        }
        return fits > before;
    }

    private void refit(Set<ObservedValue> aside) {
        lacking = aside;
        latest = fit(new StartingState(without.apply(aside), latest.priors(), latest.modes(), latest.functions()));
    }

    /** The state about which chains are scattered. */
    public StartingState finish() {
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
            List<CovarianceEstimate> modes = new ArrayList<>(now.modes());
            modes.set(error, CovarianceEstimate.guess(modes.get(error).mode().times(shown / variance)));
            now = fit(new StartingState(now.data(), now.priors(), modes, now.functions()));
            if (errorVariance(now) > variance / 2) {
                break;
            }
        }
        return now;
    }

    private double errorVariance(StartingState fit) {
        return fit.modes().get(error).mode().totalVariance();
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

    /** Whether these are curves with learnt covariances and points of their own. */
    private boolean isBetweenPoints() {
        return frame.learns() && !frame.knots().areSharedBy(candidates);
    }

    private StartingState varyAsInSmoothing(StartingState start) {
        List<SourcePrior> priors = new ArrayList<>(start.priors());
        for (int source : varyingSources()) {
            ObservedCurves residuals;
            try (Workspace workspace = backend.open()) {
                residuals = (source == error ? start : start.completed(workspace, frame))
                        .levelResiduals(workspace, frame, source);
            }
            priors.set(
                    source,
                    priors.get(source)
                            .with(variations.asInSmoothing(
                                    residuals,
                                    Pilot.allowsTwoComponents(frame, source),
                                    source < error || candidates.link().family() == Family.GAUSSIAN)));
        }
        return fit(new StartingState(start.data(), priors, start.modes(), start.functions()));
    }

    /** Estimates the sizes until they settle, and then the speeds and the noise. */
    private StartingState vary(StartingState start) {
        StartingState now = start;
        for (int round = 1; ; round++) {
            Map<Integer, ObservedCurves> residuals = new LinkedHashMap<>();
            try (Workspace workspace = backend.open()) {
                for (int source : varyingSources()) {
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

    /** Estimates the cells' spreads until they settle. */
    private StartingState spread(StartingState start) {
        SpreadSearch search = new SpreadSearch(frame, candidates.link().family());
        StartingState now = start;
        double change = Double.POSITIVE_INFINITY;
        for (int round = 0; search.hasCells() && round < MOST_ROUNDS && change > SETTLED / 2; round++) {
            StartingState next;
            try (Workspace workspace = backend.open()) {
                next = search.respread(
                        workspace, now, Objects.requireNonNull(pilot).draws(SpreadSearch.DRAWS));
            }
            change = search.change(now, next);
            now = change > 0 ? fit(next) : now;
        }
        return now;
    }

    /** Where a level's curves have points of their own, the values at one point do not show its slope. */
    private int[] varyingSources() {
        boolean shared = frame.knots().areSharedBy(candidates);
        return IntStream.concat(
                        IntStream.of(error), Arrays.stream(frame.design().randomTerms()))
                .filter(source -> shared || !frame.design().hasSlopes(source))
                .toArray();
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

    /** No curve loses all its values, since the design counts on it. */
    @Override
    public Set<ObservedValue> outliers(UnaryOperator<OutlierRule> easing) {
        try (Workspace workspace = backend.open()) {
            ResidualPieces pieces = new ResidualPieces(
                    candidates.values().measured(),
                    latest.residuals(workspace, frame, candidates, term -> true).measured(),
                    latest.errorProcess());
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
