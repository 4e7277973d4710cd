package org.curvewise.gp;

import java.util.Arrays;
import org.curvewise.FitState;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/** Immutable points in a Euclidean space. */
public final class Points {
    private final int dimension;
    private final double[] coordinates;

    /** Takes over the coordinates, given point by point. */
    public Points(int dimension, double[] coordinates) {
        this.dimension = dimension;
        this.coordinates = coordinates;
    }

    /** The number of points. */
    public int size() {
        return coordinates.length / dimension;
    }

    /** The number of each point's coordinates. */
    public int dimension() {
        return dimension;
    }

    /** The average of the points. */
    public double[] centre() {
        double[] centre = new double[dimension];
        for (int i = 0; i < coordinates.length; i++) {
            centre[i % dimension] += coordinates[i] / size();
        }
        return centre;
    }

    /** A number for each point, which points share if they coincide to about a ten-millionth of the extent. */
    public long[] fingerprints() {
        double unit = Math.max(Double.MIN_NORMAL, 1e-7 * extent());
        long[] keys = new long[size()];
        for (int i = 0; i < coordinates.length; i++) {
            keys[i / dimension] = Randoms.mix(keys[i / dimension], Math.round(coordinates[i] / unit));
        }
        return keys;
    }

    /** The same points, measured from another origin. */
    public Points from(double[] origin) {
        double[] moved = new double[coordinates.length];
        Arrays.setAll(moved, i -> coordinates[i] - origin[i % dimension]);
        return new Points(dimension, moved);
    }

    /** The points after a linear map, whose square matrix is given row by row. */
    public Points mapped(double[] matrix) {
        double[] mapped = new double[coordinates.length];
        Arrays.setAll(mapped, i -> along(i / dimension, matrix, i % dimension * dimension));
        return new Points(dimension, mapped);
    }

    /** The inner product of a point with the vector that starts at some place in an array. */
    public double along(int point, double[] vectors, int from) {
        double sum = 0;
        for (int k = 0; k < dimension; k++) {
            sum += vectors[from + k] * coordinates[point * dimension + k];
        }
        return sum;
    }

    /** The distance from one of these points to one of another set. */
    public double distance(int i, Points other, int j) {
        if (dimension == 1) {
            return Math.abs(coordinates[i] - other.coordinates[j]);
        }
        double sum = 0;
        for (int k = 0; k < dimension; k++) {
            double step = coordinates[i * dimension + k] - other.coordinates[j * dimension + k];
            sum += step * step;
        }
        return Math.sqrt(sum);
    }

    /** A new matrix of distances, with a row for each of these points and a column for each of the others. */
    public Batch distances(Workspace workspace, Points other) {
        int columns = other.size();
        double[] values = new double[Math.multiplyExact(size(), columns)];
        for (int i = 0; i < size(); i++) {
            for (int j = 0; j < columns; j++) {
                values[i * columns + j] = distance(i, other, j);
            }
        }
        return workspace.matrix(size(), columns, values);
    }

    /** The size of the set: the distance from the point farthest from the first to the point farthest from that. */
    public double extent() {
        int far = farthestFrom(0);
        return distance(far, this, farthestFrom(far));
    }

    private int farthestFrom(int origin) {
        int far = origin;
        for (int i = 0; i < size(); i++) {
            // The margin keeps rounding from deciding between equally distant points.
            if (distance(origin, this, i) > distance(origin, this, far) * (1 + 1e-12)) {
                far = i;
            }
        }
        return far;
    }

    /** These points, and then some others. */
    public Points followedBy(Points others) {
        double[] all = Arrays.copyOf(coordinates, coordinates.length + others.coordinates.length);
        System.arraycopy(others.coordinates, 0, all, coordinates.length, others.coordinates.length);
        return new Points(dimension, all);
    }

    /** One coordinate of one point. */
    public double coordinate(int point, int axis) {
        return coordinates[point * dimension + axis];
    }

    /** The chosen points. */
    public Points select(int[] indices) {
        double[] chosen = new double[indices.length * dimension];
        for (int i = 0; i < indices.length; i++) {
            System.arraycopy(coordinates, indices[i] * dimension, chosen, i * dimension, dimension);
        }
        return new Points(dimension, chosen);
    }

    /** Adds these points to a fit's state. */
    public void save(FitState state, String name) {
        state.put(name, coordinates).put(name + ".dimension", new int[] {dimension});
    }

    /** Points from a saved fit. */
    public static Points restore(FitState state, String name) {
        return new Points(state.ints(name + ".dimension")[0], state.doubles(name));
    }
}
