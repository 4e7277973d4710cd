package org.curvewise.curves;

import java.util.Arrays;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;

/**
 * The uncertainty of a centre's size from place to place. The size was fitted to the very functions that the covariance
 * is learnt from, so the prior's δ curves say nothing new about it. Without this, the variance at a point would seem to
 * rest on m + δ functions, and not on m. Equation 9 of docs/methods/curves.md.
 */
final class SizeDoubt {
    private final Workspace workspace;
    private final Normals normals;
    private final Batch colouring;

    /** What turns a function of the centre into ε, at each point. */
    private final double[] multiples;

    /** Normal draws, and that function, 1 x p each. */
    private final Batch white;

    private final Batch function;

    /** The present draw of exp(ε), 1 x p, and its values. */
    private final Batch sizes;

    private final double[] values;

    SizeDoubt(Workspace workspace, Normals normals, CentreBasis centre, LearntCovariance.Sample sample, double delta) {
        this.workspace = workspace;
        this.normals = normals;
        colouring = centre.colouring();
        multiples = new double[centre.size()];
        Arrays.setAll(multiples, point -> {
            double seen = sample.seen()[point];
            return Math.sqrt((1 / Math.max(1, sample.share() * seen) - 1 / (seen + delta)) / 2) / centre.sds()[point];
        });
        white = workspace.matrix(1, centre.size());
        function = workspace.matrix(1, centre.size());
        sizes = workspace.constant(1, centre.size(), 1);
        values = new double[centre.size()];
    }

    /** Draws ε, which has the centre's correlations. */
    void draw() {
        normals.fill(white);
        workspace.product(white, colouring, function);
        workspace.download(function, values);
        Arrays.setAll(values, point -> Math.exp(multiples[point] * values[point]));
        workspace.upload(values, sizes);
    }

    /** Multiplies each row by the present sizes. */
    void apply(Batch rows) {
        workspace.multiplyEntries(1, rows, sizes, 0, rows);
    }

    void transfer(Snapshot snapshot) {
        snapshot.batch(workspace, sizes);
    }
}
