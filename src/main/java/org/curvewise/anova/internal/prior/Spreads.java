package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.mcmc.Summaries;

/**
 * Estimates how the spread of a source differs between the cells of the fixed factors. The cells' log variances are
 * taken to be normal about a common one, with a variance that is found by moments (DerSimonian and Laird, 1986).
 * Equation 47 of docs/methods/anova.md.
 *
 * <p>Like the search for sizes, it takes no notice of correlation, since it is the spread at a point that sets the
 * width of a contrast's interval.
 */
public final class Spreads {
    /** The relative variance of the square of one normal value. A whole curve's mean square has less. */
    private static final double OF_ONE_VALUE = 2;

    /** About the chance that a value leaves a 95% band at one point. */
    private static final double TAIL = 0.01;

    private static final GaussIntegrator HERMITE = new GaussIntegratorFactory().hermite(16);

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
        double[] trusts = Arrays.stream(precisions)
                .map(precision -> between * precision / (1 + between * precision))
                .toArray();
        double common = MathArrays.linearCombination(trusts, logs) / StatUtils.sum(trusts);
        double[] ofCells = new double[logs.length];
        Arrays.setAll(
                ofCells,
                cell -> Math.exp(trusts[cell] * (logs[cell] - common)) * heldVariance((1 - trusts[cell]) * between));
        double[] variances =
                Arrays.stream(cells.codes()).mapToDouble(cell -> ofCells[cell]).toArray();
        double average = StatUtils.mean(variances);
        return Arrays.stream(variances)
                .map(variance -> Math.sqrt(variance / average))
                .toArray();
    }

    /**
     * The variance of the normal that has the same outer quantiles as one whose log variance is itself normal about
     * zero. Holding that value stands in for sampling the variance, as Welch's degrees of freedom do.
     */
    private static double heldVariance(double uncertainty) {
        UnivariateFunction excess = logQuantile -> HERMITE.integrate(node ->
                                Erf.erfc(Math.exp(logQuantile - node * Math.sqrt(uncertainty / 2)) / Math.sqrt(2)))
                        / Math.sqrt(Math.PI)
                - TAIL;
        double quantile = Math.exp(new BrentSolver(1e-12).solve(200, excess, 0, 2 + 2 * Math.sqrt(uncertainty)));
        return Math.pow(quantile / Summaries.normalQuantile(1 - TAIL), 2);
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
