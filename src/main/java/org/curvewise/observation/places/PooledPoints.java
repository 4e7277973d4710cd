package org.curvewise.observation.places;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.numeric.Ordering;

/**
 * The distinct points of some curves or maps: rising times, or places from the top and from the left.
 *
 * @param coordinates times, or x and y in turn
 * @param positions for each curve or map, that of each of its points among them
 */
public record PooledPoints(int dimension, double[] coordinates, List<int[]> positions) {
    /** Pools points that have one or two coordinates. */
    public static PooledPoints of(int dimension, List<double[]> points) {
        boolean[] repeats = new boolean[points.size()];
        IntStream.range(1, repeats.length).forEach(i -> repeats[i] = Arrays.equals(points.get(i), points.get(i - 1)));
        double[] all = IntStream.range(0, repeats.length)
                .filter(i -> !repeats[i])
                .mapToObj(points::get)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        double[] xs = new double[all.length / dimension];
        double[] downs = new double[xs.length];
        Arrays.setAll(xs, i -> all[i * dimension]);
        Arrays.setAll(downs, i -> dimension == 1 ? 0 : -all[2 * i + 1]);
        int[] places = new int[xs.length];
        double[] distinct = new double[all.length];
        int count = 0;
        int last = -1;
        for (int i : Ordering.byKeys(downs, xs)) {
            if (last < 0 || xs[i] != xs[last] || downs[i] != downs[last]) {
                System.arraycopy(all, i * dimension, distinct, dimension * count++, dimension);
            }
            places[i] = count - 1;
            last = i;
        }
        List<int[]> positions = new ArrayList<>();
        for (int i = 0, at = 0; i < repeats.length; i++) {
            int end = repeats[i] ? at : at + points.get(i).length / dimension;
            positions.add(repeats[i] ? positions.get(i - 1) : Arrays.copyOfRange(places, at, end));
            at = end;
        }
        return new PooledPoints(dimension, Arrays.copyOf(distinct, dimension * count), positions);
    }

    public int size() {
        return coordinates.length / dimension;
    }

    /** One coordinate of every point. */
    public double[] axis(int axis) {
        return IntStream.range(0, size())
                .mapToDouble(point -> coordinates[point * dimension + axis])
                .toArray();
    }
}
