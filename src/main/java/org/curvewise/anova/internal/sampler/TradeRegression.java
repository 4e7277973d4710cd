package org.curvewise.anova.internal.sampler;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/**
 * The Gaussian conditional of a change δ = vL to one function, where L is the Cholesky factor of that function's prior
 * covariance. Evidence is added to it piece by piece. Equation 29 of docs/methods/anova.md.
 */
final class TradeRegression {
    private final Workspace workspace;
    private final Normals normals;

    /** L, p x p. */
    private final Batch root;

    /** P − I, the precision of v less the prior's, p x p, upper triangle. It ends as the Cholesky factor of P. */
    private final Batch precision;

    /** The gradient in v at zero, 1 x p. */
    private final Batch score;

    /** LU⁻¹ or LG, p x p. */
    private final Batch half;

    /** G of rows whose weights change from point to point, p x p. */
    private final Batch rowsInformation;

    /** One row of evidence, or standard normal draws, 1 x p. */
    private final Batch row;

    /** The first piece of evidence overwrites the precision, and later ones add to it. */
    private double keep;

    TradeRegression(Workspace workspace, Normals normals, int points) {
        this.workspace = workspace;
        this.normals = normals;
        root = workspace.matrix(points, points);
        precision = workspace.matrix(points, points);
        score = workspace.matrix(1, points);
        half = workspace.matrix(points, points);
        rowsInformation = workspace.matrix(points, points);
        row = workspace.matrix(1, points);
    }

    /** Starts from the prior of a function, given the Cholesky factor of its covariance. */
    void start(Batch function, Batch factor) {
        workspace.copy(factor, root);
        workspace.multiply(-1, function, score);
        workspace.solveRight(score, root);
        keep = 0;
    }

    /**
     * Adds independent rows with the covariance UᵀU, each of which loses its weight times the change.
     *
     * @param weights a column, with the given sum of squares
     */
    void addRows(Batch weights, double squares, Batch rows, Batch factor) {
        workspace.copy(root, half);
        workspace.solveRight(half, factor);
        workspace.product(squares, half, half.t(), keep, precision.upper());
        keep = 1;
        workspace.product(weights.t(), rows, row);
        workspace.solveRight(row, factor);
        workspace.product(1, row, half.t(), 1, score);
    }

    /** The same for rows whose weights change from point to point. */
    void addRows(PointwiseSums.Adder sums, Batch rows, Batch factor) {
        sums.sum(rows, factor, rowsInformation, row);
        addInformation(rowsInformation, row);
    }

    /** Adds the information G and the score h of a regression on the change. */
    void addInformation(Batch information, Batch gradient) {
        workspace.product(root.upper(), information, half);
        workspace.product(1, half, root.upper().t(), keep, precision.upper());
        keep = 1;
        workspace.product(1, gradient, root.t(), 1, score);
    }

    /**
     * Draws the change, unless rounding defeats the factorisation. That depends on the parameters alone, so the step
     * may then be left out.
     */
    boolean draw(Batch change) {
        if (workspace.cholesky(precision, 1, precision, null) > 0) {
            return false;
        }
        normals.drawFromPrecision(score, precision, row);
        workspace.product(score, root.upper(), change);
        return true;
    }
}
