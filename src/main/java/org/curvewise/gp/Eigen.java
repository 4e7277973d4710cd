package org.curvewise.gp;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealVector;

/**
 * The eigenvalues of a small symmetric matrix on the host, largest first, with their unit eigenvectors.
 *
 * @param vectors the eigenvectors as the columns of a row-major matrix
 */
public record Eigen(double[] values, double[] vectors) {

    /** Decomposes a row-major matrix, of which the upper triangle is read. */
    public static Eigen of(double[] matrix, int order) {
        // The library's tolerances are absolute in places, so work at unit scale.
        double largest = Double.MIN_NORMAL;
        for (int i = 0; i < order; i++) {
            largest = Math.max(largest, Math.abs(matrix[i * order + i]));
        }
        double[][] full = new double[order][order];
        for (int i = 0; i < order; i++) {
            for (int j = i; j < order; j++) {
                full[i][j] = matrix[i * order + j] / largest;
                full[j][i] = full[i][j];
            }
        }
        EigenDecomposition decomposition = new EigenDecomposition(new Array2DRowRealMatrix(full, false));
        double[] values = decomposition.getRealEigenvalues();
        double[] vectors = new double[order * order];
        for (int k = 0; k < order; k++) {
            values[k] *= largest;
            RealVector vector = decomposition.getEigenvector(k);
            for (int i = 0; i < order; i++) {
                vectors[i * order + k] = vector.getEntry(i);
            }
        }
        return new Eigen(values, vectors);
    }
}
