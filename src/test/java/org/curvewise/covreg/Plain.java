package org.curvewise.covreg;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.testing.Dense;

/** The model with dense matrices, as the paper writes it. ξ and ψ are held as their weights on a small basis. */
final class Plain {
    static final Prior PRIOR = new Prior(3, 5, 4, 2);

    final Shape shape;
    final RealMatrix basis;
    final double[] weights;
    final double[] loadings;
    final double[] local;
    final double[] steps;
    final double[] precisions;

    /** A draw from the prior. */
    Plain(Shape shape, RealMatrix basis, Randoms random) {
        this.shape = shape;
        this.basis = basis;
        weights = DoubleStream.generate(random::normal).limit(shape.weights()).toArray();
        steps = DoubleStream.generate(() -> Dense.gamma(PRIOR.shrinkage(), 1, random))
                .limit(shape.dictionary())
                .toArray();
        local = DoubleStream.generate(() -> Dense.gamma(PRIOR.freedom() / 2, PRIOR.freedom() / 2, random))
                .limit(shape.dictionary() * shape.series())
                .toArray();
        loadings = IntStream.range(0, local.length)
                .mapToDouble(i -> random.normal() / Math.sqrt(local[i] * global(i / shape.series())))
                .toArray();
        precisions = DoubleStream.generate(() -> Dense.gamma(PRIOR.noiseShape(), PRIOR.noiseRate(), random))
                .limit(shape.series())
                .toArray();
    }

    double global(int element) {
        return Arrays.stream(steps, 0, element + 1).reduce(1, (a, b) -> a * b);
    }

    /** ξ at a row, with ψ as one more row. */
    RealMatrix functions(int row) {
        return Dense.matrix(
                shape.dictionary() + 1,
                shape.factors(),
                (l, h) -> basis.getRowVector(row)
                        .dotProduct(new ArrayRealVector(
                                weights, (h * (shape.dictionary() + 1) + l) * shape.rank(), shape.rank())));
    }

    /** Θξ. */
    RealMatrix loadings(int row) {
        return Dense.matrix(
                        shape.series(),
                        shape.dictionary() + 1,
                        (j, l) -> l < shape.dictionary() ? loadings[l * shape.series() + j] : 0)
                .multiply(functions(row));
    }

    RealVector mean(int row) {
        return loadings(row).operate(functions(row).getRowVector(shape.dictionary()));
    }

    RealMatrix covariance(int row) {
        RealMatrix shared = loadings(row);
        return shared.multiply(shared.transpose())
                .add(MatrixUtils.createRealDiagonalMatrix(
                        Arrays.stream(precisions).map(value -> 1 / value).toArray()));
    }

    /** Data with a row for each series. The first row has nothing observed, and the second has one series. */
    double[][] simulate(Randoms random) {
        RealVector[] rows = IntStream.range(0, basis.getRowDimension())
                .mapToObj(i -> Dense.normal(mean(i), covariance(i), random))
                .toArray(RealVector[]::new);
        return Dense.matrix(shape.series(), rows.length, (j, i) -> j >= i ? Double.NaN : rows[i].getEntry(j))
                .getData();
    }

    double logLikelihood(double[][] data) {
        double sum = 0;
        for (int i = 1; i < basis.getRowDimension(); i++) {
            int row = i;
            int size = Math.min(row, shape.series());
            sum += Dense.logNormal(
                    Dense.vector(size, j -> data[j][row]).subtract(mean(row).getSubVector(0, size)),
                    covariance(row).getSubMatrix(0, size - 1, 0, size - 1));
        }
        return sum;
    }

    Design design(Workspace workspace, double[][] data) {
        return new Design(
                workspace, shape, data, workspace.matrix(basis.getRowDimension(), shape.rank(), Dense.flat(basis)));
    }

    /** Copies this state into a chain, or the chain's into this. */
    void exchange(Gibbs gibbs, boolean outward) {
        double[][] own = {weights, loadings, local, steps, precisions};
        double[][] other = {
            gibbs.weights,
            gibbs.dictionary.loadings,
            gibbs.dictionary.local,
            gibbs.dictionary.steps,
            gibbs.noisePrecisions
        };
        for (int i = 0; i < own.length; i++) {
            System.arraycopy(outward ? own[i] : other[i], 0, outward ? other[i] : own[i], 0, own[i].length);
        }
        Snapshot.restore(Snapshot.save(gibbs::transfer), gibbs::transfer);
    }
}
