package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** One chain's functions and parameters, with the room in which one term's covariance at a time is built. */
final class TermStates {
    private final Workspace workspace;
    private final List<SourceCovariance> covariances;

    /** F, for each term: its free functions at the knots, q x p. */
    private final List<Batch> functions;

    /** ξ, for each term and then the error, as last set. */
    private final double[][] points;

    /** K less {@link #shift}·I, p x p, upper triangle. */
    private final Batch covariance;

    /** The second Matérn component of K, or its Cholesky factor, p x p. */
    private final Batch spare;

    private double shift;

    /** The evidence that {@link #logGain} last weighed. */
    private @Nullable Evidence weighed;

    /** Starts with all functions zero. */
    TermStates(Workspace workspace, PreparedModel model, List<PosteriorMode> modes) {
        this.workspace = workspace;
        covariances = new ArrayList<>(model.sources());
        int size = model.covariances().size();
        functions = model.design().terms().stream()
                .map(term -> workspace.matrix(term.size(), size))
                .toList();
        points = modes.stream().map(PosteriorMode::point).toArray(double[][]::new);
        covariance = workspace.matrix(size, size);
        spare = workspace.matrix(size, size);
    }

    List<Batch> functions() {
        return functions;
    }

    double[] point(int source) {
        return points[source];
    }

    void setPoint(int source, double[] point) {
        points[source] = point;
    }

    SourceCovariance covariance(int source) {
        return covariances.get(source);
    }

    /** Gives a term another form of covariance, as the search for the prior does. */
    void setCovariance(int term, SourceCovariance other) {
        covariances.set(term, other);
    }

    /** The rule that leaves every parameter as it is. */
    Sweep.Update hold() {
        return (source, density) -> {
            density.ask(points[source]);
            return points[source];
        };
    }

    /**
     * Sets a term's parameters with its functions integrated out, and then draws those into the given batch.
     * Equation 14 of docs/methods/anova.md.
     */
    void update(int term, Evidence evidence, Sweep.Update update, Batch out) {
        points[term] = update.apply(term, point -> {
            SourceCovariance own = covariances.get(term);
            shift = own.build(workspace, point, covariance, spare);
            double logPrior = own.shared().prior().logDensity(point);
            DoubleSupplier logLikelihood = evidence.logLikelihood(covariance, shift);
            return () -> logPrior + logLikelihood.getAsDouble();
        });
        evidence.drawFunctions(covariance, shift, out);
    }

    /** Builds a term's K, for the two methods below. */
    void build(int term) {
        shift = covariances.get(term).build(workspace, points[term], covariance, spare);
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
