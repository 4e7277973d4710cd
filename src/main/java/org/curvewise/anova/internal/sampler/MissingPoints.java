package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/** The points of a common grid that some curves lack. Their errors are drawn given each curve's other errors. */
final class MissingPoints {
    private final int curves;
    private final int points;
    private final int most;

    /** The curves that lack points; and for every curve its position among them, or -1. */
    private final Indices incomplete;

    private final Indices positions;

    /** For each of those curves, its missing points; and for every point its position among them, or -1. */
    private final Indices missing;

    private final Indices slots;

    /** 1 where a list of missing points is padded, 1 x m for each of those curves, where m is the longest list. */
    private final Batch padding;

    /** I, m x m. */
    private final Batch identity;

    MissingPoints(Workspace workspace, StandardisedCurves data) {
        points = data.locations().size();
        List<int[]> seen =
                data.curves().stream().map(StandardisedCurves.Curve::points).toList();
        int[] chosen = IntStream.range(0, seen.size())
                .filter(i -> seen.get(i).length < points)
                .toArray();
        curves = chosen.length;
        most = points - seen.stream().mapToInt(each -> each.length).min().orElse(0);
        incomplete = workspace.indices(1, chosen);
        positions = workspace.indices(
                1,
                IntStream.range(0, seen.size())
                        .map(i -> Math.max(-1, Arrays.binarySearch(chosen, i)))
                        .toArray());
        int[] lists = new int[curves * most];
        int[] places = new int[curves * points];
        Arrays.fill(lists, -1);
        for (int i = 0; i < curves; i++) {
            for (int point = 0, slot = 0; point < points; point++) {
                boolean lacking = Arrays.binarySearch(seen.get(chosen[i]), point) < 0;
                places[i * points + point] = lacking ? slot : -1;
                if (lacking) {
                    lists[i * most + slot++] = point;
                }
            }
        }
        missing = workspace.indices(curves, lists);
        slots = workspace.indices(curves, places);
        padding = workspace
                .matrix(
                        curves,
                        most,
                        Arrays.stream(lists)
                                .mapToDouble(point -> point < 0 ? 1 : 0)
                                .toArray())
                .regroup(1);
        identity = workspace.identity(most);
    }

    /** One chain's draw of the missing errors, with its scratch. */
    final class Draw {
        private final Workspace workspace;
        private final Normals normals;

        /** The change to all residuals, with its sign reversed, n x p. */
        private final Batch scratch;

        /** U⁻¹, the inverse of the Cholesky factor of Σ, p x p. */
        private final Batch root;

        /** Λ = Σ⁻¹, p x p, upper triangle. */
        private final Batch precision;

        /** A row of p for each incomplete curve: first eΛ, and then its change spread over the grid. */
        private final Batch rows;

        /** The same rows, as one 1 x p matrix for each curve. */
        private final Batch eachRow;

        /** Λₕₕ, m x m for each curve, padded with the identity. */
        private final Batch blocks;

        /** The Cholesky factors of those blocks, m x m. */
        private final Batch factors;

        /** (eΛ)ₕ, and then the draw δ that is taken from the missing errors, 1 x m for each curve. */
        private final Batch changes;

        /** Standard normal draws, 1 x m for each curve. */
        private final Batch noise;

        /** Borrows a matrix of the shape of the residuals. */
        Draw(Workspace workspace, Normals normals, Batch scratch) {
            this.workspace = workspace;
            this.normals = normals;
            this.scratch = scratch;
            root = workspace.matrix(points, points);
            precision = workspace.matrix(points, points);
            rows = workspace.matrix(curves, points);
            eachRow = rows.regroup(1);
            blocks = workspace.allocate(curves, most, most);
            factors = workspace.allocate(curves, most, most);
            changes = workspace.allocate(curves, 1, most);
            noise = workspace.allocate(curves, 1, most);
        }

        /**
         * With Λ = Σ⁻¹, the change to a curve's errors e at its missing points h has precision Λₕₕ and mean
         * −(eΛ)ₕΛₕₕ⁻¹. Equation 19 of docs/methods/anova.md.
         */
        void redraw(Batch residuals, Batch errorFactor, Batch gridIdentity) {
            workspace.copy(gridIdentity, root);
            workspace.solveLeft(errorFactor, root.upper());
            workspace.product(root.upper(), root.upper().t(), precision.upper());
            workspace.gather(precision, missing, missing, blocks.upper());
            workspace.multiplyEntries(1, identity, padding, 1, blocks.upper());
            workspace.factor(blocks, 0, factors);
            workspace.gather(residuals, incomplete, null, rows);
            workspace.solveFactored(rows, errorFactor);
            workspace.gather(eachRow, null, missing, changes);
            normals.drawFromPrecision(changes, factors, noise);
            workspace.gather(changes, null, slots, eachRow);
            workspace.gather(rows, positions, null, scratch);
            workspace.add(-1, scratch, residuals);
        }
    }
}
