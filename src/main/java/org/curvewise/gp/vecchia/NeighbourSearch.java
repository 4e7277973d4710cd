package org.curvewise.gp.vecchia;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Workers;
import org.curvewise.random.Randoms;

/**
 * Orders points for Vecchia's approximation, and finds the nearest predecessors of each.
 *
 * <p>The order is nearly the max-min order of Joseph Guinness (2018), "Permutation and grouping methods for sharpening
 * Gaussian process approximations", <i>Technometrics</i> 60(4), 415–429. Early points cover the domain coarsely, and
 * later ones fill it in, so that a point's neighbours surround it.
 */
public final class NeighbourSearch {
    /**
     * Each point is at least this share as far from its predecessors, in squared distance, as the farthest one left.
     */
    private static final double NEARLY = 0.7;

    private static final int PLACES_PER_TASK = 2048;
    private static final int NEVER = Integer.MAX_VALUE;

    private final KdTree tree;
    private final Workers workers;

    /** Each point's place in the tree. */
    private final int[] places;

    /** Prepares searches among some points. */
    public NeighbourSearch(Points points, Workers workers) {
        this.workers = workers;
        tree = new KdTree(points);
        places = new int[points.size()];
        IntStream.range(0, places.length).forEach(place -> places[tree.pointAt(place)] = place);
    }

    /** Orders the wanted points, so that each is about as far as any from the given ones and from those before it. */
    public int[] order(BitSet given, BitSet wanted) {
        double[] gaps = new double[places.length];
        int[] left = wanted.stream().map(point -> places[point]).sorted().toArray();
        KdTree.Search search = tree.new Search(ranking(given, new int[0]), 1);
        for (int place : left) {
            search.find(place, 0);
            gaps[place] = search.squares[0];
        }
        Randoms random = Randoms.keyed(0, left.length);
        IntStream.Builder order = IntStream.builder();
        while (left.length > 0) {
            Workers.checkInterrupt();
            double widest =
                    Arrays.stream(left).mapToDouble(place -> gaps[place]).max().orElseThrow();
            int[] far = Arrays.stream(left)
                    .filter(place -> gaps[place] >= NEARLY * widest)
                    .toArray();
            random.shuffle(far);
            for (int place : far) {
                if (gaps[place] >= NEARLY * widest) {
                    order.add(tree.pointAt(place));
                    tree.visitWithin(place, widest, (other, squared) -> gaps[other] = Math.min(gaps[other], squared));
                    gaps[place] = -1;
                }
            }
            left = Arrays.stream(left).filter(place -> gaps[place] >= 0).toArray();
        }
        return order.build().toArray();
    }

    /** The given points have the rank -1, and the ordered ones their positions. */
    private KdTree.Ranking ranking(BitSet given, int[] order) {
        return tree.new Ranking(ranks(given, order));
    }

    private int[] ranks(BitSet given, int[] order) {
        int[] ranks = new int[places.length];
        Arrays.setAll(ranks, place -> given.get(tree.pointAt(place)) ? -1 : NEVER);
        IntStream.range(0, order.length).forEach(rank -> ranks[places[order[rank]]] = rank);
        return ranks;
    }

    /** A list for each ordered point, in that order: its nearest few among the given points and its predecessors. */
    public NeighbourLists predecessors(BitSet given, int[] order, int neighbours) {
        int[] ranks = ranks(given, order);
        return search(tree.new Ranking(ranks), neighbours, order.length, ranks, ranks);
    }

    /** A list for every point, in their own order: its nearest few among some points, of which it may be one. */
    public NeighbourLists nearest(BitSet among, int neighbours) {
        int[] points = IntStream.range(0, places.length).map(tree::pointAt).toArray();
        return search(ranking(among, new int[0]), neighbours, places.length, points, new int[places.length]);
    }

    /** Searches in the order of the places, which keeps the tree in the cache. Each has a list and a limit of rank. */
    private NeighbourLists search(KdTree.Ranking ranking, int neighbours, int count, int[] lists, int[] limits) {
        int[] values = new int[Math.multiplyExact(count, neighbours + 1)];
        workers.forEach((places.length + PLACES_PER_TASK - 1) / PLACES_PER_TASK, task -> {
            KdTree.Search search = tree.new Search(ranking, neighbours);
            for (int place = task * PLACES_PER_TASK;
                    place < Math.min(places.length, (task + 1) * PLACES_PER_TASK);
                    place++) {
                if (lists[place] >= 0 && lists[place] < count) {
                    search.find(place, limits[place]);
                    int at = lists[place] * (neighbours + 1);
                    for (int found : search.places) {
                        values[at++] = found < 0 ? -1 : tree.pointAt(found);
                    }
                    values[at] = tree.pointAt(place);
                }
            }
        });
        return new NeighbourLists(places.length, neighbours + 1, values);
    }

    /**
     * The same lists, in an order that sweeps across the domain and takes each after those that it depends on. Solves
     * in the max-min order would jump about, and miss the cache at every step.
     */
    public NeighbourLists sweeping(NeighbourLists lists) {
        int[] waiting = new int[places.length];
        Arrays.fill(waiting, -1);
        IntStream.range(0, lists.count()).forEach(list -> waiting[lists.own(list)] = list);
        int[] order = new int[lists.count()];
        int[] stack = new int[lists.count()];
        int done = 0;
        for (int place = 0; place < places.length; place++) {
            int depth = push(tree.pointAt(place), lists.length(), waiting, stack, 0);
            while (depth > 0) {
                int at = stack[depth - 1]++;
                if ((at + 1) % lists.length() == 0) {
                    order[done++] = at / lists.length();
                    depth--;
                } else {
                    depth = push(lists.values()[at], lists.length(), waiting, stack, depth);
                }
            }
        }
        return lists.select(order);
    }

    /** Puts the start of a point's list on the stack, if that list is still waiting, and returns the stack's depth. */
    private static int push(int point, int length, int[] waiting, int[] stack, int depth) {
        if (point < 0 || waiting[point] < 0) {
            return depth;
        }
        stack[depth] = waiting[point] * length;
        waiting[point] = -1;
        return depth + 1;
    }
}
