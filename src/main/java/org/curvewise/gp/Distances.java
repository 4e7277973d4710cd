package org.curvewise.gp;

import java.util.LinkedHashMap;
import java.util.Map;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * Distances from which covariances are built again and again. On a grid they take few values, and the covariance at
 * each is then worked out once.
 *
 * @param values the distances, or one row of the distinct ones
 * @param places where in that row each entry's distance is, or null if the values are the distances themselves
 */
public record Distances(Batch values, @Nullable Indices places) {
    /** Looking a covariance up pays if the average distance occurs this often. */
    private static final int REPEATS = 16;

    /** Distances as they are. */
    public static Distances of(Batch values) {
        return new Distances(values, null);
    }

    /** The distances among some points. */
    public static Distances among(Workspace workspace, Points points) {
        int size = points.size();
        int[] places = new int[Math.multiplyExact(size, size)];
        Map<Double, Integer> distinct = new LinkedHashMap<>();
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size; j++) {
                int place = distinct.computeIfAbsent(points.distance(i, points, j), unseen -> distinct.size());
                places[i * size + j] = place;
                places[j * size + i] = place;
            }
            if (distinct.size() > places.length / REPEATS) {
                return of(points.distances(workspace, points));
            }
        }
        double[] values = distinct.keySet().stream().mapToDouble(value -> value).toArray();
        return new Distances(workspace.matrix(1, values.length, values), workspace.indices(size, places));
    }

    /** out = variance · shape(distance / range), entry by entry. */
    public void covariance(Workspace workspace, Correlation shape, double range, double variance, Batch out) {
        if (places == null) {
            workspace.covariance(shape, range, variance, values, out);
        } else {
            workspace.gridCovariance(shape, range, variance, values, places, out);
        }
    }
}
