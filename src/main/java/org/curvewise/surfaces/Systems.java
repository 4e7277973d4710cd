package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** A batch of Gaussian problems of one order. Each has a covariance C, and some rows of residuals r. */
final class Systems {
    /** Filled by the caller, and then replaced by their factors. */
    final Batch matrices;

    /** Filled by the caller, and then whitened. */
    final Batch residuals;

    private final Workspace workspace;
    private final Batch identity;
    private final Batch eachRow;
    private @Nullable Batch roots;

    Systems(Workspace workspace, int count, int rows, int order) {
        this.workspace = workspace;
        matrices = workspace.allocate(count, order, order);
        residuals = workspace.allocate(count, rows, order);
        eachRow = residuals.regroup(1);
        identity = workspace.identity(order);
    }

    /** These systems if they have that shape, and otherwise new ones. */
    static Systems reuse(@Nullable Systems old, Workspace workspace, int count, int rows, int order) {
        if (old != null) {
            if (old.residuals.count() == count && old.residuals.rows() == rows && old.residuals.columns() == order) {
                return old;
            }
            Stream.of(old.matrices, old.residuals, old.identity, old.roots)
                    .filter(Objects::nonNull)
                    .forEach(Batch::close);
        }
        return new Systems(workspace, count, rows, order);
    }

    /** Factors C + shift·I, and returns for each row log det C + sign·rᵀC⁻¹r. It is infinite if a factor failed. */
    double[] deviances(double shift, double sign) {
        boolean failed = workspace.cholesky(matrices, shift, matrices, null) > 0;
        double[] logs = new double[matrices.count()];
        double[] deviances = new double[eachRow.count()];
        workspace.logDeterminants(matrices, logs);
        workspace.solveRight(residuals, matrices);
        workspace.squaredNorms(eachRow, deviances);
        Arrays.setAll(
                deviances, i -> failed ? Double.POSITIVE_INFINITY : logs[i / residuals.rows()] + sign * deviances[i]);
        return deviances;
    }

    /** Turns the whitened residuals into α = C⁻¹r, and returns them. */
    double[] solve() {
        workspace.solveRight(residuals, matrices.t());
        return workspace.download(residuals);
    }

    /** Replaces each factor by the upper triangle of t·C⁻¹, where t adds up the weights of its rows. */
    void invert(double[] weights) {
        invert(weights, matrices.upper());
    }

    private void invert(double[] weights, Batch out) {
        if (roots == null) {
            roots = workspace.allocate(matrices.count(), matrices.rows(), matrices.rows());
        }
        int rows = residuals.rows();
        try (Batch scales = column(
                IntStream.range(0, matrices.count())
                        .mapToDouble(i ->
                                Arrays.stream(weights, i * rows, (i + 1) * rows).sum())
                        .toArray(),
                1)) {
            workspace.multiplyEntries(1, identity, scales, 0, roots);
        }
        workspace.solveLeft(matrices, roots.upper());
        workspace.product(roots.upper(), roots.upper().t(), out);
    }

    /** After {@link #solve}, replaces each factor by Σ τ(ααᵀ − C⁻¹) over its rows: twice the score of C. */
    void score(double[] weights, boolean whole) {
        Batch out = whole ? matrices : matrices.upper();
        invert(weights, out);
        try (Batch scales = column(weights, residuals.rows())) {
            workspace.multiplyEntries(1, residuals, scales, 0, residuals);
        }
        workspace.product(1, residuals.t(), residuals, -1, out);
    }

    /** The diagonal of each C⁻¹ in turn. */
    double[] inverseDiagonals() {
        double[] squares = new double[matrices.count() * matrices.rows()];
        try (Batch inverses = workspace.allocate(matrices.count(), matrices.rows(), matrices.rows())) {
            workspace.copy(identity, inverses);
            workspace.solveLeft(matrices, inverses);
            workspace.squaredNorms(inverses.regroup(1), squares);
        }
        return squares;
    }

    private Batch column(double[] squares, int rows) {
        return workspace
                .matrix(
                        squares.length,
                        1,
                        Arrays.stream(squares).map(Math::sqrt).toArray())
                .regroup(rows);
    }
}
