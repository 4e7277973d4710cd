package org.curvewise.curves;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * The likelihood of a matrix Δ, k x k, by which each function's coordinates change by zᵢΔP. Here zᵢ holds its k
 * predictors, and P has k directions. Entries of Δ move one at a time. Equation 7 of docs/methods/curves.md.
 */
final class LoadingRegression {
    private final Workspace workspace;
    private final int order;

    /** The first and the second predictor of each pair. */
    private final Indices firsts;

    private final Indices seconds;

    /** I, k x k; the predictors as rows, k x n; and their products in pairs, and a factor of those, k² x n each. */
    private final Batch identity;

    private final Batch rows;
    private final Batch pairs;
    private final Batch partners;

    /** Σᵢ zᵢₐzᵢᵦHᵢ for each pair, r x r; that times Pᵀ, r x k; and P times that, k x k. */
    private final Batch sums;

    private final Batch halves;
    private final Batch blocks;

    /** Σᵢ zᵢᵀgᵢ and later ΔP, k x r; and that sum times Pᵀ and later Δ, k x k. */
    private final Batch wide;

    private final Batch narrow;

    private final double[] information;
    private final double[] pulls;
    private final double[] changes;

    LoadingRegression(Workspace workspace, int functions, int order, int rank) {
        this.workspace = workspace;
        this.order = order;
        int count = order * order;
        firsts = workspace.indices(
                1, IntStream.range(0, count).map(pair -> pair / order).toArray());
        seconds = workspace.indices(
                1, IntStream.range(0, count).map(pair -> pair % order).toArray());
        identity = workspace.identity(order);
        rows = workspace.matrix(order, functions);
        pairs = workspace.matrix(count, functions);
        partners = workspace.matrix(count, functions);
        sums = workspace.allocate(count, rank, rank);
        halves = workspace.allocate(count, rank, order);
        blocks = workspace.allocate(count, order, order);
        wide = workspace.matrix(order, rank);
        narrow = workspace.matrix(order, order);
        information = new double[(int) blocks.size()];
        pulls = new double[order * order];
        changes = new double[pulls.length];
    }

    /** Starts from Δ = 0, and collects the workspace's results. */
    void gather(RowEvidence evidence, Batch z, Batch p) {
        workspace.product(identity, z.t(), rows);
        workspace.gather(rows, firsts, null, pairs);
        workspace.gather(rows, seconds, null, partners);
        workspace.multiplyEntries(1, pairs, partners, 0, pairs);
        workspace.mix(pairs, evidence.information, 0, sums);
        workspace.product(sums.stacked(), p.t(), halves.stacked());
        workspace.product(p, halves, blocks);
        workspace.product(rows, evidence.scores, wide);
        workspace.product(wide, p.t(), narrow);
        workspace.downloadLater(blocks, information);
        workspace.download(narrow, pulls);
        Arrays.fill(changes, 0);
    }

    /** Minus the second derivative of the log likelihood in an entry. */
    double information(int a, int j) {
        return information[((a * order + a) * order + j) * order + j];
    }

    /** The first derivative. */
    double pull(int a, int j) {
        return pulls[a * order + j];
    }

    void move(int a, int j, double step) {
        changes[a * order + j] += step;
        for (int b = 0; b < order; b++) {
            for (int l = 0; l < order; l++) {
                pulls[b * order + l] -= step * information[((a * order + b) * order + j) * order + l];
            }
        }
    }

    /** out = zΔP. */
    void changes(Batch z, Batch p, Batch out) {
        workspace.upload(changes, narrow);
        workspace.product(narrow, p, wide);
        workspace.product(z, wide, out);
    }
}
