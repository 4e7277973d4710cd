package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.gp.Domain;

/**
 * The ways in which a range may depend on the direction. Each has a coordinate, and all are zero where it does not.
 * Equation 6 of docs/methods/large-maps.md.
 *
 * @param stretches G, the symmetric matrix of each. The first stretches x against y, and the second one diagonal
 *     against the other.
 */
public record Anisotropy(int dimension, List<RealMatrix> stretches) {
    /** The SD of each coordinate's prior. At one SD, one range is 7 times the other. */
    public static final double PRIOR_SD = 1;

    /** Points whose average is nearer than this to the centre of the globe, in radii, have no one east and north. */
    private static final double REGIONAL = 0.5;

    public static Anisotropy none(int dimension) {
        return new Anisotropy(dimension, List.of());
    }

    /** What some points allow: any direction in a plane or a region, and on a whole globe only east against north. */
    public static Anisotropy of(Locations locations) {
        if (locations.domain().shape() == Domain.Shape.PLANE) {
            return inPlane(new double[] {1, 0}, new double[] {0, 1});
        }
        if (locations.domain().shape() != Domain.Shape.GLOBE) {
            return none(locations.points().dimension());
        }
        Vector3D centre = new Vector3D(locations.points().centre());
        if (centre.getNorm() < REGIONAL * Domain.EARTH_RADIUS_KM) {
            return new Anisotropy(3, List.of(MatrixUtils.createRealDiagonalMatrix(new double[] {1, 1, -1})));
        }
        Vector3D east = new Vector3D(centre.getAlpha() + Math.PI / 2, 0);
        return inPlane(east.toArray(), centre.normalize().crossProduct(east).toArray());
    }

    private static Anisotropy inPlane(double[] x, double[] y) {
        return new Anisotropy(
                x.length, List.of(outer(x, x).subtract(outer(y, y)), outer(x, y).add(outer(y, x))));
    }

    private static RealMatrix outer(double[] first, double[] second) {
        return MatrixUtils.createRealVector(first).outerProduct(MatrixUtils.createRealVector(second));
    }

    /** The number of coordinates of one component. */
    public int size() {
        return stretches.size();
    }

    /** The matrix, row by row, that takes a step in space to one in ranges. */
    public double[] metric(double range, double[] coordinates) {
        RealMatrix sum = MatrixUtils.createRealMatrix(dimension, dimension);
        for (int i = 0; i < coordinates.length; i++) {
            sum = sum.add(stretches.get(i).scalarMultiply(coordinates[i]));
        }
        EigenDecomposition eigen = new EigenDecomposition(sum);
        RealMatrix metric = eigen.getV()
                .multiply(MatrixUtils.createRealDiagonalMatrix(
                        Arrays.stream(eigen.getRealEigenvalues()).map(Math::exp).toArray()))
                .multiply(eigen.getVT());
        return IntStream.range(0, dimension * dimension)
                .mapToDouble(i -> metric.getEntry(i / dimension, i % dimension) / range)
                .toArray();
    }

    /** The longest range over the shortest. */
    public static double ratio(double[] coordinates) {
        double[] both = Arrays.copyOf(coordinates, 2);
        return Math.exp(2 * Math.hypot(both[0], both[1]));
    }

    /** The direction of the longest range, in degrees from x or east toward y or north. */
    public static double angle(double[] coordinates) {
        double[] both = Arrays.copyOf(coordinates, 2);
        return Math.toDegrees(Math.atan2(both[1], both[0])) / 2 + 90;
    }
}
