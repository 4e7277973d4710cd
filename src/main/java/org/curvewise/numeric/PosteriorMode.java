package org.curvewise.numeric;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.random.Randoms;

/**
 * The mode of a log density over a few unbounded parameters, with the covariance that its curvature implies.
 *
 * @param covariance row by row
 */
public record PosteriorMode(double[] point, double[] covariance) {
    private static final double FIRST_PROBE = 0.03;
    private static final int PROBINGS = 3;

    /** No direction is given a larger standard deviation, even where the density is flat. */
    private static final double WIDEST = 2;

    /** A guess, with a standard deviation of one in each direction. */
    public static PosteriorMode guess(double... point) {
        double[] identity = new double[point.length * point.length];
        Arrays.setAll(identity, i -> i % (point.length + 1) == 0 ? 1 : 0);
        return new PosteriorMode(point, identity);
    }

    /** A draw from the normal distribution with this mean and covariance, which is Laplace's approximation. */
    public double[] draw(Randoms random) {
        int size = point.length;
        if (size == 0) {
            return point;
        }
        double[][] rows = new double[size][];
        Arrays.setAll(rows, i -> Arrays.copyOfRange(covariance, i * size, (i + 1) * size));
        double[] normals = new double[size];
        random.normals(normals, 0, size);
        double[] steps = new CholeskyDecomposition(MatrixUtils.createRealMatrix(rows), Double.POSITIVE_INFINITY, 0)
                .getL()
                .operate(normals);
        Arrays.setAll(steps, i -> point[i] + steps[i]);
        return steps;
    }

    /** Climbs roughly from this point toward the mode of a density, which is evaluated last at the point reached. */
    public PosteriorMode approach(MultivariateFunction logDensity) {
        double[] top = point.length == 0
                ? point
                : Simplex.maximise(logDensity, point, 0.5).getPoint();
        logDensity.value(top);
        return guess(top);
    }

    /**
     * Climbs to the top, and evaluates the density there last. On a narrow ridge, curvature can be measured only along
     * the ridge's own axes, so each round probes along those that the round before it found.
     */
    public PosteriorMode climb(MultivariateFunction logDensity) {
        PosteriorMode rough = approach(logDensity);
        if (point.length == 0) {
            return rough;
        }
        RealVector top = new ArrayRealVector(rough.point);
        RealMatrix probes = MatrixUtils.createRealIdentityMatrix(point.length).scalarMultiply(FIRST_PROBE);
        RealMatrix spread = probes;
        double height = logDensity.value(rough.point);
        for (int round = 0; round < PROBINGS; round++) {
            EigenDecomposition eigen = new EigenDecomposition(curvature(logDensity, top, height, probes));
            RealMatrix axes = probes.multiply(eigen.getV());
            for (int i = 0; i < point.length; i++) {
                RealVector axis = axes.getColumnVector(i);
                double sd = Math.min(WIDEST / axis.getNorm(), 1 / Math.sqrt(Math.abs(eigen.getRealEigenvalue(i))));
                axes.setColumnVector(i, axis.mapMultiply(sd));
            }
            spread = axes.multiply(axes.transpose());
            probes = axes.scalarMultiply(0.5);
        }
        logDensity.value(top.toArray());
        return new PosteriorMode(
                top.toArray(),
                Arrays.stream(spread.getData()).flatMapToDouble(Arrays::stream).toArray());
    }

    /** Minus the second differences along the probes, which are columns. */
    private static RealMatrix curvature(
            MultivariateFunction logDensity, RealVector top, double height, RealMatrix probes) {
        int size = top.getDimension();
        ToDoubleFunction<RealVector> drop = step -> {
            double value = height - logDensity.value(top.add(step).toArray());
            return Double.isFinite(value) ? value : 1;
        };
        RealMatrix curvature = MatrixUtils.createRealMatrix(size, size);
        for (int i = 0; i < size; i++) {
            double ahead = drop.applyAsDouble(probes.getColumnVector(i));
            double behind = drop.applyAsDouble(probes.getColumnVector(i).mapMultiply(-1));
            curvature.setEntry(i, i, ahead + behind);
            for (int j = 0; j < i; j++) {
                RealVector both = probes.getColumnVector(i).add(probes.getColumnVector(j));
                double sum = drop.applyAsDouble(both) + drop.applyAsDouble(both.mapMultiply(-1));
                curvature.setEntry(i, j, (sum - curvature.getEntry(i, i) - curvature.getEntry(j, j)) / 2);
                curvature.setEntry(j, i, curvature.getEntry(i, j));
            }
        }
        return curvature;
    }
}
