package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.Allowances;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.StructureSearch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;
import org.curvewise.random.Randoms;

/**
 * A rough fit, by sweeps that maximise the parameters' densities in place of sampling them.
 *
 * <p>This is also where a term or the error gets a second Matérn component. Daily weather has both seasons and storms;
 * with one component to fit both, the storms would win by their number, and the seasonal effects would be shrunk away.
 */
final class Pilot implements AutoCloseable {
    private static final int PLAIN_SWEEPS = 3;
    private static final int CLIMBING_SWEEPS = 5;
    private static final int MOST_ROUNDS = 10;

    /** Fewer points than this cannot tell two components apart. */
    private static final int TWO_COMPONENT_POINTS = 40;

    /** A random term has no nugget, so it needs a second component for any fine detail that its levels have. */
    private static final int TWO_COMPONENT_POINTS_IF_RANDOM = 5;

    /** Effects are smoothed over at least this share of a curve, however many points it has. */
    private static final double FINEST = 1 / 128.0;

    private final Workspace workspace;
    private final PreparedModel.Frame frame;
    private final PreparedModel model;
    private final List<CovarianceEstimate> modes;
    private final Sweep sweep;
    private final int error;

    /** Whether the fixed terms of curves have been set free. Until the outliers are known, they would follow those. */
    private boolean isFree;

    /** Takes over a workspace, and goes on from a state. One without functions starts from zero. */
    Pilot(Workspace workspace, PreparedModel.Frame frame, StartingState from, Randoms random) {
        this.workspace = workspace;
        this.frame = frame;
        error = frame.design().terms().size();
        modes = new ArrayList<>(from.modes());
        try {
            model = PreparedModel.of(workspace, frame, from.data(), from.priors());
            sweep = new Sweep(workspace, model, modes, random);
            sweep.integrateLevels();
            IntStream.range(0, error).filter(frame.design()::varies).forEach(sweep::steady);
            if (!from.functions().isEmpty()) {
                sweep.startFrom(from.functions());
            }
        } catch (RuntimeException | Error e) {
            workspace.close();
            throw e;
        }
    }

    /** Whether a source may have a second component. */
    static boolean allowsTwoComponents(PreparedModel.Frame frame, int source) {
        List<Term> terms = frame.design().terms();
        boolean random = source < terms.size() && terms.get(source).isRandom();
        return frame.prior().allowsTwoComponents()
                && frame.knots().indices().length >= (random ? TWO_COMPONENT_POINTS_IF_RANDOM : TWO_COMPONENT_POINTS);
    }

    /**
     * Moves every source's parameters toward their mode, in at least so many rounds. Sources pass variation to each
     * other only step by step, so it goes on while a round gains more than the draws of the functions would by chance.
     */
    void approach(int rounds) {
        double[] gain = {Double.POSITIVE_INFINITY};
        boolean coupled = frame.design().randomTerms().length > 0;
        for (int round = 0;
                round < rounds || (coupled && gain[0] > StructureSearch.PRICE && round < MOST_ROUNDS);
                round++) {
            allow();
            gain[0] = 0;
            round((source, density) -> {
                double before = density.applyAsDouble(modes.get(source).mode());
                CovarianceEstimate mode = approach(source, density);
                gain[0] = Math.max(gain[0], density.applyAsDouble(mode.mode()) - before);
                return mode;
            });
        }
    }

    /** A few plain sweeps, and then one that sets the modes by a rule. */
    private void round(BiFunction<Integer, CovarianceDensity, CovarianceEstimate> rule) {
        for (int i = 0; i < PLAIN_SWEEPS; i++) {
            sweep.run(sweep.states().hold());
        }
        sweep.run((source, density) -> {
            modes.set(source, rule.apply(source, density));
            return modes.get(source).mode();
        });
    }

    /** The state at the posterior mean of the functions, under the present parameters. */
    StartingState mean() {
        allow();
        sweep.climb(CLIMBING_SWEEPS);
        return state();
    }

    /** So many successive draws, under the present parameters. */
    List<StartingState> draws(int count) {
        List<StartingState> draws = new ArrayList<>();
        while (draws.size() < count) {
            sweep.run(sweep.states().hold());
            draws.add(state());
        }
        return draws;
    }

