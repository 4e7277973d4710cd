package org.curvewise.gp.vecchia;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Workers;
import org.curvewise.numeric.LogDensities;

/**
 * Smooth bumps that cover some points, at each of a ladder of <i>scales</i>. The first scale has about a quarter of
 * the points' diameter as its radius. Each further one has half the radius, until most bumps hold a single point.
 */
public final class Bumps {
    private static final int MOST_SCALES = 20;

    /** Every point is within a third of the radius of some centre. */
    private static final double SQUARED_SPACING = 1 / 9.0;

    private final KdTree tree;
    private final int[] named;
    private final int size;

    /** The length, among the points, of a unit of the tree's distances. */
    private final double unit;

    private final List<Scale> scales = new ArrayList<>();

    /** The bumps of one radius. */
    public final class Scale {
        private final double squaredRadius;
        private final int[] centres;
        private long members;

        private Scale(double squaredRadius) {
            this.squaredRadius = squaredRadius;
            BitSet covered = new BitSet();
            IntStream.Builder chosen = IntStream.builder();
            for (int place = 0; place < tree.size(); place = covered.nextClearBit(place + 1)) {
                chosen.add(place);
                tree.visitWithin(place, squaredRadius, (other, squared) -> {
                    members += squared < squaredRadius ? 1 : 0;
                    if (squared < SQUARED_SPACING * squaredRadius) {
                        covered.set(other);
                    }
                });
            }
            centres = chosen.build().toArray();
        }

        public int count() {
            return centres.length;
        }

        public double radius() {
            return unit * Math.sqrt(squaredRadius);
        }

        /** About how many independent sums of white noise the bumps are worth, since they overlap. */
        public double independent() {
            return count() * Math.min(1, 2.0 * tree.size() / members);
        }

        /** The point at the centre of a bump. */
        public int centre(int bump) {
            return named[tree.pointAt(centres[bump])];
        }

        /** Visits the points under a bump, whose height is (1 − d²/r²)². */
        public void visit(int bump, Visitor visitor) {
            tree.visitWithin(centres[bump], squaredRadius, (place, squared) -> {
                double left = 1 - squared / squaredRadius;
                if (left > 0) {
                    visitor.visit(named[tree.pointAt(place)], left * left);
                }
            });
        }

        /** A bump's height at every point. */
        public double[] heights(int bump) {
            double[] heights = new double[size];
            visit(bump, (point, height) -> heights[point] = height);
            return heights;
        }
    }

    /** Hears of a point under a bump. */
    public interface Visitor {
        void visit(int point, double height);
    }

    /** The bumps over the chosen ones of some points. They are zero at the others. */
    public Bumps(Points points, BitSet chosen, Workers workers) {
        size = points.size();
        named = chosen.stream().toArray();
        tree = new KdTree(points.select(named));
        double[] squares = new double[named.length];
        tree.visitWithin(0, Double.POSITIVE_INFINITY, (place, squared) -> squares[place] = squared);
        int farthest = LogDensities.largest(squares);
        double widest = Math.max(1, squares[farthest]);
        unit = points.distance(named[tree.pointAt(0)], points, named[tree.pointAt(farthest)]) / Math.sqrt(widest);
        // How many scales there are shows only as they are made, so a few may be made in vain.
        while (!isComplete()) {
            int first = scales.size();
            int more = workers.hasIdle() ? Math.min(workers.threads(), MOST_SCALES - first) : 1;
            for (Scale scale : workers.map(more, i -> new Scale(Math.scalb(widest / 16, -2 * (first + i))))) {
                if (!isComplete()) {
                    scales.add(scale);
                }
            }
        }
    }

    private boolean isComplete() {
        return scales.size() == MOST_SCALES || scales.stream().anyMatch(scale -> scale.members < 2L * scale.count());
    }

    /** The scales, widest first. */
    public List<Scale> scales() {
        return scales;
    }
}
