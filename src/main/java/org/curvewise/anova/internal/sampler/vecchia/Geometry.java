package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.gp.Points;
import org.curvewise.gp.vecchia.NeighbourLists;
import org.curvewise.gp.vecchia.NeighbourSearch;
import org.curvewise.linalg.Workers;
import org.curvewise.numeric.Grids;
import org.jspecify.annotations.Nullable;

/** Which points each point of a grid is conditioned on. It depends on where values are, and not on what they are. */
public final class Geometry {
    /** So many of a hole's nearest neighbours give its first value. */
    private static final int FIRST_FILL = 4;

    final MapGrid grid;

    /** The matrix under which points are near, or nothing for plain distances. */
    final double[] metric;

    /** The points, measured from their centre. */
    final Points points;

    final NeighbourSearch search;

    /** The observed points, in the max-min order of all. */
    final int[] order;

    /** The lists of the terms, which have a value at every point. */
    final NeighbourLists everywhere;

    /** The lists of the observed points among themselves. */
    final NeighbourLists observed;

    /** The lists of the other points, if there are any, given the observed ones. */
    final @Nullable NeighbourLists beyond;

    /** The lists of each distinct set of holes, given the rest of its map. */
    final Map<BitSet, NeighbourLists> holes = new HashMap<>();

    /** Each map's values, with a first guess in each hole. */
    private final List<double[]> filled;

    /**
     * Finds the lists.
     *
     * @param metric the matrix under which points are near, or nothing for plain distances
     */
    public Geometry(Workers workers, MapGrid grid, int neighbours, double[] metric) {
        this.grid = grid;
        this.metric = metric;
        Points given = grid.data().locations().points();
        points = given.from(given.centre());
        search = new NeighbourSearch(metric.length == 0 ? points : points.mapped(metric), workers);
        BitSet all = new BitSet();
        all.set(0, points.size());
        boolean complete = grid.beyond().isEmpty();
        List<BitSet> holeSets =
                grid.holes().stream().filter(each -> !each.isEmpty()).distinct().toList();

        // An order is found on one thread, so all of them are found side by side.
        List<Part> parts = new ArrayList<>(List.of(new Part(new BitSet(), all)));
        holeSets.forEach(own -> parts.add(new Part(without(grid.observed(), own), own)));
        if (!complete) {
            parts.add(new Part(grid.observed(), grid.beyond()));
        }
        List<int[]> orders = new ArrayList<>(workers.map(
                parts.size(),
                i -> search.order(parts.get(i).given(), parts.get(i).wanted())));
        order = Arrays.stream(orders.get(0)).filter(grid.observed()::get).toArray();
        if (!complete) {
            parts.add(new Part(new BitSet(), grid.observed()));
            orders.add(order);
        }
        List<NeighbourLists> lists = workers.map(
                parts.size(),
                i -> search.sweeping(search.predecessors(parts.get(i).given(), orders.get(i), neighbours)));

        everywhere = lists.get(0);
        IntStream.range(0, holeSets.size()).forEach(i -> holes.put(holeSets.get(i), lists.get(1 + i)));
        beyond = complete ? null : lists.get(1 + holeSets.size());
        observed = complete ? everywhere : lists.get(2 + holeSets.size());
        filled = grid.values();
        for (int map = 0; map < grid.maps(); map++) {
            NeighbourLists own = holes.get(grid.holes().get(map));
            if (own != null) {
                fill(own, filled.get(map));
            }
        }
    }

    /** Some points that are to be conditioned on each other and on the given ones. */
    private record Part(BitSet given, BitSet wanted) {}

    private static BitSet without(BitSet points, BitSet others) {
        BitSet rest = (BitSet) points.clone();
        rest.andNot(others);
        return rest;
    }

    private static void fill(NeighbourLists lists, double[] values) {
        for (int list = 0, at = 0; list < lists.count(); list++, at += lists.length()) {
            values[lists.own(list)] = Arrays.stream(lists.values(), at, at + Math.min(FIRST_FILL, lists.length() - 1))
                    .filter(point -> point >= 0)
                    .mapToDouble(point -> values[point])
                    .average()
                    .orElse(0);
        }
    }

    /** Each map's values, with the average of its nearest ones in each hole. The caller may change them. */
    List<double[]> firstValues() {
        return filled;
    }

    /**
     * At most so many lists of observed points. Half are the first of the order, which alone say much about long
     * ranges, and the others are an even spread of the rest.
     */
    NeighbourLists sample(int most) {
        int first = Math.min(order.length, most / 2);
        BitSet chosen = new BitSet();
        Arrays.stream(order, 0, first).forEach(chosen::set);
        Arrays.stream(Grids.spread(order.length - first, most - first))
                .forEach(rank -> chosen.set(order[first + rank]));
        return observed.select(IntStream.range(0, observed.count())
                .filter(list -> chosen.get(observed.own(list)))
                .toArray());
    }

    /** The nearest few observed points to each point. */
    public NeighbourLists nearest(int count) {
        return search.nearest(grid.observed(), count);
    }
}
