package org.curvewise.anova.internal.sampler;

import org.curvewise.anova.internal.data.TermWeights;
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

    /** out = ZF. */
    void apply(Workspace workspace, Batch functions, Batch out);

    /** rows += multiple·ZF. The scratch has the shape of the rows. */
    void add(Workspace workspace, double multiple, Batch functions, Batch rows, Batch scratch);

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

    /** Each row takes the function of its level, times its entry of a column if there is one. */
    record ByLevel(Indices codes, @Nullable Batch values) implements WeightMatrix {
        @Override
        public void apply(Workspace workspace, Batch functions, Batch out) {
            workspace.gather(functions, codes, null, out);
            if (values != null) {
                workspace.multiplyEntries(1, out, values, 0, out);
            }
        }

        @Override
        public void add(Workspace workspace, double multiple, Batch functions, Batch rows, Batch scratch) {
            apply(workspace, functions, scratch);
            workspace.add(multiple, scratch, rows);
        }
    }
}
