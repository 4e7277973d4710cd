package org.curvewise.numeric;

import java.util.Arrays;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The eigenvalues of a symmetric matrix, largest first, with their unit eigenvectors, on the host.
 *
 * @param vectors the eigenvectors as the columns of a row-major matrix
 */
public record Eigen(double[] values, double[] vectors) {
    /** Decomposes one matrix, of which the upper triangle is read. */
    public static Eigen of(Workspace workspace, Batch matrix) {
        int order = matrix.rows();
        try (Batch values = workspace.matrix(1, order);
                Batch vectors = workspace.matrix(order, order)) {
            workspace.eigen(matrix, values, vectors);
            double[] rows = workspace.download(vectors);
            double[] columns = new double[rows.length];
            Arrays.setAll(columns, i -> rows[i % order * order + i / order]);
            return new Eigen(workspace.download(values), columns);
        }
    }
}
