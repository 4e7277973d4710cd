package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.smooth.internal.data.GridGaps;

/**
 * Lets curves with a few gaps share the factorisation of a complete curve's covariance C. With P = C⁻¹, a curve whose
 * gaps are filled so that P·y is zero there has the right conditional mean, and each curve factors only P's block at
 * its gaps.
 */
final class GapCorrection {
    /** The second filling mends what rounding did to the first, when the noise is tiny. */
    private static final int FILLINGS = 2;
    /** Padding leaves zeros on a block's diagonal. This is far below any real entry there. */
    private static final double PADDING_SHIFT = 1e-60;

    private final Workspace workspace;
    private final ConditioningScratch room;
    private final List<GridGaps> gaps;
    /** For each set of gaps, the Cholesky factors of P's blocks, count x [q x q]. */
    private final List<Batch> blocks = new ArrayList<>();
    /** U, the Cholesky factor of C, p x p. */
    private final Batch factor;
    /** U⁻¹, p x p. */
    private final Batch inverse;
    /** P, p x p. */
    final Batch precision;

    GapCorrection(Workspace workspace, ConditioningScratch room, List<ObservedCurve> curves, Batch factor) {
        this.workspace = workspace;
        this.room = room;
        this.factor = factor;
        gaps = GridGaps.of(workspace, curves, factor.rows());
        gaps.forEach(some -> blocks.add(workspace.allocate(
                some.count(), some.times().length(), some.times().length())));
        inverse = workspace.matrix(factor.rows(), factor.rows());
        precision = workspace.matrix(factor.rows(), factor.rows());
    }

    /** Takes up a new factor of C. */
    void factor() {
        workspace.copy(room.identity(factor.rows()), inverse);
        workspace.solveLeft(factor, inverse.upper());
        workspace.product(inverse.upper(), inverse.upper().t(), precision);
        for (int i = 0; i < gaps.size(); i++) {
            Batch block = room.get(
                    ConditioningScratch.Use.GAP_BLOCKS,
                    blocks.get(i).count(),
                    blocks.get(i).rows(),
                    blocks.get(i).rows());
            workspace.gather(precision, gaps.get(i).times(), gaps.get(i).times(), block.upper());
            workspace.factor(block, PADDING_SHIFT, blocks.get(i));
        }
    }

    /** Fills the gaps of y, which has a row for each curve. */
    void fill(Batch values) {
        Batch solved = room.get(ConditioningScratch.Use.FITTED, 1, values.rows(), values.columns());
        for (int filling = 0; filling < FILLINGS; filling++) {
            workspace.copy(values, solved);
            workspace.solveFactored(solved, factor);
            for (int i = 0; i < gaps.size(); i++) {
                GridGaps some = gaps.get(i);
                Batch change = room.get(
                        ConditioningScratch.Use.GAP_ROWS,
                        some.count(),
                        1,
                        some.times().length());
                workspace.gather(some.rowsOf(solved), null, some.times(), change);
                workspace.solveFactored(change, blocks.get(i));
                workspace.gather(change, null, some.places(), some.rowsOf(solved));
                workspace.add(-1, some.rowsOf(solved), some.rowsOf(values));
            }
        }
    }

    /**
     * Adds, to each curve's row of the sums, a multiple of what its gaps take from vᵀPv for some columns v.
     *
     * @param images P·v for each, p x columns
     */
    void addLosses(double multiple, Batch images, Batch sums) {
        for (int i = 0; i < gaps.size(); i++) {
            GridGaps some = gaps.get(i);
            Batch rows = room.get(
                    ConditioningScratch.Use.GAP_ROWS, some.count(), some.times().length(), images.columns());
            workspace.gather(images, some.times(), null, rows);
            workspace.add(multiple, room.solvedSquares(blocks.get(i), rows), some.rowsOf(sums));
        }
    }
}
