package org.curvewise.covreg;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/** Each series' regression on the signals, which gives its noise and its row of Θ. */
final class Regression {
    private final Workspace workspace;
    private final Normals normals;
    private final Design design;
    private final Prior prior;
    private final Batch outer;
    private final Batch spare;
    private final Batch systems;
    private final Batch gram;
    private final Batch pulls;
    private final Batch products;
    private final Batch entries;
    private final Batch row;
    private final Batch manyOnes;
    private final Batch fewOnes;
    private final Batch solved;
    private final Batch drawn;
    private final ContinuousSampler[] gammas;

    Regression(Workspace workspace, Normals normals, Design design, Prior prior) {
        this.workspace = workspace;
        this.normals = normals;
        this.design = design;
        this.prior = prior;
        int order = design.shape.dictionary();
        int square = order * order;
        int series = design.shape.series();
        outer = workspace.matrix(square, design.rows);
        spare = workspace.matrix(square, design.rows);
        systems = workspace.matrix(square + order, series);
        gram = systems.rowRange(0, square);
        pulls = systems.rowRange(square, order);
        products = workspace.matrix(square, series);
        entries = workspace.matrix(order, series);
        row = workspace.matrix(1, series);
        manyOnes = workspace.constant(1, square, 1);
        fewOnes = workspace.constant(1, order, 1);
        solved = workspace.matrix(square + order + 1, series);
        drawn = solved.rowRange(square, order);
        gammas = Arrays.stream(design.counts)
                .mapToObj(count -> normals.random().gamma(prior.noiseShape() + count / 2))
                .toArray(ContinuousSampler[]::new);
    }

    /** Gathers the sums that the two draws below need. */
    void observe(Batch signals) {
        design.outer(workspace, signals, outer, spare);
        workspace.product(outer, design.seenByRow, gram);
        workspace.product(signals, design.valuesByRow, pulls);
    }

    /** Draws the noise precisions, given the likelihood's Θ. */
    void drawNoise(Likelihood likelihood, double[] precisions) {
        workspace.multiplyEntries(1, gram, likelihood.outer(), 0, products);
        workspace.product(manyOnes, products, row);
        workspace.multiplyEntries(1, pulls, likelihood.dictionary(), 0, entries);
        workspace.product(-2, fewOnes, entries, 1, row);
        workspace.download(row, precisions);
        for (int j = 0; j < precisions.length; j++) {
            precisions[j] =
                    gammas[j].sample() / (prior.noiseRate() + Math.max(0, design.squares[j] + precisions[j]) / 2);
        }
    }

    /** Draws Θ, and spoils the sums. */
    void drawLoadings(double[] noisePrecisions, Dictionary dictionary) {
        workspace.upload(noisePrecisions, row);
        workspace.multiplyEntries(1, systems, row, 0, systems);
        workspace.upload(dictionary.precisions, entries);
        workspace.product(1, design.diagonal, entries, 1, gram);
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
