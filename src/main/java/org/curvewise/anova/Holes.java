package org.curvewise.anova;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/** The points of a common grid that some curves lack. Their errors are drawn given each curve's other errors. */
final class Holes {
    private final int curves;
    private final int points;
    private final int most;

    /** The curves with holes; and for every curve its position among them, or -1. */
    private final Indices holed;

    private final Indices positions;

    /** For each of those curves, its holes; and for every point its position among them, or -1. */
    private final Indices holes;

    private final Indices slots;

    /** 1 where a list of holes is padded. */
    private final Batch padding;

    private final Batch identity;

    Holes(Workspace workspace, Sample sample) {
        points = sample.sites().size();
        List<int[]> seen = sample.curves().stream().map(Sample.Curve::points).toList();
        int[] chosen = IntStream.range(0, seen.size())
                .filter(i -> seen.get(i).length < points)
                .toArray();
        curves = chosen.length;
        most = points - seen.stream().mapToInt(each -> each.length).min().orElse(0);
        holed = workspace.indices(1, chosen);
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
                boolean hole = Arrays.binarySearch(seen.get(chosen[i]), point) < 0;
                places[i * points + point] = hole ? slot : -1;
                if (hole) {
                    lists[i * most + slot++] = point;
                }
            }
        }
        holes = workspace.indices(curves, lists);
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

    /** One chain's room. */
    final class Filler {
        private final Workspace workspace;
        private final Normals normals;
        private final Batch scratch;
        private final Batch root;
        private final Batch precision;
        private final Batch rows;
        private final Batch eachRow;
        private final Batch blocks;
        private final Batch factors;
        private final Batch changes;
        private final Batch noise;

        /** Room that borrows a matrix of the residuals' shape. */
        Filler(Workspace workspace, Normals normals, Batch scratch) {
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

        /** With Λ = Σ⁻¹, the change to a curve's errors r at its holes h has precision Λₕₕ and pull −(Λr)ₕ. */
        void redraw(Batch residuals, Batch errorFactor, Batch gridIdentity) {
            workspace.copy(gridIdentity, root);
            workspace.solveLeft(errorFactor, root.upper());
            workspace.product(root.upper(), root.upper().t(), precision.upper());
            workspace.gather(precision, holes, holes, blocks.upper());
            workspace.multiplyEntries(1, identity, padding, 1, blocks.upper());
            workspace.factor(blocks, 0, factors);
            workspace.gather(residuals, holed, null, rows);
            workspace.solveFactored(rows, errorFactor);
            workspace.gather(eachRow, null, holes, changes);
            normals.drawFromPrecision(changes, factors, noise);
            workspace.gather(changes, null, slots, eachRow);
            workspace.gather(rows, positions, null, scratch);
            workspace.add(-1, scratch, residuals);
        }
    }
}
