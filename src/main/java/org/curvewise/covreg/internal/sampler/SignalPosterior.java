package org.curvewise.covreg.internal.sampler;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * What each row's signal is known to be, given the processes and the row itself. With the signals integrated out like
 * this, Θ, the noise and the mean can move without being held back by a draw of them. Equation 30 of
 * docs/methods/covreg.md.
 */
final class SignalPosterior {
    /** Added to ξξᵀ, which is singular if there are fewer factors than dictionary columns. */
    private static final double RIDGE = 1e-7;

    /** Pᵢ⁻¹ in each column, L² x n. A view of what is solved. */
    final Batch covariances;

    /** The posterior mean of sᵢ in each column, L x n. A view of what is solved. */
    final Batch means;

    /** Both of those, (L² + L) x n. While the prior is built, it is scratch. */
    final Batch moments;

    private final Workspace workspace;
    private final RowLikelihood likelihood;
    private final List<Batch> factors;

    /** The two rows of a factor whose product is each entry of ξξᵀ, and then of ξψ. */
    private final Indices first;

    private final Indices second;

    /** Ωᵢ and ξᵢψᵢ, or Pᵢ and its right-hand side, in each column, (L² + L) x n. */
    private final Batch systems;

    /** Ωᵢ⁻¹, then Ωᵢ⁻¹ξᵢψᵢ, then a number that is not used, in each column, (L² + L + 1) x n. */
    private final Batch prior;

    /** The covariances, the means, and each row's log likelihood less what is constant, (L² + L + 1) x n. */
    private final Batch solved;

    /** The first L² + L rows of the prior. While that is built, they are scratch. */
    private final Batch priorSystems;

    /** The last row of what is solved, 1 x n. */
    private final Batch terms;

    /** 1/n, n x 1. */
    private final Batch averaging;

    /** The average of Ωᵢ and of ξᵢψᵢ, (L² + L) x 1. */
    private final Batch average;

    /** The ridge on the diagonal of Ω, as one column, (L² + L) x 1. */
    private final Batch ridge;

    /** Zeros, L x n. */
    private final Batch zeros;

    SignalPosterior(Workspace workspace, DataMatrices matrices, RowLikelihood likelihood) {
        this.workspace = workspace;
        this.likelihood = likelihood;
        int order = matrices.layout.dictionary();
        int square = order * order;
        factors = IntStream.range(0, matrices.layout.factors())
                .mapToObj(h -> likelihood.functions.rowRange(h * (order + 1), order + 1))
                .toList();
        first = workspace.indices(
                1, IntStream.range(0, square + order).map(i -> i % order).toArray());
        second = workspace.indices(
                1, IntStream.range(0, square + order).map(i -> i / order).toArray());
        systems = workspace.matrix(square + order, matrices.rows);
        prior = workspace.matrix(square + order + 1, matrices.rows);
        solved = workspace.matrix(square + order + 1, matrices.rows);
        priorSystems = prior.rowRange(0, square + order);
        moments = solved.rowRange(0, square + order);
        covariances = solved.rowRange(0, square);
        means = solved.rowRange(square, order);
        terms = solved.rowRange(square + order, 1);
        averaging = workspace.constant(matrices.rows, 1, 1.0 / matrices.rows);
        average = workspace.matrix(square + order, 1);
        ridge = DataMatrices.table(
                workspace, square + order, 1, (i, none) -> i < square && i % (order + 1) == 0 ? RIDGE : 0);
        zeros = workspace.matrix(order, matrices.rows);
    }

    /** Takes the signals' prior from the likelihood's functions. */
    void setPrior() {
        workspace.copy(ridge, systems);
        for (Batch factor : factors) {
            workspace.gather(factor, first, null, priorSystems);
            workspace.gather(factor, second, null, moments);
            workspace.multiplyEntries(1, priorSystems, moments, 1, systems);
        }
        workspace.product(systems, averaging, average);
        workspace.solveColumns(systems, zeros, prior);
    }

    /** Adds what the likelihood's systems say. */
    void update() {
        workspace.combine(1, priorSystems, 1, likelihood.systems, systems);
        workspace.solveColumns(systems, zeros, solved);
    }

    /** The log likelihood, up to what depends on the processes alone. */
    double logLikelihood() {
        return likelihood.total(terms);
    }

    /** The average of Ωᵢ over the rows, row by row, and then that of ξᵢψᵢ. */
    double[] averagePrior() {
        return workspace.download(average);
    }
}
