package org.curvewise.testing;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.random.Randoms;

/** Textbook matrix algebra and draws, which owe nothing to the backend. */
public final class Dense {
    private Dense() {}

    public static RealMatrix matrix(int rows, int columns, Entry entry) {
        RealMatrix matrix = MatrixUtils.createRealMatrix(rows, columns);
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                matrix.setEntry(i, j, entry.at(i, j));
            }
        }
        return matrix;
    }

    public static RealVector vector(int size, IntToDoubleFunction entry) {
        return new ArrayRealVector(IntStream.range(0, size).mapToDouble(entry).toArray());
    }

    public static RealMatrix identity(int order, double diagonal) {
        return MatrixUtils.createRealIdentityMatrix(order).scalarMultiply(diagonal);
    }

    /** The entries, row by row. */
    public static double[] flat(RealMatrix matrix) {
        return Arrays.stream(matrix.getData()).flatMapToDouble(Arrays::stream).toArray();
    }

    /** The lower Cholesky factor of a matrix that is symmetric but for rounding. */
    public static RealMatrix root(RealMatrix matrix) {
        return cholesky(matrix).getL();
    }

    public static RealMatrix inverse(RealMatrix matrix) {
        return cholesky(matrix).getSolver().getInverse();
    }

    private static CholeskyDecomposition cholesky(RealMatrix matrix) {
        return new CholeskyDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5), 1, 0);
    }

    public static RealVector normal(RealVector mean, RealMatrix covariance, Randoms random) {
        return mean.add(root(covariance).operate(vector(mean.getDimension(), i -> random.normal())));
    }

    /** A draw from N(P⁻¹h, P⁻¹). */
    public static RealVector normalFromPrecision(RealMatrix precision, RealVector pull, Randoms random) {
        RealMatrix covariance = inverse(precision);
        return normal(covariance.operate(pull), covariance, random);
    }

    /** The log density of N(0, covariance), up to a constant. */
    public static double logNormal(RealVector value, RealMatrix covariance) {
        CholeskyDecomposition factor = cholesky(covariance);
        double logDeterminant = IntStream.range(0, value.getDimension())
                .mapToDouble(i -> 2 * Math.log(factor.getL().getEntry(i, i)))
                .sum();
        return -(logDeterminant + value.dotProduct(factor.getSolver().solve(value))) / 2;
    }

    /** A draw from IW(δ, scale), in Dawid's form. */
    public static RealMatrix inverseWishart(double delta, RealMatrix scale, Randoms random) {
        int order = scale.getRowDimension();
        RealMatrix bartlett = matrix(
                order,
                order,
                (i, j) -> i > j
                        ? random.normal()
                        : i < j ? 0 : Math.sqrt(gamma((delta + order - 1 - i) / 2, 0.5, random)));
        RealMatrix root = root(inverse(scale)).multiply(bartlett);
        return inverse(root.multiply(root.transpose()));
    }

    public static double gamma(double shape, double rate, Randoms random) {
        return random.gamma(shape).sample() / rate;
    }

    /** A matrix as a function of its indices. */
    public interface Entry {
        double at(int row, int column);
    }
}
