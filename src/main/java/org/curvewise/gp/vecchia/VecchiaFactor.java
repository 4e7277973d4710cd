package org.curvewise.gp.vecchia;

import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.PointColumns;
import org.curvewise.linalg.Workspace;

/**
 * The sparse triangle W for which WᵀW is nearly the inverse of a covariance, after A. V. Vecchia (1988), "Estimation
 * and model identification for continuous spatial processes", <i>Journal of the Royal Statistical Society B</i> 50(2),
 * 297–312. Each row regresses one point on its neighbours. Values have a row for each point and any number of columns.
 * Equation 2 of docs/methods/large-maps.md.
 */
public final class VecchiaFactor implements AutoCloseable {
    private static final double MOST_INFLATION = 1e4;

    private final Neighbourhoods pattern;

    /** The entries of W, with a row for each list of the pattern, g x (m + 1). */
    private final Batch weights;

    /** Room for a factor, which must be {@linkplain #set set} before it is used. */
    public VecchiaFactor(Workspace workspace, Neighbourhoods pattern) {
        this.pattern = pattern;
        weights = workspace.matrix(pattern.lists().count(), pattern.lists().length());
    }

    /**
     * Factors a covariance, with more jitter if rounding defeats it.
     *
     * @throws ArithmeticException if that is not enough
     */
    public VecchiaFactor set(Workspace workspace, Correlation shape, Points points, PlacedCovariance covariance) {
        for (double inflation = 1; inflation <= MOST_INFLATION; inflation *= 100) {
            double[] table = new double
                    [points.size() * covariance.columns(points.dimension()).count()];
            covariance.table(points, points.size(), point -> point, inflation, table);
            if (condition(workspace, shape, covariance.columns(points.dimension()), table, pattern.lists(), weights)) {
                return this;
            }
        }
        throw new ArithmeticException("the covariance of a point's neighbours is not positive definite");
    }

    /** Works out the weights from a table of points, and says whether every covariance was positive definite. */
    static boolean condition(
            Workspace workspace, Correlation shape, PointColumns columns, double[] table, Indices lists, Batch out) {
        try (Batch points = workspace.matrix(table.length / columns.count(), columns.count(), table)) {
            return workspace.condition(shape, columns, points, lists, out) == 0;
        }
    }

    /**
     * out = W·values, which is standard normal if the values have the covariance. It is zero where there is no list.
     */
    public void whiten(Workspace workspace, Batch values, Batch out) {
        workspace.sparseProduct(weights, pattern, values, out);
    }

    /** out = Wᵀ·white. */
    public void whitenTransposed(Workspace workspace, Batch white, Batch out) {
        workspace.sparseProduct(weights.t(), pattern, white, out);
    }

    /**
     * out = WᵀW·values, a product with the inverse of the covariance. Returns the sum of the squares of W·values.
     *
     * @param scratch a batch of the shape of the output
     */
    public double applyInverse(Workspace workspace, Batch values, Batch scratch, Batch out) {
        return workspace.sparseGram(weights, pattern, values, scratch, out);
    }

    /**
     * Turns standard normals into a draw, in place. It is conditional on the values at the points that have no list.
     */
    public void colour(Workspace workspace, Batch values) {
        workspace.sparseSolve(weights, pattern, values);
    }

    /** values = W⁻ᵀ·values. Followed by {@link #colour}, that is a product with the covariance. */
    public void colourTransposed(Workspace workspace, Batch values) {
        workspace.sparseSolve(weights.t(), pattern, values);
    }

    /** The diagonal of WᵀW, which is (W∘W)ᵀ·1. */
    public double[] precisions(Workspace workspace) {
        try (Batch squares = workspace.matrix(weights.rows(), weights.columns());
                Batch ones = workspace.constant(pattern.points(), 1, 1);
                Batch sums = workspace.matrix(pattern.points(), 1)) {
            workspace.multiplyEntries(1, weights, weights, 0, squares);
            workspace.sparseProduct(squares.t(), pattern, ones, sums);
            return workspace.download(sums);
        }
    }

    @Override
    public void close() {
        weights.close();
    }
}
