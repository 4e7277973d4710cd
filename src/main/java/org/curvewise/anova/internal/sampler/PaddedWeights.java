package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** The weights of some {@link PaddedCurves} on a term's functions at the knots. Shapes are theirs, for q functions. */
sealed interface PaddedWeights {
    /** A padded list of pooled points for each curve, on the host and on the backend. */
    record Places(int[] points, Indices lists) {}

    /**
     * Where the curves are.
     *
     * @param curves their positions among all curves
     * @param interpolation W, with a row of p for each pooled point
     */
    record Layout(int[] curves, Batch interpolation, Places observed, Places gaps) {}

    static PaddedWeights of(Workspace workspace, Weights weights, Layout layout) {
        return weights instanceof TermWeights constant
                ? new ByCurve(workspace, constant.select(layout.curves), layout)
                : new ByPoint(workspace, (PointWeights) weights, layout);
    }

    /** Writes the term's part in the fit at each curve's points, n x m. The scratch is n x p. */
    void atPoints(Workspace workspace, Batch functions, Batch scratch, Batch out);

    /** The same at its gaps, n x g. */
    void atGaps(Workspace workspace, Batch functions, Batch scratch, Batch out);

    /** Weights that are the same along each curve. */
    final class ByCurve implements PaddedWeights {
        private final Layout layout;
        private final WeightMatrix weights;

        /** A fixed term's weights, each repeated for every knot, 1 x qp for each curve. */
        final @Nullable Batch tiled;

        private ByCurve(Workspace workspace, TermWeights own, Layout layout) {
            this.layout = layout;
            weights = WeightMatrix.of(workspace, own);
            int knots = layout.interpolation.columns();
            if (own instanceof TermWeights.Columns dense) {
                double[] plain = dense.byRow();
                double[] repeated = new double[plain.length * knots];
                Arrays.setAll(repeated, at -> plain[at / knots]);
                tiled = workspace
                        .matrix(own.rows(), own.size() * knots, repeated)
                        .regroup(1);
            } else {
                tiled = null;
            }
        }

        @Override
        public void atPoints(Workspace workspace, Batch functions, Batch scratch, Batch out) {
            weights.apply(workspace, functions, scratch);
            workspace.dotSelected(scratch, layout.interpolation, layout.observed.lists, out);
        }

        @Override
        public void atGaps(Workspace workspace, Batch functions, Batch scratch, Batch out) {
            weights.apply(workspace, functions, scratch);
            workspace.dotSelected(scratch, layout.interpolation, layout.gaps.lists, out);
        }
    }

    /** Weights that change along the curves. They multiply W. Equation 43 of docs/methods/anova.md. */
    final class ByPoint implements PaddedWeights {
        /** The curves' levels of a random term. */
        private final @Nullable Indices levels;

        /** Each slot's weights times W, m x p for each curve; and the same at the gaps, g x p. */
        private final List<Batch> observed = new ArrayList<>();

        private final List<Batch> gaps = new ArrayList<>();

        /** The first of those, with all the slots side by side. */
        final Batch regressors;

        private ByPoint(Workspace workspace, PointWeights weights, Layout layout) {
            TermWeights.Levels all = weights.levels();
            levels = all == null
                    ? null
                    : workspace.indices(1, all.select(layout.curves).codes());
            for (int slot = 0; slot < weights.slots(); slot++) {
                observed.add(weighted(workspace, weights, layout, layout.observed, slot, 1));
                gaps.add(weighted(workspace, weights, layout, layout.gaps, slot, 1));
            }
            regressors = weights.slots() == 1
                    ? observed.get(0)
                    : weighted(workspace, weights, layout, layout.observed, 0, weights.slots());
        }

        private static Batch weighted(
                Workspace workspace, PointWeights weights, Layout layout, Places places, int first, int slots) {
            int knots = layout.interpolation.columns();
            int width = slots * knots;
            int length = places.lists.length();
            double[] entries = new double[Math.multiplyExact(places.points.length, width)];
            Arrays.setAll(entries, at -> {
                int point = places.points[at / width];
                int curve = layout.curves[at / width / length];
                return point < 0 ? 0 : weights.field().at(curve, first + at % width / knots, point, at % knots);
            });
            Batch out = workspace.matrix(places.points.length, width, entries).regroup(length);
            try (Batch shares = workspace.allocate(layout.curves.length, length, width)) {
                Indices tiles = workspace.indices(
                        1, IntStream.range(0, width).map(j -> j % knots).toArray());
                workspace.gather(layout.interpolation, places.lists, tiles, shares);
                workspace.multiplyEntries(1, out, shares, 0, out);
            }
            return out;
        }

        @Override
        public void atPoints(Workspace workspace, Batch functions, Batch scratch, Batch out) {
            apply(workspace, observed, functions, scratch, out);
        }

        @Override
        public void atGaps(Workspace workspace, Batch functions, Batch scratch, Batch out) {
            apply(workspace, gaps, functions, scratch, out);
        }

        private void apply(Workspace workspace, List<Batch> slots, Batch functions, Batch scratch, Batch out) {
            if (levels != null) {
                workspace.gather(functions, levels, null, scratch);
            }
            for (int slot = 0; slot < slots.size(); slot++) {
                Batch rows = levels == null ? functions.rowRange(slot, 1) : scratch.regroup(1);
                workspace.product(1, rows, slots.get(slot).t(), slot == 0 ? 0 : 1, out.regroup(1));
            }
        }
    }
}
