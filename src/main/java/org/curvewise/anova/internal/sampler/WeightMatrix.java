package org.curvewise.anova.internal.sampler;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** Z on the backend: the weights of some rows on a term's free functions. */
sealed interface WeightMatrix {
    static WeightMatrix of(Workspace workspace, TermWeights weights) {
        if (weights instanceof TermWeights.Slopes slopes) {
            return new ByLevel(
                    workspace.indices(1, slopes.levels().codes()), workspace.matrix(slopes.rows(), 1, slopes.values()));
        }
        return weights instanceof TermWeights.Levels levels
                ? new ByLevel(workspace.indices(1, levels.codes()), null)
                : new Dense(workspace.matrix(weights.rows(), weights.size(), ((TermWeights.Columns) weights).byRow()));
    }

    /** The weights of so many curves on one grid. */
    static WeightMatrix onGrid(Workspace workspace, Weights weights, int curves, int points) {
        if (!(weights instanceof PointWeights varying)) {
            return of(workspace, (TermWeights) weights);
        }
        List<Batch> slots = IntStream.range(0, varying.slots())
                .mapToObj(slot -> workspace.matrix(
                        curves,
                        points,
                        IntStream.range(0, curves * points)
                                .mapToDouble(at -> varying.field().at(at / points, slot, at % points, at % points))
                                .toArray()))
                .toList();
        TermWeights.Levels levels = varying.levels();
        return levels == null ? new ByPoint(slots) : new ByLevel(workspace.indices(1, levels.codes()), slots.get(0));
    }

    /** out = ZF. */
    void apply(Workspace workspace, Batch functions, Batch out);

    /** rows += multiple·ZF. The scratch has the shape of the rows. */
    default void add(Workspace workspace, double multiple, Batch functions, Batch rows, Batch scratch) {
        apply(workspace, functions, scratch);
        workspace.add(multiple, scratch, rows);
    }

    /**
     * Any weights.
     *
     * @param weights Z, n x q
     */
    record Dense(Batch weights) implements WeightMatrix {
        @Override
        public void apply(Workspace workspace, Batch functions, Batch out) {
            workspace.product(weights, functions, out);
        }

        @Override
        public void add(Workspace workspace, double multiple, Batch functions, Batch rows, Batch scratch) {
            workspace.product(multiple, weights, functions, 1, rows);
        }
    }

    /**
     * Weights that change from point to point.
     *
     * @param slots those on each function, n x p
     */
    record ByPoint(List<Batch> slots) implements WeightMatrix {
        @Override
        public void apply(Workspace workspace, Batch functions, Batch out) {
            for (int j = 0; j < slots.size(); j++) {
                workspace.multiplyEntries(1, slots.get(j), functions.rowRange(j, 1), j == 0 ? 0 : 1, out);
            }
        }
    }

    /** Each row takes the function of its level, times its row of some values if there are any. */
    record ByLevel(Indices codes, @Nullable Batch values) implements WeightMatrix {
        @Override
        public void apply(Workspace workspace, Batch functions, Batch out) {
            workspace.gather(functions, codes, null, out);
            if (values != null) {
                workspace.multiplyEntries(1, out, values, 0, out);
            }
        }
    }
}
