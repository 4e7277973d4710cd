package org.curvewise.observation.places;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.numeric.Ordering;

/** Finds the points that some curves or maps give in single precision, and others in double. */
final class RoundedPoints {
    /** The most that seven digits are off, as a share of the largest coordinate. */
    private static final double ROUNDING = 5e-7;

    /** The twins must be so many times as many as points that are scattered at random would have. */
    private static final double OVER_CHANCE = 10;

    /** Digits beyond these may come from arithmetic on a value. */
    private static final MathContext SIGNIFICANT = new MathContext(12);

    private final PooledPoints pooled;
    private final double[][] axes;
    private final double[] tolerances;
    /** What may have been added to the first coordinate since it was rounded. */
    private final double[] turns;

    /** Judges some points. Their first coordinate may have been rounded while it was as large as {@code firstSize}. */
    RoundedPoints(PooledPoints pooled, double firstSize) {
        this.pooled = pooled;
        turns = firstSize > 0 ? new double[] {0, 360, -360} : new double[1];
        axes = IntStream.range(0, pooled.dimension()).mapToObj(pooled::axis).toArray(double[][]::new);
        tolerances = IntStream.range(0, axes.length)
                .mapToDouble(axis -> ROUNDING
                        * Arrays.stream(axes[axis]).map(Math::abs).reduce(axis == 0 ? firstSize : 0, Math::max))
                .toArray();
    }

    /** For each point, the one that stands for it. */
    int[] representatives() {
        int[] own = IntStream.range(0, pooled.size()).toArray();
        List<int[]> groups = List.of(own);
        double chance = (double) own.length * own.length;
        for (int axis = 0; axis < axes.length; axis++) {
            groups = split(groups, axis);
            DoubleSummaryStatistics all = Arrays.stream(axes[axis]).summaryStatistics();
            chance *= Math.min(1, 2 * tolerances[axis] / Math.max(Double.MIN_NORMAL, all.getMax() - all.getMin()));
        }
        int[] chosen = own.clone();
        int twins = 0;
        for (int[] group : groups) {
            if (!IntStream.range(0, axes.length).allMatch(axis -> isRounding(group, axis))) {
                return own;
            }
            int plainest = IntStream.of(group).boxed().min(plainFirst()).orElseThrow();
            IntStream.of(group).forEach(point -> chosen[point] = plainest);
            twins += group.length - 1;
        }
        return twins > OVER_CHANCE * chance / 2 && pooled.positions().stream().noneMatch(each -> joins(each, chosen))
                ? chosen
                : own;
    }

    /** Cuts groups wherever a step along an axis is more than rounding, and drops the points that are left alone. */
    private List<int[]> split(List<int[]> groups, int axis) {
        List<int[]> parts = new ArrayList<>();
        for (int[] group : groups) {
            double[] along =
                    IntStream.of(group).mapToDouble(point -> axes[axis][point]).toArray();
            int[] order = Ordering.byKeys(along);
            for (int start = 0, end = 1; end <= order.length; end++) {
                if (end == order.length || along[order[end]] - along[order[end - 1]] > tolerances[axis]) {
                    if (end - start > 1) {
                        parts.add(Arrays.stream(order, start, end)
                                .map(i -> group[i])
                                .toArray());
                    }
                    start = end;
                }
            }
        }
        return parts;
    }

    /** Whole numbers that differ, such as seconds since 1970, are not roundings of each other. */
    private boolean isRounding(int[] group, int axis) {
        DoubleSummaryStatistics all =
                IntStream.of(group).mapToDouble(point -> axes[axis][point]).summaryStatistics();
        double width = all.getMax() - all.getMin();
        double[] values =
                IntStream.of(group).mapToDouble(point -> axes[axis][point]).toArray();
        return width == 0
                || (width <= tolerances[axis]
                        && Arrays.stream(values).anyMatch(value -> value % 1 != 0)
                        && Arrays.stream(values)
                                .anyMatch(
                                        exact -> Arrays.stream(values).allMatch(other -> rounds(exact, other, axis))));
    }

    /** Whether one value, as it is or in single precision, agrees with another in all the digits that the other has. */
    private boolean rounds(double exact, double other, int axis) {
        return Arrays.stream(turns, 0, axis == 0 ? turns.length : 1).anyMatch(turn -> {
            BigDecimal written = new BigDecimal(other + turn, SIGNIFICANT).stripTrailingZeros();
            double lastDigit = Math.pow(10, -Math.max(0, written.scale()));
            double miss = Math.min(Math.abs(other - exact), Math.abs(other + turn - (float) (exact + turn)));
            return miss <= 0.51 * lastDigit;
        });
    }

    private Comparator<Integer> plainFirst() {
        return Comparator.comparingInt((Integer point) -> Arrays.stream(axes)
                        .mapToInt(axis ->
                                Double.toString(axis[point]).length() + (axis[point] == (float) axis[point] ? 1 : 0))
                        .sum())
                .thenComparingInt(point -> point);
    }

    /** Whether one curve or map has two points that would become one. They are then close by design. */
    private static boolean joins(int[] points, int[] chosen) {
        return IntStream.of(points)
                        .map(point -> chosen[point])
                        .sorted()
                        .distinct()
                        .count()
                < IntStream.of(points).sorted().distinct().count();
    }
}
