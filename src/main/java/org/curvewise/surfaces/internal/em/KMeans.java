package org.curvewise.surfaces.internal.em;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Workers;
import org.curvewise.random.Randoms;

/** Lloyd's k-means from greedy k-means++ starts (Arthur and Vassilvitskii, 2007). It proposes partitions. */
public final class KMeans {
    private static final int MOST_STEPS = 50;

    /** Each centre is the best of so many that are drawn. */
    private static final int DRAWS = 5;

    private final double[][] points;
    private final int[] groups;

    /** Each point's squared distance from the centre of its group. */
    private final double[] distances;

    private KMeans(double[][] points, int size, Randoms random) {
        this.points = points;
        groups = new int[points.length];
        distances = distancesFrom(points[random.index(points.length)]);
        for (int g = 1; g < size; g++) {
            seed(g, random);
        }
        boolean moved = true;
        for (int step = 0; step < MOST_STEPS && moved; step++) {
            Workers.checkInterrupt();
            moved = step(size);
        }
    }

    /** The points of each group, in the best of some runs. There must be a point for each group, and none is empty. */
    public static List<int[]> groups(double[][] points, int size, int runs, Randoms random) {
        return IntStream.range(0, runs)
                .mapToObj(run -> new KMeans(points, size, random))
                .min(Comparator.comparingDouble(
                        run -> Arrays.stream(run.distances).sum()))
                .map(run -> members(run.groups, size))
                .orElseThrow();
    }

    /** The points of each group, from the group of each point. */
    static List<int[]> members(int[] groups, int size) {
        return IntStream.range(0, size)
                .mapToObj(g -> IntStream.range(0, groups.length)
                        .filter(i -> groups[i] == g)
                        .toArray())
                .toList();
    }

    static double[] centre(double[][] points, int[] members) {
        double[] centre = new double[points[0].length];
        for (int i : members) {
            for (int k = 0; k < centre.length; k++) {
                centre[k] += points[i][k] / members.length;
            }
        }
        return centre;
    }

    static double squaredDistance(double[] from, double[] to) {
        double sum = 0;
        for (int k = 0; k < from.length; k++) {
            sum += (from[k] - to[k]) * (from[k] - to[k]);
        }
        return sum;
    }

    private double[] distancesFrom(double[] centre) {
        return Arrays.stream(points)
                .mapToDouble(point -> squaredDistance(point, centre))
                .toArray();
    }

    /** Adds a centre at a point that is drawn in proportion to its squared distance from the earlier ones. */
    private void seed(int group, Randoms random) {
        double total = Arrays.stream(distances).sum();
        double[] best = IntStream.range(0, DRAWS)
                .mapToObj(draw -> {
                    int at = 0;
                    for (double left = random.uniform() * total; at < points.length - 1 && left >= distances[at]; ) {
                        left -= distances[at++];
                    }
                    return distancesFrom(points[at]);
                })
                .min(Comparator.comparingDouble(own -> IntStream.range(0, own.length)
                        .mapToDouble(i -> Math.min(own[i], distances[i]))
                        .sum()))
                .orElseThrow();
        take(group, best);
    }

    private void take(int group, double[] own) {
        for (int i = 0; i < own.length; i++) {
            if (own[i] < distances[i]) {
                distances[i] = own[i];
                groups[i] = group;
            }
        }
    }

    /** Moves each point to the nearest centre, and says whether any moved. */
    private boolean step(int size) {
        int[] before = groups.clone();
        List<int[]> members = members(groups, size);
        Arrays.fill(distances, Double.POSITIVE_INFINITY);
        for (int g = 0; g < size; g++) {
            if (members.get(g).length > 0) {
                take(g, distancesFrom(centre(points, members.get(g))));
            }
        }
        int[] counts = new int[size];
        Arrays.stream(groups).forEach(g -> counts[g]++);
        for (int g = 0; g < size; g++) {
            if (counts[g] == 0) {
                int farthest = IntStream.range(0, points.length)
                        .filter(i -> counts[groups[i]] > 1)
                        .boxed()
                        .max(Comparator.comparingDouble(i -> distances[i]))
                        .orElseThrow();
                counts[groups[farthest]]--;
                groups[farthest] = g;
            }
        }
        return !Arrays.equals(before, groups);
    }
}
