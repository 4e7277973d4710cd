package org.curvewise.anova.internal.sampler;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/**
 * The evidence on a term as one regression on all its functions at the knots. It serves a fixed term in curves with
 * points of their own, and any term whose weights change from point to point. The levels of a random one are a
 * batch of regressions on one function each.
 */
final class JointRegression {
    /** The moments' variances are inflated by this share, since those of knots without data are singular. */
    private static final double INFLATION = 1e-10;

    private final int count;
    private final int knots;

    /** The knots, once for each function. */
    private final Indices tiles;

    /** Each function's part of the row in which they lie side by side. */
    private final Indices cuts;

    /** 1 where two entries of that row belong to the same function, qp x qp. */
    private final Batch mask;

    /** I, qp x qp. */
    private final Batch identity;

    JointRegression(Workspace workspace, int count, int functions, int knots) {
        this.count = count;
        this.knots = knots;
        int width = functions * knots;
        tiles = workspace.indices(
                1, IntStream.range(0, width).map(i -> i % knots).toArray());
        identity = workspace.identity(width);
        cuts = workspace.indices(functions, IntStream.range(0, width).toArray());
        mask = workspace.matrix(
                width,
                width,
                IntStream.range(0, width * width)
                        .mapToDouble(i -> i / width / knots == i % width / knots ? 1 : 0)
                        .toArray());
    }

    /** One chain's regression. The functions in one row are v·L, for a row v that is standard normal in the prior. */
    final class Regression implements Evidence {
        private final Workspace workspace;
        private final Normals normals;

        /** The Cholesky factor of K, p x p, which all terms share. */
        private final Batch priorFactor;

        /** G, qp x qp. */
        private final Batch information;

        /** h, 1 x qp. */
        private final Batch score;

        /** L, with that factor in each diagonal block, qp x qp. */
        private final Batch root;

        /** LG, qp x qp. */
        private final Batch half;

        /** The Cholesky factor of P = I + LGLᵀ, qp x qp. */
        private final Batch factor;

        /** hLᵀ whitened by that factor, and then the draw of v, 1 x qp. */
        private final Batch solved;

        /** Standard normal draws, and then v·L, 1 x qp. */
        private final Batch row;

        /** That row in pieces, 1 x p for each function. */
        private final Batch cut;

        Regression(Workspace workspace, Normals normals, Batch priorFactor) {
            this.workspace = workspace;
            this.normals = normals;
            this.priorFactor = priorFactor;
            int width = tiles.length();
            information = workspace.allocate(count, width, width);
            score = workspace.allocate(count, 1, width);
            root = workspace.matrix(width, width);
            half = workspace.allocate(count, width, width);
            factor = workspace.allocate(count, width, width);
            solved = workspace.allocate(count, 1, width);
            row = workspace.allocate(count, 1, width);
            cut = workspace.allocate(width / knots, 1, knots);
        }

        /** Regresses the residuals of all the curves on a term's or a remainder's weights. */
        Regression gather(int term, List<PaddedResiduals> parts) {
            for (int i = 0; i < parts.size(); i++) {
                parts.get(i).regress(term, tiles, i == 0 ? 0 : 1, information, score);
            }
            return this;
        }

        /**
         * Takes G and h from unweighted sums m = Σrᵢ·Xᵢ, which are normal about the functions times A = ΣXᵢᵀXᵢ.
         * Equation 44 of docs/methods/anova.md.
         *
         * @param sums writes the covariance B of the sums, and then m
         */
        Regression gatherMoments(Batch gram, BiConsumer<Batch, Batch> sums) {
            sums.accept(information, row);
            workspace.multiplyEntries(INFLATION, information, identity, 1, information);
            workspace.factor(information, Double.MIN_NORMAL, factor);
            workspace.copy(gram, half);
            workspace.solveLeft(factor.t(), half);
            workspace.product(half.t(), half, information);
            workspace.solveRight(row, factor);
            workspace.product(row, half, score);
            return this;
        }

        void addTo(TradeRegression regression) {
            regression.addInformation(information, score);
        }

        /**
         * The marginal likelihood of a Gaussian regression, less what does not depend on K.
         * Equation 21 of docs/methods/anova.md.
         */
        @Override
        public DoubleSupplier logLikelihood(Batch covariance, double shift) {
            IntSupplier priorFailures = workspace.choleskyLater(covariance, shift, priorFactor);
            workspace.gather(priorFactor, tiles, tiles, root);
            workspace.multiplyEntries(1, root, mask, 0, root);
            workspace.product(root.upper(), information, half);
            workspace.product(half, root.upper().t(), factor.upper());
            IntSupplier failures = workspace.choleskyLater(factor, 1, factor);
            workspace.product(score, root.t(), solved);
            workspace.solveRight(solved, factor);
            DoubleSupplier norm = workspace.squaredNormLater(solved);
            DoubleSupplier logDeterminant = workspace.logDeterminantLater(factor);
            return () -> priorFailures.getAsInt() + failures.getAsInt() > 0
                    ? Double.NEGATIVE_INFINITY
                    : (norm.getAsDouble() - logDeterminant.getAsDouble()) / 2;
        }

        @Override
        public DoubleSupplier logLikelihoodOfZero() {
            return () -> 0;
        }

        /** Draws the whitened coefficients v, and colours them by the prior. Equation 22 of docs/methods/anova.md. */
        @Override
        public void drawFunctions(Batch covariance, double shift, Batch functions) {
            normals.fill(row);
            workspace.add(1, row, solved);
            workspace.solveRight(solved, factor.t());
            workspace.product(solved, root.upper(), row);
            if (count == 1) {
                workspace.gather(row, null, cuts, cut);
            }
            workspace.copy((count == 1 ? cut : row).stacked(), functions);
        }
    }
}
