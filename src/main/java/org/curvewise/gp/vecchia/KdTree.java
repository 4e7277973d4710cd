package org.curvewise.gp.vecchia;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.gp.Points;
import org.curvewise.random.Randoms;

/**
 * A k-d tree, for finding the points near one of its own. Points are known here by their <i>places</i>, in an order in
 * which near places are near points. Node n has the children 2n and 2n + 1, which each take half of its places.
 */
final class KdTree {
    private static final int LEAF = 16;

    /** Coordinates are rounded to this share of their extent, so that their units do not decide between ties. */
    private static final double RESOLUTION = 0x1p-34;

    private final int dimension;

    /** The point at each place. */
    private final int[] points;

    private final double[] coordinates;

    /** For each node, the least and the greatest value of each coordinate. */
    private final double[] boxes;

    /** Hears of a place, and of its squared distance. */
    interface Visitor {
        void visit(int place, double squared);
    }

    KdTree(Points given) {
        dimension = given.dimension();
        points = IntStream.range(0, given.size()).toArray();
        double unit = Math.max(Double.MIN_NORMAL, given.extent() * RESOLUTION);
        coordinates = new double[points.length * dimension];
        Arrays.setAll(
                coordinates,
                i -> Math.rint(
                        (given.coordinate(i / dimension, i % dimension) - given.coordinate(0, i % dimension)) / unit));
        boxes = new double[2 * dimension * nodes()];
        build(1, 0, points.length);
    }

    private int nodes() {
        return 4 * Integer.highestOneBit(points.length / LEAF + 1);
    }

    int size() {
        return points.length;
    }

    int pointAt(int place) {
        return points[place];
    }

    private void build(int node, int from, int to) {
        int widest = 0;
        for (int axis = 0, at = 2 * dimension * node; axis < dimension; axis++, at += 2) {
            boxes[at] = Double.POSITIVE_INFINITY;
            boxes[at + 1] = Double.NEGATIVE_INFINITY;
            for (int place = from; place < to; place++) {
                boxes[at] = Math.min(boxes[at], coordinates[place * dimension + axis]);
                boxes[at + 1] = Math.max(boxes[at + 1], coordinates[place * dimension + axis]);
            }
            widest = width(node, axis) > width(node, widest) ? axis : widest;
        }
        if (to - from > LEAF) {
            int middle = (from + to) >>> 1;
            split(widest, from, to - 1, middle);
            build(2 * node, from, middle);
            build(2 * node + 1, middle, to);
        }
    }

    private double width(int node, int axis) {
        return boxes[2 * (dimension * node + axis) + 1] - boxes[2 * (dimension * node + axis)];
    }

    /** Hoare's selection: no place before the middle is left with a greater coordinate than one after it. */
    private void split(int axis, int first, int last, int middle) {
        for (int low = first, high = last; low < high; ) {
            double pivot =
                    coordinates[(low + Math.floorMod(Randoms.mix(low, high), high - low + 1)) * dimension + axis];
            int i = low;
            int j = high;
            while (i <= j) {
                while (coordinates[i * dimension + axis] < pivot) {
                    i++;
                }
                while (coordinates[j * dimension + axis] > pivot) {
                    j--;
                }
                if (i <= j) {
                    swap(i++, j--);
                }
            }
            low = j < middle ? i : low;
            high = middle < i ? j : high;
        }
    }

    private void swap(int first, int second) {
        int point = points[first];
        points[first] = points[second];
        points[second] = point;
        for (int axis = 0; axis < dimension; axis++) {
            double value = coordinates[first * dimension + axis];
            coordinates[first * dimension + axis] = coordinates[second * dimension + axis];
            coordinates[second * dimension + axis] = value;
        }
    }

    private double squaredDistance(int place, int other) {
        double sum = 0;
        for (int axis = 0; axis < dimension; axis++) {
            double step = coordinates[place * dimension + axis] - coordinates[other * dimension + axis];
            sum += step * step;
        }
        return sum;
    }

    private double squaredDistanceToBox(int place, int node) {
        double sum = 0;
        for (int axis = 0, at = 2 * dimension * node; axis < dimension; axis++, at += 2) {
            double own = coordinates[place * dimension + axis];
            double step = own < boxes[at] ? boxes[at] - own : own > boxes[at + 1] ? own - boxes[at + 1] : 0;
            sum += step * step;
        }
        return sum;
    }

    /** Visits at least every place within a squared distance of one. */
    void visitWithin(int place, double squared, Visitor visitor) {
        visitWithin(place, squared, visitor, 1, 0, size());
    }

    private void visitWithin(int place, double squared, Visitor visitor, int node, int from, int to) {
        if (squaredDistanceToBox(place, node) > squared) {
            return;
        }
        if (to - from > LEAF) {
            visitWithin(place, squared, visitor, 2 * node, from, (from + to) >>> 1);
            visitWithin(place, squared, visitor, 2 * node + 1, (from + to) >>> 1, to);
            return;
        }
        for (int other = from; other < to; other++) {
            visitor.visit(other, squaredDistance(place, other));
        }
    }

    /** A rank for each place, by which searches can pass over whole nodes. Threads may share it. */
    final class Ranking {
        private final int[] ranks;
        private final int[] least = new int[nodes()];

        Ranking(int[] ranks) {
            this.ranks = ranks;
            findLeast(1, 0, size());
        }

        private int findLeast(int node, int from, int to) {
            int middle = (from + to) >>> 1;
            least[node] = to - from > LEAF
                    ? Math.min(findLeast(2 * node, from, middle), findLeast(2 * node + 1, middle, to))
                    : Arrays.stream(ranks, from, to).min().orElse(Integer.MAX_VALUE);
            return least[node];
        }
    }

    /** Searches for the nearest few places, on one thread. */
    final class Search {
        /** What the last search found, nearest first, and then -1. */
        final int[] places;

        /** Their squared distances. */
        final double[] squares;

        private final Ranking ranking;

        Search(Ranking ranking, int count) {
            this.ranking = ranking;
            places = new int[count];
            squares = new double[count];
        }

        /** Finds the nearest among the places whose ranks are below a limit. */
        void find(int place, int limit) {
            Arrays.fill(places, -1);
            Arrays.fill(squares, Double.POSITIVE_INFINITY);
            descend(place, limit, 1, 0, size(), 0);
        }

        private void descend(int place, int limit, int node, int from, int to, double squared) {
            if (ranking.least[node] >= limit || squared >= squares[squares.length - 1]) {
                return;
            }
            if (to - from <= LEAF) {
                for (int other = from; other < to; other++) {
                    if (ranking.ranks[other] < limit) {
                        offer(other, squaredDistance(place, other));
                    }
                }
                return;
            }
            int middle = (from + to) >>> 1;
            double left = squaredDistanceToBox(place, 2 * node);
            double right = squaredDistanceToBox(place, 2 * node + 1);
            if (left <= right) {
                descend(place, limit, 2 * node, from, middle, left);
            }
            descend(place, limit, 2 * node + 1, middle, to, right);
            if (left > right) {
                descend(place, limit, 2 * node, from, middle, left);
            }
        }

        private void offer(int place, double squared) {
            int at = squares.length - 1;
            if (squared < squares[at]) {
                for (; at > 0 && squares[at - 1] > squared; at--) {
                    squares[at] = squares[at - 1];
                    places[at] = places[at - 1];
                }
                squares[at] = squared;
                places[at] = place;
            }
        }
    }
}