    private StartingState state() {
        return new StartingState(
                model.data(),
                IntStream.rangeClosed(0, error)
                        .mapToObj(source -> sweep.states().covariance(source).source())
                        .toList(),
                List.copyOf(modes),
                sweep.functions().stream().map(workspace::download).toList());
    }

    /** Settles the components and the fixed terms' priors, and finds the modes with their curvature. */
    StartingState finish() {
        isFree = frame.learns();
        IntPredicate later = source -> source < error && isFixedFunction(source) && hasAllowances();
        round((source, density) -> later.test(source) ? approach(source, density) : widened(source, density));
        if (later.test(0)) {
            allow();
            round((source, density) -> later.test(source) ? widened(source, density) : approach(source, density));
        }
        approach(0);
        round((source, density) -> CovarianceEstimate.climb(modes.get(source).mode(), density));
        return state();
    }

    private boolean hasAllowances() {
        return isFree
                || Allowances.apply(
                        frame.design(), frame.prior(), variation(error).sizeVaries());
    }

    /** Gives the fixed terms the allowances that the present modes imply. */
    private void allow() {
        for (int term = 0; term < error && hasAllowances(); term++) {
            if (isFixedFunction(term)) {
                SourceCovariance before = sweep.states().covariance(term);
                SourcePrior own = before.source();
                List<SourcePrior.Allowance> allowances = allowances(term);
                before.release();
                sweep.states()
                        .setCovariance(
                                term, model.covariances().of(new SourcePrior(own.kind(), own.variation(), allowances)));
            }
        }
    }

    private List<SourcePrior.Allowance> allowances(int term) {
        IntFunction<Covariance> covariances = source -> modes.get(source).mode();
        if (!isFree) {
            return Allowances.of(frame.design(), term, this::variation, covariances);
        }
        OptionalDouble step = frame.knots().areSharedBy(model.data())
                ? OptionalDouble.of(Math.max(
                        model.data().values().typicalStep(),
                        FINEST * frame.prior().extent()))
                : OptionalDouble.empty();
        return Allowances.ofCurves(frame.design(), term, this::variation, covariances, step);
    }

    private boolean isFixedFunction(int term) {
        return frame.design().terms().get(term).isFixedFunction();
    }

    private Variation variation(int source) {
        return sweep.states().covariance(source).source().variation();
    }

    private CovarianceEstimate approach(int source, CovarianceDensity density) {
        return CovarianceEstimate.approach(modes.get(source).mode(), density);
    }

    /**
     * The mode with two components if it is decisively higher. A very fine one is all but white, and a needless nugget
     * beside it would only slow the chains. The density is evaluated last at the mode returned. Equation 25 of
     * docs/methods/anova.md.
     */
    private CovarianceEstimate widened(int source, CovarianceDensity density) {
        Reached best = Reached.from(modes.get(source).mode(), density);
        if (best.covariance.components().size() == 1 && allowsTwoComponents(frame, source)) {
            Locations knots = frame.knots().locations();
            StructureSearch search =
                    frame.prior().structures(knots.size(), knots.domain().coordinates());
            Reached richer = search.withSecondComponent(best, best.covariance.first());
            richer = richer.equals(best) ? best : search.withoutNeedlessNugget(richer);
            best = richer.height > best.height + StructureSearch.PRICE ? richer : best;
            density.applyAsDouble(best.covariance);
        }
        return CovarianceEstimate.guess(best.covariance);
    }

    /** A rough mode of a density that has no derivatives. */
    private record Reached(Covariance covariance, double height, CovarianceDensity density)
            implements StructureSearch.Mode<Reached> {
        static Reached from(Covariance start, CovarianceDensity density) {
            Covariance mode = CovarianceEstimate.approach(start, density).mode();
            return new Reached(mode, density.applyAsDouble(mode), density);
        }

        @Override
        public Reached climb(List<Covariance> starts, double wanted) {
            double[] heights = starts.stream().mapToDouble(density).toArray();
            int best = LogDensities.largest(heights);
            // A climb without derivatives is dear, so one that must end higher is not made from a clearly lower start.
            return wanted < height || heights[best] > height - StructureSearch.PRICE
                    ? from(starts.get(best), density)
                    : new Reached(starts.get(best), heights[best], density);
        }
    }

    @Override
    public void close() {
        workspace.close();
    }
}
