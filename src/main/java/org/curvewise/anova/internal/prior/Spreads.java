package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.curvewise.anova.internal.data.TermWeights;

/**
 * Estimates how the spread of a source differs between the cells of the fixed factors. The cells' log variances are
 * taken to be normal about a common one, with a variance that is found by moments (DerSimonian and Laird, 1986; Morris,
 * 1983). Equation 47 of docs/methods/anova.md.
 *
 * <p>Like the search for sizes, it takes no notice of correlation, since it is the spread at a point that sets the
 * width of a contrast's interval.
 */
public final class Spreads {
    /** The relative variance of the square of one normal value. A whole curve's mean square has less. */
    private static final double OF_ONE_VALUE = 2;

    private Spreads() {}

    /**
     * The spread of each unit, with a mean square of one; or none if the cells differ no more than chance would have
     * it.
     *
     * @param meanSquares that of each unit's function, or NaN if it has no values
     */
    public static double[] of(double[] meanSquares, TermWeights.Levels cells) {
        List<double[]> byCell = Arrays.stream(cells.members())
                .map(units -> Arrays.stream(units)
                        .mapToDouble(unit -> meanSquares[unit])
                        .filter(square -> square > 0)
                        .toArray())
                .toList();
        double relativeVariance = relativeVariance(byCell);
        double[] precisions = byCell.stream()
                .mapToDouble(own -> Math.max(0, own.length - 1) / relativeVariance)
                .toArray();
        double[] logs = new double[precisions.length];
        // The logarithm of a mean square is too small by half its variance.
        Arrays.setAll(
                logs,
                cell -> precisions[cell] > 0
                        ? Math.log(StatUtils.mean(byCell.get(cell))) + 1 / (2 * precisions[cell])
                        : 0);
        double between = varianceBetween(logs, precisions);
        if (!(between > 0)) {
            return new double[0];
        }
        long measured =
                Arrays.stream(precisions).filter(precision -> precision > 0).count();
        // Morris's factor: the spread of three cells or fewer is too uncertain to pool them by.
        double pooling = Math.max(0, measured - 3.0) / (measured - 1);
        double[] trusts = Arrays.stream(precisions)
                .map(precision -> precision > 0 ? 1 - pooling / (1 + between * precision) : 0)
                .toArray();
        double common = MathArrays.linearCombination(trusts, logs) / StatUtils.sum(trusts);
        double[] ofCells = new double[logs.length];
        Arrays.setAll(
                ofCells,
                cell -> Math.exp(trusts[cell] * (logs[cell] - common)) * Math.exp((1 - trusts[cell]) * between / 2));
        double[] variances =
                Arrays.stream(cells.codes()).mapToDouble(cell -> ofCells[cell]).toArray();
        double average = StatUtils.mean(variances);
        return Arrays.stream(variances)
                .map(variance -> Math.sqrt(variance / average))
                .toArray();
    }

    /**
     * The degrees of freedom of the variance of a sum of the cells' means (Satterthwaite, 1946), or infinity if all
     * have one spread. A cell of one unit takes its spread from the others, and is left out.
     */
    public static double freedom(double[] spreads, TermWeights.Levels cells) {
        double sum = 0;
        double squares = 0;
        for (int[] units : cells.members()) {
            if (spreads.length > 0 && units.length > 1) {
                double variance = spreads[units[0]] * spreads[units[0]] / units.length;
                sum += variance;
                squares += variance * variance / (units.length - 1);
            }
        }
        return squares > 0 ? sum * sum / squares : Double.POSITIVE_INFINITY;
    }

    /**
     * The variance of a unit's mean square over the square of its cell's. Two units mirror each other, and show none.
     */
    private static double relativeVariance(List<double[]> byCell) {
        double squares = OF_ONE_VALUE;
        int freedom = 1;
        for (double[] own : byCell) {
            if (own.length > 2) {
                squares += (own.length - 1) * StatUtils.variance(own) / Math.pow(StatUtils.mean(own), 2);
                freedom += own.length - 2;
            }
        }
        return squares / freedom;
    }

    private static double varianceBetween(double[] logs, double[] precisions) {
        long cells =
                Arrays.stream(precisions).filter(precision -> precision > 0).count();
        if (cells < 2) {
            return 0;
        }
        double total = StatUtils.sum(precisions);
        double centre = MathArrays.linearCombination(precisions, logs) / total;
        double squares = IntStream.range(0, logs.length)
                .mapToDouble(cell -> precisions[cell] * Math.pow(logs[cell] - centre, 2))
                .sum();
        return (squares - (cells - 1)) / (total - StatUtils.sumSq(precisions) / total);
    }
}
