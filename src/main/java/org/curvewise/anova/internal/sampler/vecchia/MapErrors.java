package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.gp.vecchia.VecchiaFactor;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.LeftOutError;
import org.curvewise.observation.ObservedValue;

/**
 * The errors with which each value is predicted from the rest of its map. With several maps, the terms of one posterior
 * draw are taken out first.
 *
 * @param solved each map's product with the precision matrix
 * @param precisions the diagonal of that matrix
 */
public record MapErrors(List<double[]> solved, double[] precisions) implements LeftOutError.OfValues {

    public static MapErrors of(Backend backend, VecchiaStart start) {
        Processes processes = start.processes();
        VecchiaSystem system = start.system(backend);
        // A single map is its own one contrast.
        VecchiaFactor factor = processes.isSingle() ? system.preconditioners.get(0) : system.wholeError;
        try (Workspace workspace = backend.open()) {
            Batch values = workspace.matrix(system.geometry.points.size(), 1);
            Batch white = workspace.matrix(values.rows(), 1);
            Batch scores = workspace.matrix(values.rows(), 1);
            List<double[]> solved = new ArrayList<>();
            for (double[] map : processes.isSingle() ? start.maps() : start.errors()) {
                workspace.upload(map, values);
                factor.applyInverse(workspace, values, white, scores);
                solved.add(workspace.download(scores));
            }
            return new MapErrors(solved, factor.precisions(workspace));
        }
    }

    /** A point that only copies another is not in the matrix. */
    @Override
    public boolean has(int point) {
        return precisions[point] > 0;
    }

    @Override
    public LeftOutError at(ObservedValue value, int point) {
        return LeftOutError.of(solved.get(value.curve())[point], precisions[point]);
    }
}
