package org.curvewise.curves;

import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * All that the population's steps need to know of the curves, once their leading coefficients u have been drawn. Each
 * curve has one measurement z of each detail, which is a gain times its coefficient, plus noise if there is any.
 *
 * <p>The arrays hold their values once the workspace has collected its results.
 */
public final class CurveSums {
    /** For each detail, √γ, by which a measurement multiplies its coefficient. */
    public final double[] gains;
    /** Whether the measurements have noise of variance σ², or are the coefficients themselves. */
    public final boolean noisy;
    /** The number of residuals that are noise alone. */
    public final double noiseCount;

    /** Σ (u, z)·(u, 1)ᵀ, r x (k + 1). */
    public final double[] products;

    /** The same on the backend. */
    public final Batch productBatch;
    /** Σ z², for each detail. */
    public final double[] squares;
    /** The sum of squares of the residuals that are noise alone. */
    public DoubleSupplier noiseSquares = () -> 0;

    public CurveSums(Workspace workspace, int leading, double[] gains, boolean noisy, double noiseCount) {
        this.gains = gains;
        this.noisy = noisy;
        this.noiseCount = noiseCount;
        products = new double[(leading + gains.length) * (leading + 1)];
        productBatch = workspace.matrix(leading + gains.length, leading + 1);
        squares = new double[gains.length];
    }
}
