package org.curvewise.surfaces.internal.em;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The inverse of a positive definite matrix A = UᵀU. It lives in one workspace.
 *
 * @param root U⁻¹
 * @param matrix A⁻¹, whole
 * @param logDeterminant log det A
 */
record SymmetricInverse(Batch root, Batch matrix, double logDeterminant) {
    /** Inverts source + shift·I. */
    static SymmetricInverse of(Workspace workspace, Batch source, double shift) {
        int order = source.rows();
        Batch factor = workspace.matrix(order, order);
        workspace.factor(source, shift, factor);
        Batch root = workspace.identity(order);
        workspace.solveLeft(factor, root);
        Batch matrix = workspace.matrix(order, order);
        workspace.product(root, root.t(), matrix);
        return new SymmetricInverse(root, matrix, workspace.logDeterminant(factor));
    }

    /** Some rows times the inverse. */
    double[] times(Workspace workspace, Batch rows) {
        try (Batch out = workspace.matrix(rows.rows(), rows.columns())) {
            workspace.product(rows, matrix, out);
            return workspace.download(out);
        }
    }
}
