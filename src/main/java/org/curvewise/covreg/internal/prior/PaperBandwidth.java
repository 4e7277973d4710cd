package org.curvewise.covreg.internal.prior;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.curvewise.numeric.Grids;

/**
 * The heuristic of the paper's Appendix C, for one predictor: splines through the Cholesky factors of local sample
 * covariances, and the κ that fits the autocorrelation of the most persistent entry.
 */
public final class PaperBandwidth {
    private static final int KNOTS = 20;
    private static final int GRID = 100;
    private static final int MOST_SERIES = 30;
    private static final double LEAST_CORRELATION = 0.3;

    /** The fewest rows that it can work with. */
    public static final int FEWEST_ROWS = 2 * KNOTS;

    private PaperBandwidth() {}

    /** From a row for each series, whose columns are in order of time. Time is measured by rank. */
    public static double choose(double[][] values) {
        int[] series = Grids.spread(values.length, MOST_SERIES);
        int size = series.length;
        RealMatrix[] roots = IntStream.range(0, KNOTS)
                .mapToObj(knot -> localRoot(values, series, knot))
                .toArray(RealMatrix[]::new);
        RealMatrix[] path = Stream.generate(() -> MatrixUtils.createRealMatrix(size, size))
                .limit(GRID)
                .toArray(RealMatrix[]::new);
        for (int entry = 0; entry < size * size; entry++) {
            int i = entry / size;
            int j = entry % size;
            UnivariateFunction spline = new SplineInterpolator()
                    .interpolate(
                            Grids.even(0, GRID - 1, KNOTS),
                            Arrays.stream(roots)
                                    .mapToDouble(root -> root.getEntry(i, j))
                                    .toArray());
            IntStream.range(0, GRID).forEach(t -> path[t].setEntry(i, j, spline.value(t)));
        }
        Arrays.setAll(path, t -> path[t].multiply(path[t].transpose()));
        return IntStream.range(0, size * size)
                .mapToDouble(entry -> fit(Arrays.stream(path)
                        .mapToDouble(matrix -> matrix.getEntry(entry / size, entry % size))
                        .toArray()))
                .filter(kappa -> kappa > 0)
                .min()
                .orElse(1);
    }

    private static RealMatrix localRoot(double[][] values, int[] series, int knot) {
        int rows = values[0].length;
        int centre = knot * (rows - 1) / (KNOTS - 1);
        int half = Math.max(2, rows / KNOTS);
        double[][] bin = IntStream.range(Math.max(0, centre - half), Math.min(rows, centre + half + 1))
                .mapToObj(row -> Arrays.stream(series)
                        .mapToDouble(j -> Double.isNaN(values[j][row]) ? 0 : values[j][row])
                        .toArray())
                .toArray(double[][]::new);
        RealMatrix covariance = new Covariance(bin).getCovarianceMatrix();
        return new CholeskyDecomposition(covariance.add(
                        MatrixUtils.createRealIdentityMatrix(series.length).scalarMultiply(1e-4)))
                .getL();
    }

    /**
     * Least squares for −log ACF(d) = 2κd². The paper's Lemma 5 lacks the 2. Equation 9 of docs/methods/covreg.md.
     */
    private static double fit(double[] path) {
        double mean = Arrays.stream(path).average().orElse(0);
        IntToDoubleFunction products = lag -> IntStream.range(lag, GRID)
                .mapToDouble(t -> (path[t] - mean) * (path[t - lag] - mean))
                .sum();
        double cross = 0;
        double squares = 0;
        double correlation = 1;
        for (int lag = 1; correlation > LEAST_CORRELATION; lag++) {
            correlation = products.applyAsDouble(lag) / products.applyAsDouble(0);
            double distance = 2 * Math.pow((double) lag / GRID, 2);
            cross -= distance * Math.log(Math.max(LEAST_CORRELATION, correlation));
            squares += distance * distance;
        }
        return cross / squares;
    }
}
