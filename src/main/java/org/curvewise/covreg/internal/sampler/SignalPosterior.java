package org.curvewise.covreg.internal.sampler;

import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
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

    /** Both of those, (L² + L) x n. */
    final Batch moments;

    private final Workspace workspace;
    private final RowLikelihood likelihood;
    private final List<Batch> factors;

    /** Ωᵢ and then the prior mean of sᵢ in each column, (L² + L) x n. */
    private final Batch priorMoments;

    /** Pᵢ and its right-hand side in each column, (L² + L) x n. */
    private final Batch systems;

    /** Ωᵢ⁻¹, then Ωᵢ⁻¹ξᵢψᵢ, then a number that is not used, in each column, (L² + L + 1) x n. */
    private final Batch prior;

    /** The covariances, the means, and each row's log likelihood less what is constant, (L² + L + 1) x n. */
    private final Batch solved;

    /** The first L² + L rows of the prior. */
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
        priorMoments = workspace.matrix(square + order, matrices.rows);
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
        int order = means.rows();
        workspace.copy(ridge, priorMoments);
        for (Batch factor : factors) {
            workspace.multiplyEntries(1, factor.rowRange(0, order), factor.regroup(1), 1, priorMoments.regroup(order));
        }
        workspace.product(priorMoments, averaging, average);
        workspace.solveColumns(priorMoments, zeros, prior);
    }

    /** Adds to the prior mean of each signal, until the prior is set again. */
    void shiftPrior(Batch shifts) {
        workspace.add(1, shifts, priorMoments.rowRange(covariances.rows(), means.rows()));
        workspace.solveColumns(priorMoments, zeros, prior);
    }

    /** Adds what the likelihood's systems say. */
    void update() {
        update(zeros);
    }

    /** Does so, and leaves draws in place of the means if it is given standard normals, L x n. */
    void update(Batch noise) {
        workspace.combine(1, priorSystems, 1, likelihood.systems, systems);
        workspace.solveColumns(systems, noise, solved);
    }

    /** Asks for the log likelihood, up to what depends on the processes alone or on the noise alone. */
    DoubleSupplier logLikelihood() {
        return likelihood.total(terms);
    }

    /** The average of Ωᵢ over the rows, row by row, and then that of ξᵢψᵢ. */
    double[] averagePrior() {
        return workspace.download(average);
    }
}
