package org.curvewise.gp;

import org.curvewise.FitState;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;

/**
 * A Matérn correlation, whose Bessel argument is √(2ν)·d/ρ.
 *
 * @param order ν; infinity gives the squared exponential, exp(−d²/2ρ²)
 * @param range ρ
 */
public record Kernel(double order, double range) {

    /** The correlation as a function of d/ρ. */
    public Correlation shape() {
        return Double.isInfinite(order) ? Correlation.squaredExponential() : Correlation.matern(order);
    }

    /** A new matrix of correlations between two sets of points. */
    public Batch between(Workspace workspace, Points rows, Points columns) {
        Batch correlations = workspace.matrix(rows.size(), columns.size());
        try (Batch distances = rows.distances(workspace, columns)) {
            workspace.covariance(shape(), range, 1, distances, correlations);
        }
        return correlations;
    }

    /** Adds this kernel to a fit's state. */
    public void save(FitState state, String name) {
        state.put(name, new double[] {order, range});
    }

    /** A kernel from a saved fit. */
    public static Kernel restore(FitState state, String name) {
        return new Kernel(state.doubles(name)[0], state.doubles(name)[1]);
    }
}
