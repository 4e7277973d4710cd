package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.curvewise.gp.Domain;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;

/**
 * Maps or curves that share most of their points. A <i>hole</i> is a point that one map lacks and another has. The
 * points that no map has, such as those under a land mask, are <i>beyond</i> the data.
 *
 * @param observed the points at which any map has a value of its own
 * @param holes each map's
 */
public record MapGrid(StandardisedCurves data, BitSet observed, List<BitSet> holes) {
    /** With a smaller share of the values, maps have points of their own and not holes in one grid. */
    private static final double LEAST_SHARE = 0.25;

    /** Whether some maps, which have a point for each value, share enough of their points. */
    public static boolean suits(StandardisedCurves data) {
        return data.observations()
                >= LEAST_SHARE * data.curves().size() * observed(data).cardinality();
    }

    private static BitSet observed(StandardisedCurves data) {
        BitSet observed = new BitSet();
        data.curves().forEach(curve -> Arrays.stream(curve.points()).forEach(observed::set));
        return observed;
    }

    public static MapGrid of(StandardisedCurves data) {
        BitSet observed = observed(data);
        observed.andNot(copies(data));
        return new MapGrid(
                data,
                observed,
                data.curves().stream()
                        .map(curve -> {
                            BitSet holes = (BitSet) observed.clone();
                            Arrays.stream(curve.points()).forEach(holes::clear);
                            return holes;
                        })
                        .toList());
    }

    /**
     * The points that repeat the place and the values of an earlier one, as a grid's poles and its last meridian do,
     * and rows that were given twice. They are no measurements of their own, and would pass for proof that there is no
     * noise. But where values are coarsely rounded, replicates agree by chance.
     */
    private static BitSet copies(StandardisedCurves data) {
        Locations locations = data.locations();
        Domain.Shape shape = locations.domain().shape();
        boolean wraps = shape == Domain.Shape.GLOBE
                || (shape == Domain.Shape.CIRCLE && data.curves().size() > 1);
        BitSet replicates = new BitSet();
        IntStream.range(1, locations.size()).filter(locations::repeatsLast).forEach(replicates::set);
        BitSet copies = new BitSet();
        if (!wraps && replicates.isEmpty()) {
            return copies;
        }
        long[] keys = locations.points().fingerprints();
        for (int map = 0; map < data.curves().size(); map++) {
            StandardisedCurves.Curve curve = data.curves().get(map);
            for (int j = 0; j < curve.points().length; j++) {
                int point = curve.points()[j];
                keys[point] = Randoms.mix(keys[point] + map, Double.doubleToLongBits(curve.values()[j]));
            }
        }
        Set<Long> seen = new HashSet<>();
        IntStream.range(0, keys.length)
                .filter(point -> !seen.add(keys[point]) && (wraps || replicates.get(point)))
                .forEach(copies::set);
        if (!replicates.isEmpty() && agreeByChance(data)) {
            copies.andNot(replicates);
        }
        return copies;
    }

    /** Rounding makes replicates differ by one step about twice as often as it makes them agree. Copying never does. */
    private static boolean agreeByChance(StandardisedCurves data) {
        double[] distinct = Grids.union(data.values().values().toArray());
        double step = IntStream.range(1, distinct.length)
                .mapToDouble(i -> distinct[i] - distinct[i - 1])
                .min()
                .orElse(0);
        long[] counts = new long[3];
        for (StandardisedCurves.Curve map : data.curves()) {
            for (int j = 1; j < map.points().length; j++) {
                if (map.points()[j] == map.points()[j - 1] + 1
                        && data.locations().repeatsLast(map.points()[j])) {
                    counts[(int) Math.min(2, Math.rint(Math.abs(map.values()[j] - map.values()[j - 1]) / step))]++;
                }
            }
        }
        return 2 * counts[1] > counts[0];
    }

    public int points() {
        return data.locations().size();
    }

    public int maps() {
        return holes.size();
    }

    public boolean hasHoles() {
        return holes.stream().anyMatch(own -> !own.isEmpty());
    }

    /** The points at which no map has a value. */
    public BitSet beyond() {
        BitSet beyond = (BitSet) observed.clone();
        beyond.flip(0, points());
        return beyond;
    }

    /** New arrays of each map's values at all the points, with zeros where it has none. */
    public List<double[]> values() {
        return data.curves().stream()
                .map(curve -> {
                    double[] values = new double[points()];
                    for (int j = 0; j < curve.points().length; j++) {
                        values[curve.points()[j]] = curve.values()[j];
                    }
                    return values;
                })
                .toList();
    }
}
