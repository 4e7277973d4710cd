package org.curvewise.anova.internal.results;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.numeric.Grids;

/**
 * The value, slope and curvature of a function at some times, from a cubic that is fitted to its values near each.
 * Nearness counts points and not time, so that a gap leaves no cubic without data. Equation 49 of
 * docs/methods/anova.md.
 */
final class LocalCubics {
    /** The value, the slope and the curvature. */
    static final int ORDERS = 3;

    private static final int DEGREE = 3;

    /** Points count up to so many bandwidths away. */
    private static final int REACH = 4;

    /** For each time, its points, and the weights of those in each order. */
    private final int[][] points;

    private final double[][][] weights;

    /**
     * Fits the cubics.
     *
     * @param knots the rising times of the values
     * @param bandwidth the SD of the Gaussian weights, in points
     */
    LocalCubics(double[] knots, double period, double bandwidth, double[] times) {
        points = new int[times.length][];
        weights = new double[times.length][][];
        // A last knot that closes the circle repeats the first.
        int count = period > 0
                ? (int) Arrays.stream(knots)
                        .filter(knot -> knot < knots[0] + period * (1 - 1e-9))
                        .count()
                : knots.length;
        IntToDoubleFunction at =
                i -> period > 0 ? knots[Math.floorMod(i, count)] + period * Math.floorDiv(i, count) : knots[i];
        int reach = Math.max(DEGREE, (int) Math.ceil(REACH * bandwidth));
        for (int i = 0; i < times.length; i++) {
            double time = period > 0 ? times[i] - period * Math.floor((times[i] - knots[0]) / period) : times[i];
            int left = Math.min(period > 0 ? count - 1 : count - 2, Grids.floor(knots, time));
            double position =
                    left + (time - at.applyAsDouble(left)) / (at.applyAsDouble(left + 1) - at.applyAsDouble(left));
            int[] near = IntStream.rangeClosed(left - reach + 1, left + reach)
                    .filter(point -> period > 0 || (point >= 0 && point < count))
                    .toArray();
            points[i] = Arrays.stream(near)
                    .map(point -> Math.floorMod(point, count))
                    .toArray();
            weights[i] = fit(
                    Arrays.stream(near)
                            .mapToDouble(point -> at.applyAsDouble(point) - time)
                            .toArray(),
                    Arrays.stream(near)
                            .mapToDouble(point -> Math.exp(-Math.pow((point - position) / bandwidth, 2) / 4))
                            .toArray());
        }
    }

    /** The weights of each order, from the points' distances in time and the roots of their weights in the fit. */
    private static double[][] fit(double[] lags, double[] roots) {
        double scale = lags[lags.length - 1] - lags[0];
        double[][] powers = new double[lags.length][Math.min(DEGREE + 1, lags.length)];
        for (int j = 0; j < lags.length; j++) {
            for (int power = 0; power < powers[j].length; power++) {
                powers[j][power] = roots[j] * Math.pow(lags[j] / scale, power);
            }
        }
        RealMatrix solved = new QRDecomposition(MatrixUtils.createRealMatrix(powers))
                .getSolver()
                .solve(MatrixUtils.createRealDiagonalMatrix(roots));
        double[][] weights = new double[ORDERS][lags.length];
        for (int order = 0; order < Math.min(ORDERS, solved.getRowDimension()); order++) {
            weights[order] = solved.getRowVector(order)
                    .mapMultiply(Math.max(1, order) / Math.pow(scale, order))
                    .toArray();
        }
        return weights;
    }

    /** Writes a function's first so many orders, each at every time. */
    void apply(double[] values, int orders, double[] out) {
        for (int order = 0; order < orders; order++) {
            for (int i = 0; i < points.length; i++) {
                double sum = 0;
                for (int j = 0; j < points[i].length; j++) {
                    sum += weights[i][order][j] * values[points[i][j]];
                }
                out[order * points.length + i] = sum;
            }
        }
    }
}
