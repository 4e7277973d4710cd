package org.curvewise.smooth.internal.sampler;

import org.curvewise.curves.CurveSums;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;

/** The steps of one chain that touch the data. They differ between curves on a grid and curves with their own times. */
interface CurveSteps {
    /** Makes the move that is made once in an iteration. */
    void startIteration(boolean warmingUp);

    /** Whether that move was a trajectory that diverged. */
    default boolean diverged() {
        return false;
    }

    /** How often the curves and the population are then drawn in turn. */
    int sweeps();

    /** Draws the curves given the population, and returns their sums. The same object is returned each time. */
    CurveSums drawCurves(boolean warmingUp);

    /**
     * Writes the coefficients of each monitored curve, from the posterior, after {@link #drawCurves}. They are there
     * once the workspace has collected its results.
     */
    void drawMonitored(double[] coefficients);

    /** Saves or restores what later steps depend on, apart from the population. */
    void transfer(Snapshot snapshot);

    /** Data on a backend, which all chains read. */
    interface Data {
        /** The steps of one chain. */
        CurveSteps bind(Workspace workspace, Normals normals, SplitPopulation population);

        /** The position in the user's data of each monitored curve. */
        int[] monitoredSources();

        /** About how many multiply-adds an iteration takes. */
        double work();
    }
}
