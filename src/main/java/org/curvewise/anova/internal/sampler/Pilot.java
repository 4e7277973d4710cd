package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.Allowances;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Simplex;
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

    /** The rise in log density that earns a second component. */
    private static final double DECISIVE = 10;

    private final Workspace workspace;
    private final PreparedModel.Frame frame;
    private final PreparedModel model;
    private final List<PosteriorMode> modes;
    private final Sweep sweep;
    private final int error;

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
        for (int round = 0; round < rounds || (coupled && gain[0] > DECISIVE && round < MOST_ROUNDS); round++) {
            allow();
            gain[0] = 0;
            round((source, density) -> {
                double before = density.value(modes.get(source).point());
                PosteriorMode mode = modes.get(source).approach(density);
                gain[0] = Math.max(gain[0], density.value(mode.point()) - before);
                return mode;
            });
        }
    }

    /** A few plain sweeps, and then one that sets the modes by a rule. */
    private void round(BiFunction<Integer, MultivariateFunction, PosteriorMode> rule) {
        for (int i = 0; i < PLAIN_SWEEPS; i++) {
            sweep.run(sweep.states().hold());
        }
        sweep.run((source, density) -> {
            modes.set(source, rule.apply(source, density));
            return modes.get(source).point();
        });
    }

    /** The state at the posterior mean of the functions, under the present parameters. */
    StartingState mean() {
        allow();
        sweep.climb(CLIMBING_SWEEPS);
        return state();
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
        IntPredicate later = source -> source < error && isFixedFunction(source) && hasAllowances();
        round((source, density) -> later.test(source) ? modes.get(source).approach(density) : widened(source, density));
        if (later.test(0)) {
            allow();
            round((source, density) -> later.test(source)
                    ? widened(source, density)
                    : modes.get(source).approach(density));
        }
        approach(0);
        round((source, density) -> modes.get(source).climb(density));
        return state();
    }

    private boolean hasAllowances() {
        return Allowances.apply(frame.design(), frame.prior(), variation(error).sizeVaries());
    }

    /** Gives the fixed terms the allowances that the present modes imply. */
    private void allow() {
        for (int term = 0; term < error && hasAllowances(); term++) {
            if (isFixedFunction(term)) {
                SourceCovariance before = sweep.states().covariance(term);
                SourcePrior own = before.source();
                List<SourcePrior.Allowance> allowances = Allowances.of(
                        frame.design(),
                        term,
                        frame.prior(),
                        this::variation,
                        source -> modes.get(source).point());
                before.release();
                sweep.states()
                        .setCovariance(
                                term, model.covariances().of(new SourcePrior(own.kind(), own.variation(), allowances)));
            }
        }
    }

    private boolean isFixedFunction(int term) {
        Term own = frame.design().terms().get(term);
        return !own.isRandom() && own.kind() != Term.Kind.COVARIATES;
    }

    private Variation variation(int source) {
        return sweep.states().covariance(source).source().variation();
    }

    private PosteriorMode widened(int source, MultivariateFunction density) {
        PosteriorMode mode = modes.get(source).approach(density);
        if (Hyperprior.components(mode.point()) != 1 || !allowsTwoComponents(frame, source)) {
            return mode;
        }
        PosteriorMode best = trySecondComponent(mode, frame.prior().withSecondComponent(mode.point()), density);
        // Those starts halve the nugget, which in noisy data costs more than any second component gains.
        return Hyperprior.components(best.point()) == 1 && Hyperprior.hasNugget(mode.point())
                ? trySecondComponent(mode, frame.prior().splits(mode.point()), density)
                : best;
    }

    /**
     * The mode with two components if it is decisively higher. The density is evaluated last at the mode returned.
     * Equation 25 of docs/methods/anova.md.
     */
    private static PosteriorMode trySecondComponent(
            PosteriorMode mode, List<double[]> starts, MultivariateFunction density) {
        double height = density.value(mode.point());
        double[] trial = Simplex.bestOf(density, starts);
        PosteriorMode best = mode;
        if (density.value(trial) > height) {
            PosteriorMode wider = PosteriorMode.guess(trial).approach(density);
            if (trial.length % 2 == 1) {
                // A very fine component is all but white. A needless nugget beside it would only slow the chains.
                PosteriorMode plain = PosteriorMode.guess(Arrays.copyOf(wider.point(), trial.length - 1))
                        .approach(density);
                wider = density.value(wider.point()) > density.value(plain.point()) + DECISIVE ? wider : plain;
            }
            best = density.value(wider.point()) > height + DECISIVE ? wider : mode;
        }
        density.value(best.point());
        return best;
    }

    @Override
    public void close() {
        workspace.close();
    }
}
