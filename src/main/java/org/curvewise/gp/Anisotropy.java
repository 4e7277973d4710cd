package org.curvewise.gp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * How a range depends on the direction. Equation 6 of docs/methods/large-maps.md.
 *
 * @param stretches G, a symmetric matrix for each way in which it may. The first stretches x against y, and the second
 *     one diagonal against the other.
 * @param amounts the multiple of each, which are all zero where every direction has the same range
 */
public record Anisotropy(List<RealMatrix> stretches, List<Hyperparameter> amounts) {
    public static final Anisotropy NONE = new Anisotropy(List.of(), List.of());

    /** At one SD, one range is 7 times the other. */
    private static final Hyperparameter AMOUNT = new Hyperparameter("stretch", new Prior.Normal(1), 0);

    /** Points whose average is nearer than this to the centre of the globe, in radii, have no one east and north. */
    private static final double REGIONAL = 0.5;

    /** What some points allow: any direction in a plane or a region, and on a whole globe only east against north. */
    public static Anisotropy of(Domain domain, Points points) {
        if (domain.shape() == Domain.Shape.PLANE) {
            return inPlane(new double[] {1, 0}, new double[] {0, 1});
        }
        if (domain.shape() != Domain.Shape.GLOBE) {
            return NONE;
        }
        Vector3D centre = new Vector3D(points.centre());
        if (centre.getNorm() < REGIONAL * Domain.EARTH_RADIUS_KM) {
            return new Anisotropy(
                    List.of(MatrixUtils.createRealDiagonalMatrix(new double[] {1, 1, -1})), List.of(AMOUNT));
        }
        Vector3D east = new Vector3D(centre.getAlpha() + Math.PI / 2, 0);
        return inPlane(east.toArray(), centre.normalize().crossProduct(east).toArray());
    }

    private static Anisotropy inPlane(double[] x, double[] y) {
        return new Anisotropy(
                List.of(outer(x, x).subtract(outer(y, y)), outer(x, y).add(outer(y, x))), List.of(AMOUNT, AMOUNT));
    }

    private static RealMatrix outer(double[] first, double[] second) {
        return MatrixUtils.createRealVector(first).outerProduct(MatrixUtils.createRealVector(second));
    }

    public boolean isNone() {
        return stretches.isEmpty();
    }

    /** The same ways, by the amounts whose coordinates start at some place in an array. */
    public Anisotropy at(double[] point, int from) {
        return isNone()
                ? this
                : new Anisotropy(
                        stretches,
                        IntStream.range(0, amounts.size())
                                .mapToObj(i -> amounts.get(i).at(point[from + i]))
                                .toList());
    }

    /** The matrix, row by row, that takes a step in a space of some dimension to one in ranges. */
    public double[] metric(double range, int dimension) {
        RealMatrix sum = MatrixUtils.createRealMatrix(dimension, dimension);
        for (int i = 0; i < stretches.size(); i++) {
            sum = sum.add(stretches.get(i).scalarMultiply(amount(i)));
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
    public double ratio() {
        return Math.exp(2 * Math.hypot(amount(0), amount(1)));
    }

    /** The direction of the longest range, in degrees from x or east toward y or north. */
    public double angle() {
        return Math.toDegrees(Math.atan2(amount(1), amount(0))) / 2 + 90;
    }

    private double amount(int which) {
        return which < amounts.size() ? amounts.get(which).value() : 0;
    }
}
