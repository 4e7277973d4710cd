package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * The steps of the sampler, in order. Each term's variance and range are updated with its functions integrated out, and
 * the functions are then drawn exactly.
 *
 * <p>A <i>source</i> of variation is a term or the error. Terms are numbered from 0, and the error comes after them.
 */
final class Sweep {
    /** The sweeps with held parameters that follow a chain's scattering. */
    private static final int SETTLING_SWEEPS = 2;

    /** The share of updates that have a leap, for the sources that make them. */
    private static final double LEAPS = 0.5;

    private final Workspace workspace;
    private final Normals normals;
    private final int terms;
    private final ResidualLikelihood likelihood;
    private final TermStates states;
    private final NestingSteps.Steps nestings;
    private final TradeSteps.Steps trades;

    /** The move of each source's parameters θ. */
    private final List<CovarianceMove> moves;

    /** The sources that leap: those whose variance is loose, or has an allowance to stand in for it. */
    private final BitSet leaps = new BitSet();

    /** The random term with the most levels that has a likelihood of whole curves, or −1 if there is none. */
    private final int finest;

    /** The covariances that are learnt, by source. */
    private final Map<Integer, LearntCovariance> learnt;

    private final ResidualLikelihood.@Nullable LearntError learntError;

    /** The terms that take their means in place of draws. */
    private final BitSet steady = new BitSet();

    private boolean integratesLevels;
    private boolean isClimbing;

    /** Starts with all functions zero, and the parameters of each source at their mode. */
    Sweep(Workspace workspace, PreparedModel model, List<CovarianceEstimate> modes, Randoms random) {
        this.workspace = workspace;
        normals = Normals.counted(workspace, random);
        terms = model.design().terms().size();
        likelihood = model.plan().bind(workspace, normals);
        learnt = model.learnt().bind(workspace, normals);
        states = new TermStates(workspace, model, modes, learnt);
        LearntCovariance ofError = learnt.get(terms);
        learntError = ofError == null ? null : likelihood.learn(ofError, states.stationary(terms));
        nestings = model.nestings().new Steps(workspace, normals, states);
        trades = model.trades().new Steps(workspace, normals, states, likelihood);
        moves = modes.stream().map(mode -> new CovarianceMove(mode, random)).toList();
        for (int source = 0; source <= terms && model.prior().allowsTwoComponents(); source++) {
            leaps.set(
                    source,
                    CovarianceMove.isLoose(modes.get(source))
                            || !states.covariance(source).source().allowances().isEmpty());
        }
        finest = Arrays.stream(model.design().randomTerms())
                .filter(term -> !model.design().varies(term))
                .boxed()
                .max(Comparator.comparingInt(
                        term -> model.design().terms().get(term).size()))
                .orElse(-1);
        integratesLevels = !model.knots().onGrid();
    }

    /** One sweep of the chain. */
    void advance(boolean warmingUp) {
        learnt.forEach((source, covariance) -> {
            findCoordinates(source, covariance);
            covariance.draw();
        });
        run(metropolis(warmingUp));
    }

    /** One sweep of a pilot, which holds the terms' parameters and moves the scalars of the learnt covariances. */
    Map<Integer, LearntCovariance.Scalars> tune() {
        Map<Integer, LearntCovariance.Scalars> scalars = new TreeMap<>();
        learnt.forEach((source, covariance) -> {
            findCoordinates(source, covariance);
            scalars.put(source, covariance.tune());
        });
        run(states.hold());
        return scalars;
    }

    private void findCoordinates(int source, LearntCovariance covariance) {
        if (source == terms) {
            Objects.requireNonNull(learntError).findCoordinates();
        } else {
            Batch levels = functions().get(source);
            workspace.product(levels, covariance.centre().whitening(), covariance.coordinates());
            Batch directions = covariance.centre().colouring().rowRange(0, covariance.measured());
            likelihood.measureLevels(source, directions).ifPresent(evidence -> {
                likelihood.addToResiduals(1, source, levels);
                workspace.product(1, covariance.interweave(evidence), directions, 1, levels);
                likelihood.addToResiduals(-1, source, levels);
            });
        }
    }

    /** The rule by which a chain sets parameters. Its proposals adapt during warm-up. */
    Update metropolis(boolean warmingUp) {
        return (source, density) -> {
            if (states.stationary(source).size() == 0) {
                states.checkLater(density.ask(states.stationary(source)));
                return states.stationary(source);
            }
            if (leaps.get(source) && normals.random().uniform() < LEAPS) {
                moves.get(source).updateWithLeap(density, warmingUp);
            } else {
                moves.get(source).update(density, warmingUp);
            }
            return moves.get(source).current();
        };
    }

    /** A sweep that sets each source's parameters by the given rule. */
    void run(Update update) {
        if (integratesLevels && finest >= 0 && learnt.isEmpty()) {
            updateErrorAndLevels(update);
        } else {
            updateError(update);
        }
        for (int term = 0; term < terms; term++) {
            updateTerm(term, update);
        }
        updateNested(update);
        trade();
        states.requireDensities();
        likelihood.drawUnobservedErrors();
    }

    /** Updates the error's parameters given the residuals. Equation 11 of docs/methods/anova.md. */
    void updateError(Update update) {
        if (learntError == null) {
            likelihood.prepareError();
            states.setStationary(terms, update.apply(terms, this::errorDensity));
        } else {
            learntError.use();
        }
        likelihood.prepareTerms();
    }

