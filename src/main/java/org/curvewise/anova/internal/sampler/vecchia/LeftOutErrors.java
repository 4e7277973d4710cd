package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.gp.CovarianceSum;
import org.curvewise.gp.VecchiaFactor;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The errors with which each value is predicted from the rest of its map. With several maps, the terms of one posterior
 * draw are taken out first.
 *
 * @param errors each map's, at all the points
 * @param sds the SD of such an error at each point, which is infinite beyond the data
 */
public record LeftOutErrors(List<double[]> errors, double[] sds) {
    public static LeftOutErrors of(Workspace workspace, Geometry geometry, SparseStart start) {
        Processes processes = start.processes();
        List<CovarianceSum> covariances = processes.covariances();
        CovarianceSum covariance =
                covariances.get(covariances.size() - 1).plus(processes.isSingle() ? 1 : 0, covariances.get(0));
        int points = geometry.points.size();
        try (VecchiaFactor factor = new VecchiaFactor(workspace, geometry.observed);
                Batch values = workspace.matrix(points, 1);
                Batch white = workspace.matrix(points, 1)) {
            factor.set(workspace, processes.shape(), geometry.points, covariance);
            double[] precisions = factor.precisions(workspace, geometry.observedLists);
            List<double[]> errors = new ArrayList<>();
            for (double[] map : processes.isSingle() ? start.maps() : start.errors()) {
                workspace.upload(map, values);
                factor.whiten(workspace, values, white);
                factor.whitenTransposed(workspace, white, values);
                double[] own = workspace.download(values);
                Arrays.setAll(own, point -> precisions[point] > 0 ? own[point] / precisions[point] : 0);
                errors.add(own);
            }
            return new LeftOutErrors(
                    errors,
                    Arrays.stream(precisions)
                            .map(precision -> 1 / Math.sqrt(precision))
                            .toArray());
        }
    }

    /** The size of an error, in SDs. */
    public double size(int map, int point) {
        return Math.abs(errors.get(map)[point]) / sds[point];
    }
}
