package org.curvewise.mcmc;

import java.util.Arrays;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.gp.Search;

/**
 * The mode of a log density over a few unbounded parameters, with the covariance that its curvature implies.
 *
 * @param covariance row by row
 */
public record Peak(double[] point, double[] covariance) {
    private static final double PROBE = 0.03;

    /** Where the density is flat or curves up, the standard deviation is taken to be 2. */
    private static final double LEAST_CURVATURE = 0.25;

    /** A guess, with a standard deviation of one in each direction. */
    public static Peak guess(double... point) {
        double[] identity = new double[point.length * point.length];
        Arrays.setAll(identity, i -> i % (point.length + 1) == 0 ? 1 : 0);
        return new Peak(point, identity);
    }

    /** Climbs from this peak to that of a density, and evaluates the density last at the top. */
    public Peak climb(MultivariateFunction logDensity) {
        int size = point.length;
        if (size == 0) {
            logDensity.value(point);
            return this;
        }
        double[] top = Search.maximise(logDensity, point, 0.5).getPoint();
        RealMatrix curvature = MatrixUtils.createRealMatrix(size, size);
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                double difference = 0;
                for (int corner = 0; corner < 4; corner++) {
                    double[] probe = top.clone();
                    probe[i] += corner < 2 ? PROBE : -PROBE;
                    probe[j] += corner % 2 == 0 ? PROBE : -PROBE;
                    difference += (corner % 3 == 0 ? -1 : 1) * logDensity.value(probe);
                }
                curvature.setEntry(i, j, Double.isFinite(difference) ? difference / (4 * PROBE * PROBE) : 0);
                curvature.setEntry(j, i, curvature.getEntry(i, j));
            }
        }
        EigenDecomposition eigen = new EigenDecomposition(curvature);
        double[] variances = Arrays.stream(eigen.getRealEigenvalues())
                .map(value -> 1 / Math.max(LEAST_CURVATURE, Math.abs(value)))
                .toArray();
        RealMatrix spread = eigen.getV()
                .multiply(MatrixUtils.createRealDiagonalMatrix(variances))
                .multiply(eigen.getVT());
        logDensity.value(top);
        return new Peak(
                top,
                Arrays.stream(spread.getData()).flatMapToDouble(Arrays::stream).toArray());
    }
}
