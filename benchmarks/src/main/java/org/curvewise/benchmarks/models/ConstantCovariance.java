package org.curvewise.benchmarks.models;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.data.Series;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/**
 * Fox and Dunson's "homoscedastic mean regression" at equally spaced times, by a plain Gibbs sampler that imputes the
 * gaps. Each standardised series has an independent Gaussian process as its mean. The one covariance matrix has an
 * inverse-Wishart prior, with p + 2 degrees of freedom and the identity as its scale.
 */
final class ConstantCovariance {
    private static final double NUGGET = 1e-5;

    private final Workspace workspace;
    private final Randoms random;
    private final int size;
    private final List<Standardisation> units;
    private final double[][] observed;
    private final RealMatrix filled;
    private final EigenDecomposition kernel;
    private RealMatrix means;
    private RealMatrix covariance;

    ConstantCovariance(Workspace workspace, Randoms random, Series data, double kappa) {
        this.workspace = workspace;
        this.random = random;
        int rows = data.rows();
        size = data.ids().size();
        units = IntStream.range(0, size)
                .mapToObj(j -> Standardisation.of(() -> IntStream.range(0, rows).mapToDouble(i -> data.value(i, j))))
                .toList();
        observed = matrix(rows, size, (i, j) -> units.get(j).standard(data.value(i, j)))
                .getData();
        filled = MatrixUtils.createRealMatrix(observed);
        kernel = new EigenDecomposition(matrix(
                rows, rows, (i, j) -> Math.exp(-kappa * Math.pow((i - j) / (double) rows, 2)) + (i == j ? NUGGET : 0)));
        means = MatrixUtils.createRealMatrix(rows, size);
        covariance = MatrixUtils.createRealIdentityMatrix(size);
    }

    int[] incompleteRows() {
        return IntStream.range(0, observed.length)
                .filter(row -> Arrays.stream(observed[row]).anyMatch(Double::isNaN))
                .toArray();
    }

    void advance(int iterations) {
        for (int i = 0; i < iterations; i++) {
            Arrays.stream(incompleteRows()).forEach(this::impute);
            drawMeans();
            drawCovariance();
        }
    }

    /** The present draw's distribution of a row, in the data's units. */
    Conditionals.Normal at(int row) {
        return new Conditionals.Normal(
                new ArrayRealVector(IntStream.range(0, size)
                        .mapToDouble(j -> units.get(j).original(means.getEntry(row, j)))
                        .toArray()),
                matrix(size, size, (a, b) -> units.get(a).sd() * units.get(b).sd() * covariance.getEntry(a, b)));
    }

    private void impute(int row) {
        Conditionals.Normal gaps =
                new Conditionals.Normal(means.getRowVector(row), covariance).given(workspace, observed[row]);
        RealVector drawn = gaps.mean()
                .add(root(gaps.covariance())
                        .multiply(normals(gaps.mean().getDimension(), 1))
                        .getColumnVector(0));
        for (int j = 0, at = 0; j < size; j++) {
            if (Double.isNaN(observed[row][j])) {
                filled.setEntry(row, j, drawn.getEntry(at++));
            }
        }
    }

    /** Along the eigenvectors of the kernel and of the covariance, all the entries are independent. */
    private void drawMeans() {
        EigenDecomposition noise = eigen(covariance);
        RealMatrix turned = kernel.getVT().multiply(filled).multiply(noise.getV());
        RealMatrix drawn = matrix(observed.length, size, (i, j) -> {
            double share = kernel.getRealEigenvalue(i) / (kernel.getRealEigenvalue(i) + noise.getRealEigenvalue(j));
            return share * turned.getEntry(i, j) + Math.sqrt(share * noise.getRealEigenvalue(j)) * random.normal();
        });
        means = kernel.getV().multiply(drawn).multiply(noise.getVT());
    }

    /** The precision is a sum of as many outer products as it has degrees of freedom. */
    private void drawCovariance() {
        RealMatrix residuals = filled.subtract(means);
        RealMatrix scale = residuals.transpose().multiply(residuals).add(MatrixUtils.createRealIdentityMatrix(size));
        RealMatrix columns = root(MatrixUtils.inverse(scale)).multiply(normals(size, size + 2 + observed.length));
        covariance = MatrixUtils.inverse(columns.multiply(columns.transpose()));
    }

    private RealMatrix normals(int rows, int columns) {
        return matrix(rows, columns, (i, j) -> random.normal());
    }

    private static RealMatrix root(RealMatrix matrix) {
        return eigen(matrix).getSquareRoot();
    }

    private static EigenDecomposition eigen(RealMatrix matrix) {
        return new EigenDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5));
    }

    private interface Entry {
        double at(int row, int column);
    }

    private static RealMatrix matrix(int rows, int columns, Entry entry) {
        double[][] entries = new double[rows][columns];
        IntStream.range(0, rows).forEach(i -> Arrays.setAll(entries[i], j -> entry.at(i, j)));
        return MatrixUtils.createRealMatrix(entries);
    }
}