    private DoubleSupplier errorDensity(Covariance error) {
        double logPrior = error.logPrior();
        DoubleSupplier logLikelihood = likelihood.ofError(error);
        return () -> logPrior + logLikelihood.getAsDouble();
    }

    /**
     * Updates them with the finest random term integrated out, and then draws that. Given its levels, the error cannot
     * give up what they should hold, nor take it back. Equation 11 of docs/methods/anova.md.
     */
    void updateErrorAndLevels(Update update) {
        Batch levels = states.functions().get(finest);
        likelihood.addToResiduals(1, finest, levels);
        likelihood.prepareError();
        states.build(finest);
        states.setStationary(terms, update.apply(terms, error -> {
            DoubleSupplier without = errorDensity(error);
            likelihood.prepareTerms();
            DoubleSupplier gain = states.logGain(likelihood.gatherEvidence(finest));
            return () -> Double.isFinite(without.getAsDouble())
                    ? without.getAsDouble() + gain.getAsDouble()
                    : Double.NEGATIVE_INFINITY;
        }));
        states.draw(levels);
        likelihood.addToResiduals(-1, finest, levels);
    }

    /** Makes every sweep update the error so. On a grid that repays its cost only far from the mode. */
    void integrateLevels() {
        integratesLevels = true;
    }

    /**
     * Makes a term take its mean in place of a draw. The error of a draw from moments would pass for noise, and for
     * another amount of it in each sweep.
     */
    void steady(int term) {
        steady.set(term);
    }

    /** Updates a term's parameters and then its functions. Equations 13 and 14 of docs/methods/anova.md. */
    void updateTerm(int term, Update update) {
        Batch functions = states.functions().get(term);
        likelihood.addToResiduals(1, term, functions);
        normals.silence(isClimbing || steady.get(term));
        states.update(term, likelihood.gatherEvidence(term), update, functions);
        normals.silence(isClimbing);
        likelihood.addToResiduals(-1, term, functions);
    }

    /** Updates each term again inside every random term that it is nested in. */
    void updateNested(Update update) {
        nestings.run(update);
    }

    /** Lets functions trade with the terms that can stand in for them. */
    void trade() {
        normals.silence(isClimbing || !steady.isEmpty());
        trades.run();
        normals.silence(isClimbing);
    }

    /**
     * Sets one source's parameters. It evaluates their log density last at the point that it chose, and returns that.
     */
    interface Update {
        Covariance apply(int source, CovarianceDensity logDensity);
    }

    /**
     * Moves the parameters and every function far from where they are. A few sweeps then undo that in the directions
     * that mix fast, which would only upset the parameters, and leave it in the slow ones, for R-hat to see.
     * Equation 35 of docs/methods/anova.md.
     */
    void disperse() {
        for (int source = 0; source <= terms && learnt.isEmpty(); source++) {
            moves.get(source).disperse();
            states.setStationary(source, moves.get(source).current());
        }
        for (int term = 0; term < terms; term++) {
            Batch functions = states.functions().get(term);
            try (Batch white = workspace.matrix(functions.rows(), functions.columns());
                    Batch draw = workspace.matrix(functions.rows(), functions.columns())) {
                normals.fill(white);
                workspace.product(white, states.factor(term).upper(), draw);
                double multiple = Math.min(1, Math.sqrt((double) draw.size() / workspace.squaredNorm(draw)));
                workspace.add(multiple, draw, functions);
                likelihood.addToResiduals(-multiple, term, draw);
            }
        }
        redrawUnobserved();
        for (int i = 0; i < SETTLING_SWEEPS; i++) {
            run(states.hold());
        }
    }

    /** Sets the functions of a sweep that has none yet. */
    void startFrom(List<double[]> values) {
        for (int term = 0; term < terms; term++) {
            workspace.upload(values.get(term), states.functions().get(term));
            likelihood.addToResiduals(-1, term, states.functions().get(term));
        }
        redrawUnobserved();
    }

    private void redrawUnobserved() {
        updateError(states.hold());
        likelihood.drawUnobservedErrors();
    }

    /** Sweeps that take means in place of draws, and so climb to the posterior mean under the present parameters. */
    void climb(int sweeps) {
        isClimbing = true;
        normals.silence(true);
        for (int i = 0; i < sweeps; i++) {
            run(states.hold());
        }
        isClimbing = false;
        normals.silence(false);
    }

    /** A source's stationary covariance. */
    Covariance stationary(int source) {
        return states.stationary(source);
    }

    /** Moves it to a point, as a check of the sweep from a known state must. */
    void place(int source, double[] point) {
        moves.get(source).place(point);
        states.setStationary(source, states.stationary(source).at(point));
    }

    TermStates states() {
        return states;
    }

    /** Each term's free functions at the knots. */
    List<Batch> functions() {
        return states.functions();
    }

    ResidualLikelihood likelihood() {
        return likelihood;
    }

    void transfer(Snapshot snapshot) {
        functions().forEach(batch -> snapshot.batch(workspace, batch));
        likelihood.transfer(snapshot);
        for (int source = 0; source <= terms && learnt.isEmpty(); source++) {
            moves.get(source).transfer(snapshot);
            states.setStationary(source, moves.get(source).current());
        }
        if (!learnt.isEmpty()) {
            learnt.values().forEach(covariance -> covariance.transfer(snapshot));
            updateError(states.hold());
        }
    }
}
