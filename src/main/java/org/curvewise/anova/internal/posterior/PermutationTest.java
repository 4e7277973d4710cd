package org.curvewise.anova.internal.posterior;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.numeric.LogDensities;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;

/**
 * Tests whether rows that should be exchangeable, such as the curves' residuals, show a pattern. It needs no model of
 * the correlation within a row. Equation 40 of docs/methods/anova.md.
 */
final class PermutationTest {
    private static final int PERMUTATIONS = 999;

    /** Rows are averaged in at most so many stretches, which bounds the cost. */
    private static final int MOST_COLUMNS = 24;

    /** Each row's average in each stretch, or zero where it has no value. */
    private final double[][] rows;

    private final boolean[][] seen;
    private final Randoms random;

    /**
     * Takes a row from each curve.
     *
     * @param nearest for each pooled point, its position among so many knots
     * @param sizes what to divide the values at each pooled point by
     */
    PermutationTest(ObservedCurves curves, int[] nearest, int knots, double[] sizes, Randoms random) {
        this.random = random;
        int columns = Math.min(MOST_COLUMNS, knots);
        rows = new double[curves.curves().size()][columns];
        seen = new boolean[rows.length][columns];
        double[][] counts = new double[rows.length][columns];
        curves.forEachValue((value, point, residual) -> {
            int column = nearest[point] * columns / knots;
            rows[value.curve()][column] += residual / sizes[point];
            counts[value.curve()][column]++;
        });
        for (int i = 0; i < rows.length; i++) {
            for (int column = 0; column < columns; column++) {
                seen[i][column] = counts[i][column] > 0;
                rows[i][column] /= Math.max(1, counts[i][column]);
            }
        }
    }

    /** Whether no permutation of the rows gives as large a statistic as their own order does. */
    private boolean isExtreme(ToDoubleFunction<int[]> statistic) {
        int[] order = IntStream.range(0, rows.length).toArray();
        double own = statistic.applyAsDouble(order);
        for (int permutation = 0; permutation < PERMUTATIONS; permutation++) {
            random.shuffle(order);
            if (statistic.applyAsDouble(order) >= own * (1 - 1e-9)) {
                return false;
            }
        }
        return true;
    }

    /** Whether rows of one group share a mean or a slope, by enough to inflate its variance by a given factor. */
    boolean areAlikeWithin(TermWeights.ByLevel groups, double inflation) {
        ToDoubleFunction<int[]> between = order -> {
            double[][] sums = new double[groups.size()][rows[0].length];
            for (int i = 0; i < rows.length; i++) {
                addTo(sums[groups.levels().codes()[i]], groups.weight(i), rows[order[i]]);
            }
            return Arrays.stream(sums).mapToDouble(PermutationTest::squares).sum();
        };
        double total = IntStream.range(0, rows.length)
                .mapToDouble(i -> Math.pow(groups.weight(i), 2) * squares(rows[i]))
                .sum();
        return between.applyAsDouble(IntStream.range(0, rows.length).toArray()) > inflation * total
                && isExtreme(between);
    }

    /** Whether the rows depend on a covariate with mean zero, in any stretches. */
    boolean dependOn(double[] covariate) {
        return isExtreme(order -> {
            double[] slopes = new double[rows[0].length];
            for (int i = 0; i < rows.length; i++) {
                addTo(slopes, covariate[i], rows[order[i]]);
            }
            return squares(slopes);
        });
    }

    /** Whether the rows have a mean other than zero in any stretches. A permutation gives each row a sign. */
    boolean haveAMean() {
        return isExtreme(order -> {
            double[] sums = new double[rows[0].length];
            for (int i = 0; i < rows.length; i++) {
                addTo(sums, order[i] % 2 == i % 2 ? 1 : -1, rows[i]);
            }
            return squares(sums);
        });
    }

    /** The groups with the least and the greatest spread, if those differ by some ratio and beyond chance. */
    Optional<int[]> unequalSpreads(TermWeights.Levels groups, double ratio) {
        double[] logs = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            int row = i;
            long count = IntStream.range(0, seen[i].length)
                    .filter(column -> seen[row][column])
                    .count();
            logs[i] = Math.log((squares(rows[i]) + 1e-30) / Math.max(1, count));
        }
        double centre = Arrays.stream(logs).filter(log -> log > -60).average().orElse(0);
        Arrays.setAll(logs, i -> logs[i] > -60 ? logs[i] - centre : 0);
        double[] counts = groups.information();
        double[] means = groups.sums(logs);
        Arrays.setAll(means, group -> means[group] / Math.max(1, counts[group]));
        int most = LogDensities.largest(means);
        int least = LogDensities.largest(Arrays.stream(means).map(mean -> -mean).toArray());
        boolean differ = means[most] - means[least] > 2 * Math.log(ratio)
                && isExtreme(order -> {
                    double[] sums = groups.sums(
                            Arrays.stream(order).mapToDouble(i -> logs[i]).toArray());
                    return IntStream.range(0, sums.length)
                            .mapToDouble(group -> sums[group] * sums[group] / Math.max(1, counts[group]))
                            .sum();
                });
        return differ ? Optional.of(new int[] {least, most}) : Optional.empty();
    }

    private static void addTo(double[] sum, double weight, double[] row) {
        for (int column = 0; column < sum.length; column++) {
            sum[column] += weight * row[column];
        }
    }

    private static double squares(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value * value;
        }
        return sum;
    }
}
