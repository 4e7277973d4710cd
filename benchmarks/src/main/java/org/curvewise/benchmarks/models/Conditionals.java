package org.curvewise.benchmarks.models;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.covreg.CovregFit;
import org.curvewise.covreg.Gaussian;
import org.curvewise.data.Series;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.numeric.Grids;

/** Normal distributions of some entries of a row, given the others. */
final class Conditionals {
    private Conditionals() {}

    /** A mean and a covariance. */
    record Normal(RealVector mean, RealMatrix covariance) {
        static Normal of(Gaussian draw, int size) {
            double[][] covariance = new double[size][size];
            IntStream.range(0, size).forEach(i -> Arrays.setAll(covariance[i], j -> draw.covariance(i, j)));
            return new Normal(
                    new ArrayRealVector(
                            IntStream.range(0, size).mapToDouble(draw::mean).toArray()),
                    MatrixUtils.createRealMatrix(covariance));
        }

        /** The distribution of the NaN entries of a row. */
        Normal given(Workspace workspace, double[] row) {
            int[] seen = IntStream.range(0, row.length)
                    .filter(j -> !Double.isNaN(row[j]))
                    .toArray();
            int[] hidden = IntStream.range(0, row.length)
                    .filter(j -> Double.isNaN(row[j]))
                    .toArray();
            try (Batch factor = workspace.matrix(seen.length, seen.length, part(seen, seen));
                    Batch weights = workspace.matrix(hidden.length, seen.length, part(hidden, seen))) {
                workspace.cholesky(factor, 0, factor, null);
                workspace.solveFactored(weights, factor);
                double[] flat = workspace.download(weights);
                RealMatrix slopes = MatrixUtils.createRealMatrix(IntStream.range(0, hidden.length)
                        .mapToObj(i -> Arrays.copyOfRange(flat, i * seen.length, (i + 1) * seen.length))
                        .toArray(double[][]::new));
                RealVector shift = slopes.operate(new ArrayRealVector(Arrays.stream(seen)
                        .mapToDouble(j -> row[j] - mean.getEntry(j))
                        .toArray()));
                return new Normal(
                        shift.add(new ArrayRealVector(Arrays.stream(hidden)
                                .mapToDouble(mean::getEntry)
                                .toArray())),
                        covariance
                                .getSubMatrix(hidden, hidden)
                                .subtract(slopes.multiply(covariance.getSubMatrix(seen, hidden))));
            }
        }

        private double[] part(int[] rows, int[] columns) {
            return Arrays.stream(covariance.getSubMatrix(rows, columns).getData())
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
        }

        /** The Kullback-Leibler divergence from this to another. */
        double divergence(Normal other) {
            RealMatrix inverse = MatrixUtils.inverse(other.covariance);
            RealMatrix ratio = inverse.multiply(covariance);
            RealVector gap = mean.subtract(other.mean);
            return (ratio.getTrace()
                            - gap.getDimension()
                            - Math.log(new LUDecomposition(ratio).getDeterminant())
                            + gap.dotProduct(inverse.operate(gap)))
                    / 2;
        }
    }

    static double[] row(Series data, int row) {
        return IntStream.range(0, data.ids().size())
                .mapToDouble(j -> data.value(row, j))
                .toArray();
    }

    /**
     * For each row with gaps, and each of some draws: the distribution of its gaps under that draw, and under the same
     * draw with its covariance averaged over all rows.
     */
    static void forEach(CovregFit fit, int draws, Visitor visitor) {
        Series data = fit.data();
        int size = data.ids().size();
        List<List<Gaussian>> byRow = IntStream.range(0, data.rows())
                .mapToObj(row -> fit.draws(data.point(row)))
                .toList();
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            for (int draw : Grids.spread(byRow.get(0).size(), draws)) {
                List<Normal> normals = byRow.stream()
                        .map(all -> Normal.of(all.get(draw), size))
                        .toList();
                RealMatrix average = normals.stream()
                        .map(Normal::covariance)
                        .reduce(RealMatrix::add)
                        .orElseThrow()
                        .scalarMultiply(1.0 / data.rows());
                for (int i = 0; i < data.rows(); i++) {
                    double[] row = row(data, i);
                    if (Arrays.stream(row).anyMatch(Double::isNaN)) {
                        visitor.visit(
                                workspace,
                                i,
                                normals.get(i).given(workspace, row),
                                new Normal(normals.get(i).mean(), average).given(workspace, row));
                    }
                }
            }
        }
    }

    interface Visitor {
        void visit(Workspace workspace, int row, Normal varying, Normal constant);
    }
}
