package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Maps with a point for each of their values. A place that one map has measured twice becomes two neighbouring points
 * with the same coordinates, which share every smooth function and differ by their noise.
 *
 * @param starts the first point of each place, and then the number of points
 */
public record Replicates(StandardisedCurves data, Locations places, int[] starts) {
    /** Gives the values and the gaps of some maps points of their own. None may be set aside yet. */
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
        List<StandardisedCurves.Curve> moved = maps.curves().stream()
                .map(map -> {
                    int[] points = rows(map)
                            .map(place -> starts[place] + used[place]++)
                            .toArray();
                    rows(map).forEach(place -> used[place] = 0);
                    int observed = map.points().length;
                    return new StandardisedCurves.Curve(
                            map.id(),
                            map.indices(),
                            Arrays.copyOf(points, observed),
                            map.values(),
                            Arrays.copyOfRange(points, observed, points.length));
                })
                .toList();
        int[] placeOfEach = IntStream.range(0, places.size())
                .flatMap(place ->
                        IntStream.range(starts[place], starts[place + 1]).map(point -> place))
                .toArray();
        return new Replicates(maps.at(places.select(placeOfEach), moved), places, starts);
    }

    private static IntStream rows(StandardisedCurves.Curve map) {
        return IntStream.concat(Arrays.stream(map.points()), Arrays.stream(map.gaps()));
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
