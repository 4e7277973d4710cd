package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** One chain's functions and parameters, with the room in which one term's covariance at a time is built. */
final class TermStates {
    private final Workspace workspace;
    private final List<SourceCovariance> covariances;

    /** The covariances that are learnt, by source. If there are any, all stationary ones are held. */
    private final Map<Integer, LearntCovariance> learnt;

    /** F, for each term: its free functions at the knots, q x p. */
    private final List<Batch> functions;

    /** The stationary covariance of each term and then of the error, as last set. */
    private final Covariance[] stationary;

    /** K less {@link #shift}·I, p x p, upper triangle. */
    private final Batch covariance;

    /** The second Matérn component of K, or its Cholesky factor, p x p. */
    private final Batch spare;

    /** The log densities that decide nothing, and so are read when others have been. */
    private final List<DoubleSupplier> unread = new ArrayList<>();

    private double shift;

    /** The evidence that {@link #logGain} last weighed. */
    private @Nullable Evidence weighed;

    /** Starts with all functions zero. */
    TermStates(
            Workspace workspace,
            PreparedModel model,
            List<CovarianceEstimate> modes,
            Map<Integer, LearntCovariance> learnt) {
        this.learnt = learnt;
        this.workspace = workspace;
        covariances = new ArrayList<>(model.sources());
        int size = model.covariances().size();
        functions = model.design().terms().stream()
                .map(term -> workspace.matrix(term.size(), size))
                .toList();
        stationary = modes.stream().map(CovarianceEstimate::mode).toArray(Covariance[]::new);
        covariance = workspace.matrix(size, size);
        spare = workspace.matrix(size, size);
    }

    List<Batch> functions() {
        return functions;
    }

    Covariance stationary(int source) {
        return stationary[source];
    }

    void setStationary(int source, Covariance other) {
        stationary[source] = other;
    }

    SourceCovariance covariance(int source) {
        return covariances.get(source);
    }

    /** Gives a term another form of covariance, as the search for the prior does. */
    void setCovariance(int term, SourceCovariance other) {
        covariances.set(term, other);
    }

    /** Notes a log density that is asked for only because that factors a matrix. */
    void checkLater(DoubleSupplier logDensity) {
        unread.add(logDensity);
    }

    void requireDensities() {
        Evidence.requireFinite(unread);
        unread.clear();
    }

    /** The rule that leaves every parameter as it is. */
    Sweep.Update hold() {
        return (source, density) -> {
            density.ask(stationary[source]);
            return stationary[source];
        };
    }

    /**
     * Sets a term's parameters with its functions integrated out, and then draws those into the given batch.
     * Equation 14 of docs/methods/anova.md.
     */
    void update(int term, Evidence evidence, Sweep.Update update, Batch out) {
        if (!learnt.isEmpty()) {
            build(term);
            unread.add(evidence.logLikelihood(covariance, shift));
            evidence.drawFunctions(covariance, shift, out);
            return;
        }
        stationary[term] = update.apply(term, tried -> {
            SourceCovariance own = covariances.get(term);
            shift = own.build(workspace, tried, covariance, spare);
            double logPrior = tried.logPrior();
            DoubleSupplier logLikelihood = evidence.logLikelihood(covariance, shift);
            return () -> logPrior + logLikelihood.getAsDouble();
        });
        evidence.drawFunctions(covariance, shift, out);
    }

    /** Builds a term's K, for the two methods below. */
    void build(int term) {
        LearntCovariance own = learnt.get(term);
        if (own == null) {
            shift = covariances.get(term).build(workspace, stationary[term], covariance, spare);
        } else {
            own.build(covariance, spare);
            shift = 0;
        }
    }

    /** The log likelihood with that term integrated out, less that without the term. */
    DoubleSupplier logGain(Evidence evidence) {
        weighed = evidence;
        DoubleSupplier without = evidence.logLikelihoodOfZero();
        DoubleSupplier with = evidence.logLikelihood(covariance, shift);
        return () -> with.getAsDouble() - without.getAsDouble();
    }

    /** Draws its functions from the evidence that was weighed last. */
    void draw(Batch out) {
        Objects.requireNonNull(weighed).drawFunctions(covariance, shift, out);
    }

    /** The Cholesky factor of a term's K, which the next use of this object overwrites. */
    Batch factor(int term) {
        build(term);
        workspace.factor(covariance, shift, spare);
        return spare;
    }
}
