package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/** Each series' regression on the signals, which gives its noise and its row of Θ. */
final class SeriesRegressions {
    private final Workspace workspace;
    private final Normals normals;
    private final CovregPrior prior;
    private final ObservedSums overRows;

    /** sᵢsᵢᵀ for each row's signal, one in each column, L² x n. */
    private final Batch outer;

    /** Sⱼ and then tⱼ, with a column for each series, (L² + L) x p. */
    private final Batch systems;

    /** Sⱼ = Σᵢ oᵢⱼsᵢsᵢᵀ in each column, L² x p. A view of the systems. */
    private final Batch gram;

    /** tⱼ = Σᵢ oᵢⱼyᵢⱼsᵢ in each column, L x p. A view of the systems. */
    private final Batch projections;

    /** The terms of θⱼᵀSⱼθⱼ in each column, L² x p. */
    private final Batch products;

    /** Scratch, L x p: the terms of θⱼᵀtⱼ, then the prior precisions φτ, then standard normals. */
    private final Batch entries;

    /** Scratch, 1 x p: θⱼᵀSⱼθⱼ − 2θⱼᵀtⱼ, and then the noise precisions. */
    private final Batch row;

    /** Ones, 1 x L², which add up a column of the products. */
    private final Batch manyOnes;

    /** Ones, 1 x L, which add up a column of the entries. */
    private final Batch fewOnes;

    /** The zeros and ones that spread L numbers onto the diagonal of a matrix of that order, L² x L. */
    private final Batch diagonal;

    /** Pⱼ⁻¹, then the drawn θⱼ, then a number that is not used, in each column, (L² + L + 1) x p. */
    private final Batch solved;

    /** The drawn Θᵀ, L x p. A view of what is solved. */
    private final Batch drawn;

    private final ContinuousSampler[] gammas;
    private final double[] misfits;

    SeriesRegressions(Workspace workspace, Normals normals, DataMatrices matrices, CovregPrior prior) {
        this.workspace = workspace;
        this.normals = normals;
        this.prior = prior;
        int order = matrices.layout.dictionary();
        int square = order * order;
        int series = matrices.layout.series();
        outer = workspace.matrix(square, matrices.rows);
        systems = workspace.matrix(square + order, series);
        overRows = new ObservedSums(workspace, matrices.ofSeries, square);
        gram = systems.rowRange(0, square);
        projections = systems.rowRange(square, order);
        products = workspace.matrix(square, series);
        entries = workspace.matrix(order, series);
        row = workspace.matrix(1, series);
        manyOnes = workspace.constant(1, square, 1);
        fewOnes = workspace.constant(1, order, 1);
        diagonal = DataMatrices.table(workspace, square, order, (entry, l) -> entry == l * (order + 1) ? 1 : 0);
        solved = workspace.matrix(square + order + 1, series);
        drawn = solved.rowRange(square, order);
        misfits = new double[series];
        gammas = Arrays.stream(matrices.counts)
                .mapToObj(count -> normals.random().gamma(prior.noiseShape() + count / 2))
                .toArray(ContinuousSampler[]::new);
    }

    /** Gathers the sums that the two draws below need. Equation 22 of docs/methods/covreg.md. */
    void observe(Batch signals, RowLikelihood likelihood) {
        DataMatrices.outer(workspace, signals, outer);
        overRows.sum(outer, gram);
        workspace.product(signals, likelihood.values.t(), projections);
    }

    /** Draws the noise precisions, given the likelihood's Θ. Equation 23 of docs/methods/covreg.md. */
    void drawNoise(RowLikelihood likelihood, double[] precisions) {
        workspace.multiplyEntries(1, gram, likelihood.outer, 0, products);
        workspace.product(manyOnes, products, row);
        workspace.multiplyEntries(1, projections, likelihood.dictionary, 0, entries);
        workspace.product(-2, fewOnes, entries, 1, row);
        workspace.download(row, misfits);
        for (int j = 0; j < precisions.length; j++) {
            precisions[j] = gammas[j].sample()
                    / (prior.drawNoiseRate(precisions[j], normals.random())
                            + Math.max(0, likelihood.squares[j] + misfits[j]) / 2);
        }
    }

    /** Draws Θ, and overwrites the sums. Equation 24 of docs/methods/covreg.md. */
    void drawLoadings(double[] noisePrecisions, Dictionary dictionary) {
        workspace.upload(noisePrecisions, row);
        workspace.multiplyEntries(1, systems, row, 0, systems);
        workspace.upload(dictionary.precisions, entries);
        workspace.product(1, diagonal, entries, 1, gram);
        normals.fill(entries);
        workspace.solveColumns(systems, entries, solved);
        workspace.download(drawn, dictionary.loadings);
        for (double loading : dictionary.loadings) {
            if (!Double.isFinite(loading)) {
                throw new ArithmeticException("a matrix of the dictionary is not positive definite");
            }
        }
    }
}
