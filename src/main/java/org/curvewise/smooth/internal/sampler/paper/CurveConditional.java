package org.curvewise.smooth.internal.sampler.paper;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.random.Normals;

/**
 * The Gaussian distribution of some curves' deviations x − μ, given their data and the population. It is bound to one
 * workspace and one population, and writes one row for each curve.
 */
public interface CurveConditional {
    /**
     * Draws the deviations.
     *
     * @param pull gets Σ Bᵢᵀ·residualᵢ added: the pull of the data on a shift of all curves
     * @return the sum of squared residuals
     */
    DoubleSupplier draw(Batch pull);

    /** Data that all chains share, from which each makes a conditional of its own. */
    interface Plan {
        /** The rows of deviations that the conditional writes. */
        int rows();

        /** How much each row counts in the sum of all deviations. */
        default double[] weights() {
            double[] weights = new double[rows()];
            Arrays.fill(weights, 1);
            return weights;
        }

        /** The curves that the first rows stand for. */
        List<ObservedCurve> curves();

        /** About how many multiply-adds a draw takes. */
        double work();

        CurveConditional bind(Context context, Batch deviations);
    }

    /** What the conditionals of one chain have in common. */
    record Context(Workspace workspace, Normals normals, Population population, CovarianceAtTimes covarianceAtTimes) {}
}
