package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.random.Randoms;

/**
 * Maps with a point for each of their values. A place that one map has measured twice becomes two neighbouring points
 * with the same coordinates, which share every smooth function and differ by their noise.
 *
 * @param starts the first point of each place, and then the number of points
 */
public record Replicates(StandardisedCurves data, Locations places, int[] starts) {
    /**
     * Gives the values of some maps points of their own. A map's gaps at one place share a further point, since they
     * have one prediction. No value may be set aside yet.
     */
    public static Replicates of(StandardisedCurves maps) {
        Locations places = maps.locations();
        int[] starts = new int[places.size() + 1];
        int[] used = new int[places.size()];
        for (StandardisedCurves.Curve map : maps.curves()) {
            rows(map).forEach(place -> starts[place + 1] = Math.max(starts[place + 1], ++used[place]));
            rows(map).forEach(place -> used[place] = 0);
        }
        IntStream.range(0, places.size()).forEach(place -> starts[place + 1] += starts[place]);
        if (starts[places.size()] == places.size()) {
            return new Replicates(maps, places, starts);
        }
        List<StandardisedCurves.Curve> moved = IntStream.range(0, maps.curves().size())
                .mapToObj(number -> {
                    StandardisedCurves.Curve map = shuffled(maps.curves().get(number), Randoms.keyed(0, number));
                    int[] points = Arrays.stream(map.points())
                            .map(place -> starts[place] + used[place]++)
                            .toArray();
                    int[] gaps = Arrays.stream(map.gaps())
                            .map(place -> starts[place] + used[place])
                            .toArray();
                    rows(map).forEach(place -> used[place] = 0);
                    return new StandardisedCurves.Curve(map.id(), map.indices(), points, map.values(), gaps);
                })
                .toList();
        int[] placeOfEach = IntStream.range(0, places.size())
                .flatMap(place ->
                        IntStream.range(starts[place], starts[place + 1]).map(point -> place))
                .toArray();
        return new Replicates(maps.at(places.select(placeOfEach), moved), places, starts);
    }

    /**
     * A map's values at one place come in rising order. Left so, the first point of a place would hold the least value
     * of every map, and maps would seem to differ by less than their noise. The new order is the same in every fit.
     */
    private static StandardisedCurves.Curve shuffled(StandardisedCurves.Curve map, Randoms random) {
        int[] order = new int[map.points().length];
        for (int j = 0, first = 0; j < order.length; j++) {
            first = map.points()[j] == map.points()[first] ? first : j;
            int other = first + (int) (random.uniform() * (j - first + 1));
            order[j] = order[other];
            order[other] = j;
        }
        return new StandardisedCurves.Curve(
                map.id(),
                IntStream.of(order).map(j -> map.indices()[j]).toArray(),
                map.points(),
                IntStream.of(order).mapToDouble(j -> map.values()[j]).toArray(),
                map.gaps());
    }

    private static IntStream rows(StandardisedCurves.Curve map) {
        return IntStream.concat(
                Arrays.stream(map.points()), Arrays.stream(map.gaps()).distinct());
    }

    /** Whether any place has several points. */
    public boolean any() {
        return data.locations().size() > places.size();
    }

    /** The first point of each place. */
    public int[] firsts() {
        return Arrays.copyOf(starts, places.size());
    }

    /** The place of a point. */
    public int place(int point) {
        int found = Arrays.binarySearch(starts, point);
        return found >= 0 ? found : -found - 2;
    }
}
