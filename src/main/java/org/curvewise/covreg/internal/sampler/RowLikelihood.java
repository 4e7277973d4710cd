package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * One chain's likelihood, with the factors η and the missing values integrated out.
 *
 * <p>Row i enters only through G = ΘᵀDΘ and h = ΘᵀDy, where D holds the noise precisions of its observed series. They
 * say that G⁻¹h is the signal ξη plus an error of covariance G⁻¹. No matrix of the order of the series is needed.
 */
final class RowLikelihood {
    /** Added to G, which is singular when few series are observed. It is a prior SD of 10,000 on each signal. */
    private static final double RIDGE = 1e-8;

    /** r, the standardised values less any mean of their own, with 0 where unobserved, p x n. */
    final Batch values;

    /** Σᵢ rᵢⱼ², the sum of each series' squares. */
    final double[] squares;

    /** Θᵀ as last set, L x p. */
    final Batch dictionary;

    /** θⱼθⱼᵀ for each series' row θⱼ of Θ, one in each column, L² x p. */
    final Batch outer;

    /** Gᵢ and then hᵢ, with a column for each row of the data, (L² + L) x n. */
    final Batch systems;

    /** Gᵢ⁻¹, then mᵢ = Gᵢ⁻¹hᵢ, then (hᵢᵀmᵢ − log det Gᵢ)/2, in each column, (L² + L + 1) x n. */
    final Batch evidence;

    /** The values of ξ and ψ at each row, factor by factor, k(L + 1) x n. */
    final Batch functions;

    /** The derivative of each row's log likelihood ℓᵢ by each of those values, k(L + 1) x n. A view of the scores. */
    private final Batch slopes;

    private final Workspace workspace;
    private final DataMatrices matrices;
    private final ObservedSums overSeries;
    private final int order;

    /** σⱼ⁻², the noise precisions, 1 x p. */
    final Batch precisions;

    /** σⱼ⁻²θⱼθⱼᵀ in each column, L² x p. */
    private final Batch weightedOuter;

    /** σⱼ⁻²θⱼ in each column, L x p. */
    private final Batch weighted;

    /** Gᵢ in each column, L² x n. A view of the systems. */
    private final Batch gram;

    /** hᵢ in each column, L x n. A view of the systems. */
    private final Batch projections;

    /** The ridge times the identity of order L, as one column, L² x 1. */
    private final Batch ridge;

    /** Ones, n x 1, which add up over the rows. */
    private final Batch ones;

    /** Zeros, L x n: the noise that makes a solve give mᵢ itself and not a draw around it. */
    private final Batch zeros;

    /** The slopes and then the terms, (k(L + 1) + 1) x n. */
    private final Batch scores;

    /** ℓᵢ without the part that depends on the noise alone, 1 x n. A view of the scores. */
    private final Batch terms;

    /** The sum of the terms, 1 x 1. */
    private final Batch total;

    private double constant;

    RowLikelihood(Workspace workspace, DataMatrices matrices) {
        this.workspace = workspace;
        this.matrices = matrices;
        ParameterLayout layout = matrices.layout;
        order = layout.dictionary();
        int square = order * order;
        dictionary = workspace.matrix(order, layout.series());
        precisions = workspace.matrix(1, layout.series());
        outer = workspace.matrix(square, layout.series());
        weightedOuter = workspace.matrix(square, layout.series());
        weighted = workspace.matrix(order, layout.series());
        systems = workspace.matrix(square + order, matrices.rows);
        overSeries = new ObservedSums(workspace, matrices.ofRows, square);
        gram = systems.rowRange(0, square);
        projections = systems.rowRange(square, order);
        ridge = workspace.matrix(
                square,
                1,
                IntStream.range(0, square)
                        .mapToDouble(i -> i % (order + 1) == 0 ? RIDGE : 0)
                        .toArray());
        zeros = workspace.matrix(order, matrices.rows);
        evidence = workspace.matrix(square + order + 1, matrices.rows);
        functions = workspace.matrix(layout.functions(), matrices.rows);
        scores = workspace.matrix(layout.functions() + 1, matrices.rows);
        slopes = scores.rowRange(0, layout.functions());
        terms = scores.rowRange(layout.functions(), 1);
        ones = workspace.constant(1, matrices.rows, 1).t();
        total = workspace.matrix(1, 1);
        values = workspace.matrix(layout.series(), matrices.rows);
        squares = new double[layout.series()];
        workspace.copy(matrices.values, values);
        workspace.squaredNorms(values.regroup(1), squares);
    }

