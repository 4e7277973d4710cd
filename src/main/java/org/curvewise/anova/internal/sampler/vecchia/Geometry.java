package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.gp.Grids;
import org.curvewise.gp.NeighbourLists;
import org.curvewise.gp.NeighbourSearch;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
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
    final Neighbourhoods everywhere;

    /** The lists of the observed points among themselves. */
    final Neighbourhoods observed;

    /** The same on the host. */
    final NeighbourLists observedLists;

    /** The lists of white noise at the observed points, which needs no neighbours. */
    final Neighbourhoods alone;

    /** The lists of the other points, if there are any, given the observed ones. */
    final @Nullable Neighbourhoods beyond;

    /** The lists of each distinct set of holes, given the rest of its map. */
    final Map<BitSet, Neighbourhoods> holes = new HashMap<>();

    /** Each map's values, with a first guess in each hole. */
    private final List<double[]> filled;

    /**
     * Finds the lists.
     *
     * @param metric the matrix under which points are near, or nothing for plain distances
     */
    public Geometry(Workspace workspace, Workers workers, MapGrid grid, int neighbours, double[] metric) {
        this.grid = grid;
        this.metric = metric;
        Points given = grid.data().locations().points();
        points = given.from(given.centre());
        search = new NeighbourSearch(metric.length == 0 ? points : points.mapped(metric), workers);
        BitSet none = new BitSet();
        BitSet all = new BitSet();
        all.set(0, points.size());
        int[] whole = search.order(none, all);
        order = Arrays.stream(whole).filter(grid.observed()::get).toArray();
        observedLists = search.sweeping(search.predecessors(none, order, neighbours));
        observed = observedLists.store(workspace);
        boolean complete = order.length == whole.length;
        everywhere = complete
                ? observed
                : search.sweeping(search.predecessors(none, whole, neighbours)).store(workspace);
        alone = NeighbourLists.alone(points.size(), grid.observed().stream().toArray())
                .store(workspace);
        beyond = complete
                ? null
                : given(grid.observed(), grid.beyond(), neighbours).store(workspace);
        filled = grid.values();
        findHoles(workspace, neighbours);
        workspace.finish();
    }

    private NeighbourLists given(BitSet known, BitSet wanted, int neighbours) {
        return search.sweeping(search.predecessors(known, search.order(known, wanted), neighbours));
    }

    private void findHoles(Workspace workspace, int neighbours) {
        for (BitSet own :
                grid.holes().stream().filter(each -> !each.isEmpty()).distinct().toList()) {
            BitSet seen = (BitSet) grid.observed().clone();
            seen.andNot(own);
            NeighbourLists lists = given(seen, own, neighbours);
            holes.put(own, lists.store(workspace));
            IntStream.range(0, grid.maps())
                    .filter(map -> grid.holes().get(map).equals(own))
                    .forEach(map -> fill(lists, filled.get(map)));
        }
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
        return observedLists.select(IntStream.range(0, observedLists.count())
                .filter(list -> chosen.get(observedLists.own(list)))
                .toArray());
    }

    /** The nearest few observed points to each point. */
    public NeighbourLists nearest(int count) {
        return search.nearest(grid.observed(), count);
    }
}
