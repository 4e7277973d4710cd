package org.curvewise.smooth.internal.posterior;

import java.util.HashMap;
import java.util.Map;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/** Scratch that the parts of a {@link CurveConditioning} take in turn, so that parts of one shape need it once. */
final class ConditioningScratch {
    private final Workspace workspace;
    /** A batch for each use and shape. */
    private final Map<Key, Batch> batches = new HashMap<>();

    enum Use {
        ROWS,
        GRAM,
        FACTORS,
        MISFIT,
        FITTED,
        PRIOR,
        ROOTS,
        SUMS,
        PRECISIONS,
        GAP_BLOCKS,
        GAP_ROWS,
        SHIFTED,
        PULLED,
        ONES,
        IDENTITY
    }

    private record Key(Use use, int count, int rows, int columns) {}

    ConditioningScratch(Workspace workspace) {
        this.workspace = workspace;
    }

    Batch get(Use use, int count, int rows, int columns) {
        return batches.computeIfAbsent(
                new Key(use, count, rows, columns), key -> workspace.allocate(count, rows, columns));
    }

    Batch like(Use use, Batch shape) {
        return get(use, shape.count(), shape.rows(), shape.columns());
    }

    Batch identity(int order) {
        return batches.computeIfAbsent(new Key(Use.IDENTITY, 1, order, order), key -> workspace.identity(order));
    }

    /** The squared length of each column of U⁻ᵀ times some matrices, which are overwritten. */
    Batch solvedSquares(Batch factors, Batch columns) {
        workspace.solveLeft(factors.t(), columns);
        workspace.multiplyEntries(1, columns, columns, 0, columns);
        Batch ones = batches.computeIfAbsent(
                new Key(Use.ONES, 1, 1, columns.rows()), key -> workspace.constant(1, key.columns(), 1));
        Batch sums = get(Use.SUMS, columns.count(), 1, columns.columns());
        workspace.product(ones, columns, sums);
        return sums;
    }
}
