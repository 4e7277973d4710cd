package org.curvewise.smooth.internal.sampler.paper;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.CurveBatch;
import org.jspecify.annotations.Nullable;

/** The data of curves that each have times of their own, cut into parts that the backend takes in one call. */
final class OwnTimes {
    private final CurveBatch batch;
    /** B, the basis at the p pooled times, p x r. */
    private final Batch basis;
    /** The values yᵢ as rows padded with zeros, curves x m. */
    private final Batch values;
    /** Ones that add up the curves, 1 x curves. */
    private final Batch ones;

    private final Indices points;
    private final List<Part> parts = new ArrayList<>();

    /**
     * Some consecutive curves.
     *
     * @param points the rows of the basis at which each was observed
     */
    record Part(int first, int size, Indices points) {}

    OwnTimes(Workspace workspace, CurveBatch batch, Batch basis, long scratchPerCurve) {
        this.batch = batch;
        this.basis = basis;
        values = workspace.matrix(batch.size(), batch.length(), batch.values());
        ones = workspace.constant(1, batch.size(), 1);
        points = workspace.indices(batch.size(), batch.points());
        int first = 0;
        for (CurveBatch part : batch.parts(workspace.batchLimit(scratchPerCurve))) {
            parts.add(new Part(first, part.size(), workspace.indices(part.size(), part.points())));
            first += part.size();
        }
    }

    List<Part> parts() {
        return parts;
    }

    /** The number of curves in the largest part. */
    int partSize() {
        return parts.get(0).size();
    }

    /** residuals = y − B·(μ + deviation), with zeros as padding. It overwrites {@code scratch}. */
    void residuals(Workspace workspace, Batch mean, @Nullable Batch deviations, Batch scratch, Batch residuals) {
        workspace.combine(1, mean, deviations == null ? 0 : 1, deviations == null ? mean : deviations, scratch);
        workspace.dotSelected(scratch, basis, points, residuals);
        workspace.combine(1, values, -1, residuals, residuals);
    }

    /** out = Bᵢᵀ·weightsᵢ for each curve. */
    void project(Workspace workspace, Batch weights, Batch out) {
        workspace.sumSelected(weights, basis, points, out);
    }

    /** Adds the residuals' pull, and asks for their sum of squares. It overwrites {@code scratch}. */
    DoubleSupplier summarise(Workspace workspace, Batch residuals, Batch scratch, Batch pull) {
        project(workspace, residuals, scratch);
        workspace.product(1, ones, scratch, 1, pull);
        return workspace.squaredNormLater(residuals);
    }

    /** New room for one value at each point of each curve. */
    Batch atPoints(Workspace workspace) {
        return workspace.matrix(batch.size(), batch.length());
    }
}
