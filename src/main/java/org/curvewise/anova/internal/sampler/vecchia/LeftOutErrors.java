package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.gp.vecchia.VecchiaFactor;
import org.curvewise.linalg.Backend;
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
    public static LeftOutErrors of(Backend backend, VecchiaStart start) {
        Processes processes = start.processes();
        VecchiaSystem system = start.system(backend);
        // A single map is its own one contrast.
        VecchiaFactor factor = processes.isSingle() ? system.preconditioners.get(0) : system.wholeError;
        try (Workspace workspace = backend.open()) {
            Batch values = workspace.matrix(system.geometry.points.size(), 1);
            Batch white = workspace.matrix(values.rows(), 1);
            Batch scores = workspace.matrix(values.rows(), 1);
            double[] precisions = factor.precisions(workspace);
            List<double[]> errors = new ArrayList<>();
            for (double[] map : processes.isSingle() ? start.maps() : start.errors()) {
                workspace.upload(map, values);
                factor.applyInverse(workspace, values, white, scores);
                double[] own = workspace.download(scores);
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
