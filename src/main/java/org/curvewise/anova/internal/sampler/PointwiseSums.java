package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * The sums that regress rows which share a covariance N on functions whose weights X change from point to point. Their
 * variances are entrywise products with XᵀX, which take no pass over the rows. Equations 44 and 45 of
 * docs/methods/anova.md.
 *
 * <p>The rows fall into groups, each with a regression of its own. Shapes are for n rows of p points, and s slots.
 */
final class PointwiseSums {
    private final int points;

    /** X, with the slots side by side, n x sp. */
    private final Batch weights;

    /** XᵀX, sp x sp for each group. */
    private final Batch grams;

    /** The points, once for each slot. */
    private final Indices tiles;

    /** The rows of each group, and a one for each of those. */
    private final Indices members;

    private final Batch ones;

    /** I, p x p. */
    private final Batch identity;

    PointwiseSums(Workspace workspace, PointWeights given, int rows, int points) {
        this.points = points;
        int width = given.slots() * points;
        double[] entries = new double[Math.multiplyExact(rows, width)];
        Arrays.setAll(entries, at -> given.field().at(at / width, at % width / points, at % points, at % points));
        weights = workspace.matrix(rows, width, entries);
        TermWeights.Levels groups = given.groups(rows);
        members = LevelMeans.padded(workspace, groups.members());
        ones = workspace.constant(groups.size(), members.length(), 1);
        grams = workspace.allocate(groups.size(), width, width);
        try (Batch own = workspace.allocate(groups.size(), members.length(), width)) {
            workspace.gather(weights, members, null, own);
            workspace.product(own.t(), own, grams);
        }
        tiles = workspace.indices(
                1, IntStream.range(0, width).map(j -> j % points).toArray());
        identity = workspace.identity(points);
    }

    /** A regression with room for these sums. */
    JointRegression regression(Workspace workspace) {
        return new JointRegression(workspace, grams.count(), tiles.length() / points, points);
    }

    /** A, the information of a regression at each point with errors of variance one, as a new batch. */
    Batch unweightedGrams(Workspace workspace) {
        Batch out = workspace.allocate(grams.count(), grams.rows(), grams.rows());
        tile(workspace, identity, out);
        return out;
    }

    /** out = XᵀX∘M, with M repeated for each pair of slots. */
    private void tile(Workspace workspace, Batch matrix, Batch out) {
        workspace.gather(matrix, tiles, tiles, out);
        workspace.multiplyEntries(1, out, grams, 0, out);
    }

    /** One chain's scratch. */
    final class Adder {
        private final Workspace workspace;

        /** N, or Λ = N⁻¹, p x p. */
        private final Batch precision;

        /** The rows times Λ, n x p; and that for each slot, times its weights, n x sp. */
        private final Batch solved;

        private final Batch weighted;

        Adder(Workspace workspace) {
            this.workspace = workspace;
            precision = workspace.matrix(points, points);
            solved = workspace.matrix(weights.rows(), points);
            weighted = workspace.matrix(weights.rows(), weights.columns());
        }

        /** Sets each group's information G and score h, given the Cholesky factor of N. */
        void sum(Batch rows, Batch factor, Batch information, Batch score) {
            workspace.copy(identity, precision);
            workspace.solveFactored(precision, factor);
            tile(workspace, precision, information);
            workspace.copy(rows, solved);
            workspace.solveFactored(solved, factor);
            sumWeighted(solved, score);
        }

        /** Sets the covariance B of each group's unweighted sums, and those sums m. */
        void sumMoments(Batch rows, Batch factor, Batch covariance, Batch moments) {
            workspace.product(factor.upper().t(), factor.upper(), precision);
            tile(workspace, precision, covariance);
            sumWeighted(rows, moments);
        }

        private void sumWeighted(Batch rows, Batch out) {
            workspace.gather(rows, null, tiles, weighted);
            workspace.multiplyEntries(1, weighted, weights, 0, weighted);
            workspace.sumSelected(ones, weighted, members, out.stacked());
        }
    }
}