    /** Works out the squares, once the values have changed. */
    void sumSquares() {
        workspace.squaredNorms(values.regroup(1), squares);
    }

    /** Sets Θ. The noise must be set after it. */
    void setDictionary(double[] loadings) {
        workspace.upload(loadings, dictionary);
        DataMatrices.outer(workspace, dictionary, outer);
    }

    /** Sets Θ and the systems from values on the backend. {@link #value} is then unknown until the noise is set. */
    void setSystems(Batch loadings, Batch noisePrecisions) {
        workspace.copy(loadings, dictionary);
        DataMatrices.outer(workspace, dictionary, outer);
        workspace.copy(noisePrecisions, precisions);
        formSystems();
        constant = Double.NaN;
    }

    /** Sets the precision of each series' noise, and works out what each row says about its signal. */
    void setNoise(double[] noisePrecisions) {
        setSystems(noisePrecisions);
        workspace.solveColumns(systems, zeros, evidence);
    }

    /** Does so only as far as G and h. Equation 14 of docs/methods/covreg.md. */
    void setSystems(double[] noisePrecisions) {
        workspace.upload(noisePrecisions, precisions);
        formSystems();
        constant = ofNoise(noisePrecisions);
    }

    private void formSystems() {
        workspace.multiplyEntries(1, outer, precisions, 0, weightedOuter);
        workspace.multiplyEntries(1, dictionary, precisions, 0, weighted);
        overSeries.sum(weightedOuter, gram);
        workspace.add(1, ridge, gram);
        workspace.product(weighted, values, projections);
    }

    /** The part of the log likelihood that depends on the noise alone. */
    double ofNoise(double[] noisePrecisions) {
        double sum = 0;
        for (int j = 0; j < noisePrecisions.length; j++) {
            sum += (matrices.counts[j] * Math.log(noisePrecisions[j]) - squares[j] * noisePrecisions[j]) / 2;
        }
        return sum;
    }

    /** Sets the weights of ξ and ψ. Equation 5 of docs/methods/covreg.md. */
    void setWeights(Batch weights) {
        workspace.product(weights, matrices.basisByFunction, functions);
    }

    /**
     * Works out the log likelihood of the model and its gradient, for the two methods below. Equation 2 of
     * docs/methods/covreg.md.
     */
    void score() {
        workspace.scoreColumns(order, functions, evidence, scores);
    }

    /** The log likelihood, up to a constant. Equation 15 of docs/methods/covreg.md. */
    double value() {
        return valueLater().getAsDouble();
    }

    /** Asks for {@link #value}. */
    DoubleSupplier valueLater() {
        DoubleSupplier sum = total(terms);
        double rest = constant;
        return () -> sum.getAsDouble() + rest;
    }

    /** Asks for the sum of some terms of the rows. */
    DoubleSupplier total(Batch rowTerms) {
        double[] fetched = new double[1];
        workspace.product(rowTerms, ones, total);
        workspace.downloadLater(total, fetched);
        return () -> {
            workspace.collect();
            return fetched[0];
        };
    }

    /** Each row's ℓᵢ, under the noise that was last set. */
    double[] byRow(double[] noisePrecisions) {
        try (Batch logs = workspace.matrix(
                        1,
                        squares.length,
                        Arrays.stream(noisePrecisions).map(Math::log).toArray());
                Batch squared = workspace.matrix(squares.length, matrices.rows);
                Batch sums = workspace.matrix(1, matrices.rows)) {
            workspace.copy(terms, sums);
            workspace.product(0.5, logs, matrices.observed, 1, sums);
            workspace.multiplyEntries(1, values, values, 0, squared);
            workspace.product(-0.5, precisions, squared, 1, sums);
            return workspace.download(sums);
        }
    }

    /** Writes its gradient with respect to the weights. Equation 16 of docs/methods/covreg.md. */
    void gradient(Batch out) {
        workspace.product(slopes, matrices.basis, out);
    }
}
