package org.curvewise.random;

import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * A covariance Σ drawn from IW(δ, Q) in Dawid's form: on r coordinates, Σ⁻¹ is Wishart with δ + r − 1 degrees of
 * freedom and scale Q⁻¹.
 *
 * <p>With Q = RᵀR and Bartlett's upper triangle T, the draw is kept as F = R⁻¹T, so that Σ⁻¹ = FFᵀ. Nothing else is
 * computed until it is asked for.
 */
public final class InverseWishart {
    private final Workspace workspace;
    private final Normals normals;

    /** F, the draw itself, with Σ⁻¹ = FFᵀ: r x r, upper triangular. */
    private final Batch precisionRoot;

    /** Σ⁻¹: r x r, upper triangle only. It is current if {@link #hasPrecision} is set. */
    private final Batch precision;

    /** S = F⁻¹, with Σ = SᵀS: r x r, upper triangular. It is current if {@link #hasRoot} is set. */
    private final Batch root;

    /** I, the right-hand side of the solve that gives S: r x r. */
    private final Batch identity;

    private ContinuousSampler[] diagonal = new ContinuousSampler[0];
    private double shape = Double.NaN;
    private boolean hasPrecision;
    private boolean hasRoot;

    /** Room for draws of the given order. */
    public InverseWishart(Workspace workspace, Normals normals, int order) {
        this.workspace = workspace;
        this.normals = normals;
        this.precisionRoot = workspace.matrix(order, order);
        this.precision = workspace.matrix(order, order);
        this.root = workspace.matrix(order, order);
        this.identity = workspace.identity(order);
    }

    /** Draws Σ, given δ and the Cholesky factor of Q. */
    public void draw(double delta, Batch scaleFactor) {
        if (delta != shape) {
            shape = delta;
            diagonal = normals.halfChiSquares(root.rows(), delta, 1);
        }
        normals.fillBartlett(diagonal, precisionRoot);
        workspace.solveLeft(scaleFactor, precisionRoot.upper());
        forget();
    }

    /** The upper triangle F with Σ⁻¹ = FFᵀ. */
    public Batch precisionRoot() {
        return precisionRoot;
    }

    /** Σ⁻¹, of which only the upper triangle is set. */
    public Batch precision() {
        if (!hasPrecision) {
            workspace.product(precisionRoot.upper(), precisionRoot.upper().t(), precision.upper());
            hasPrecision = true;
        }
        return precision;
    }

    /** The Cholesky factor S = F⁻¹, with Σ = SᵀS. */
    public Batch root() {
        if (!hasRoot) {
            workspace.copy(identity, root);
            workspace.solveLeft(precisionRoot, root.upper());
            hasRoot = true;
        }
        return root.upper();
    }

    /** Says that the {@link #precisionRoot} has been changed. */
    public void forget() {
        hasPrecision = false;
        hasRoot = false;
    }
}
