package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.List;
import org.curvewise.curves.FeatureGrid;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.Link;
import org.curvewise.random.Normals;
import org.curvewise.smooth.internal.prior.CurveBasis;

/**
 * A curve's value and first two derivatives at some times, as linear functions of its coefficients. Derivatives are
 * central differences, over a step far shorter than anything in the prior.
 *
 * <p>Equation 31 of docs/methods/smooth.md.
 */
final class Stencil {
    /** The value, the slope and the curvature. */
    static final int ORDERS = 3;

    /** The step, as a share of the shortest range or distance between knots at its time. */
    private static final double STEP = 0.01;

    private final Workspace workspace;
    private final double[] steps;
    private final double[] baseline;
    private final double sd;
    /** The functionals of the coefficients, by order and then by time, r x 3·times. */
    final Batch functionals;
    /**
     * The same for the functions outside the basis that a curve has, and then those that the mean has, each with its
     * SD.
     */
    private final List<Batch> unseen;

    Stencil(Workspace workspace, CurveBasis basis, PopulationDraws posterior, double[] times, int deviations) {
        this.workspace = workspace;
        sd = basis.units().sd();
        Profiles profiles = basis.profiles();
        double range = basis.basis().kernel().finest().range().value();
        double meanRange = basis.priorMean().kernel().first().range().value();
        double[] meanSpeeds = basis.priorMean().warp().speedAt(times);
        double[] speeds = profiles.speedAt(times);
        boolean varies = Profiles.varies(profiles.size()) || Profiles.varies(profiles.speed());
        steps = new double[times.length];
        Arrays.setAll(
                steps,
                i -> STEP
                        * Math.min(
                                Math.min(range / speeds[i], meanRange / meanSpeeds[i]),
                                varies ? profiles.splines().spacing(times[i]) : range));
        double[] around = new double[ORDERS * times.length];
        Arrays.setAll(
                around, i -> times[i % times.length] + (Math.floorDiv(i, times.length) - 1) * steps[i % times.length]);

        baseline =
                workspace.download(differences(workspace.matrix(around.length, 1, basis.baseline(workspace, around))));
        Batch rows = basis.basisAt(workspace, around);
        Batch meanError = differences(basis.meanErrorAt(workspace, around, rows));
        functionals = differences(rows);
        // Functions that made up the values alone would leave out the slopes at a time that has no other near it.
        Batch further = differences(basis.furtherAt(workspace, around));
        workspace.multiply(
                Math.sqrt(posterior.unseenVariance() * (deviations + 1 / posterior.meanWeight())), further, further);
        unseen = List.of(further, meanError, differences(basis.priorMean().unseenAt(workspace, around)));
    }

    /** Turns rows for the times before, at and after each time into columns for each order. */
    private Batch differences(Batch rows) {
        int count = steps.length;
        Batch before = rows.rowRange(0, count);
        Batch at = rows.rowRange(count, count);
        Batch after = rows.rowRange(2 * count, count);
        try (rows;
                Batch orders = workspace.matrix(rows.rows(), rows.columns())) {
            Batch slope = orders.rowRange(count, count);
            Batch curvature = orders.rowRange(2 * count, count);
            workspace.copy(at, orders.rowRange(0, count));
            workspace.combine(0.5, after, -0.5, before, slope);
            workspace.combine(1, after, 1, before, curvature);
            workspace.add(-2, at, curvature);
            CurveBasis.weigh(
                    workspace, Arrays.stream(steps).map(step -> 1 / step).toArray(), slope);
            CurveBasis.weigh(
                    workspace, Arrays.stream(steps).map(step -> 1 / step / step).toArray(), curvature);
            return workspace.transpose(orders);
        }
    }

    /** Draws, by draw and then as the functionals are, of the part of a curve that lies outside the basis. */
    Batch drawUnseen(Normals normals, int draws) {
        Batch sum = workspace.matrix(draws, functionals.columns());
        for (Batch functions : unseen) {
            try (Batch weights = workspace.matrix(draws, functions.rows())) {
                normals.fill(weights);
                workspace.product(1, weights, functions, 1, sum);
            }
        }
        return sum;
    }

    /** Writes one curve's functionals in the data's units, from those of its coefficients. */
    void restore(Link link, double[] standardised, int from, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = baseline[i] + sd * standardised[from + i];
        }
        FeatureGrid.invert(link, out, steps.length);
    }
}
