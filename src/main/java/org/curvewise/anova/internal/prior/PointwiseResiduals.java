package org.curvewise.anova.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;

/**
 * Takes from a source's curves all that the terms above it can explain at each knot alone, by least squares. A rough
 * fit smooths its terms, and what it smooths away would otherwise count as that source's own variation.
 */
final class PointwiseResiduals {
    private static final int ROUNDS = 4;

    /** About so many values are put through the fit at a knot, to see what it leaves of them. */
    private static final int PROBED_VALUES = 1024;

    /** A knot that keeps less than this, beside the knot that keeps most, is fitted all but exactly. */
    private static final double LEAST_SHARE = 0.05;

    /** The values at each knot, and the curve that each comes from. */
    private final double[][] values;

    private final int[][] curves;

    private PointwiseResiduals(ObservedCurves residuals, int[] nearest, int knots) {
        int[] filled = new int[knots];
        residuals.forEachValue((value, point, size) -> filled[nearest[point]]++);
        values = Arrays.stream(filled).mapToObj(double[]::new).toArray(double[][]::new);
        curves = Arrays.stream(filled).mapToObj(int[]::new).toArray(int[][]::new);
        Arrays.fill(filled, 0);
        residuals.forEachValue((value, point, size) -> {
            int knot = nearest[point];
            values[knot][filled[knot]] = size;
            curves[knot][filled[knot]++] = value.curve();
        });
    }

    /**
     * The residuals that are left. A value that a term fits exactly says nothing, and is dropped. Between knots, a
     * level has too few values for a fit of its own, so only the mean is taken there.
     *
     * @param even whether to make up for the terms' taking more of the variance at knots that have few values
     */
    static ObservedCurves of(ObservedCurves residuals, DesignMatrix design, int source, Knots knots, boolean even) {
        TermWeights.Levels units = design.units(source);
        int[] first = units.firstRows();
        List<TermWeights> above = IntStream.range(
                        0, knots.onGrid() ? design.terms().size() : 1)
                .filter(term -> design.isAbove(term, source))
                .mapToObj(term -> design.weights(term).select(first))
                .toList();
        int[] nearest = knots.nearest();
        PointwiseResiduals byKnot = new PointwiseResiduals(residuals, nearest, knots.indices().length);
        for (int knot = 0; knot < byKnot.values.length; knot++) {
            backfit(above, byKnot.curves[knot], byKnot.values[knot]);
        }
        if (even) {
            byKnot.even(above);
        }
        int[] next = new int[byKnot.values.length];
        ObservedCurves left = residuals.map((point, value) -> byKnot.values[nearest[point]][next[nearest[point]]++]);
        return withoutNaN(left);
    }

    /** Scales each knot's residuals to keep the same share of the variance as those of the knot that keeps most. */
    private void even(List<TermWeights> terms) {
        double[] shares = new double[values.length];
        for (int knot = 0; knot < shares.length; knot++) {
            boolean same = knot > 0 && Arrays.equals(curves[knot], curves[knot - 1]);
            shares[knot] = same ? shares[knot - 1] : shareLeft(terms, curves[knot]);
        }
        double most = Arrays.stream(shares).max().orElse(1);
        for (int knot = 0; knot < shares.length; knot++) {
            double share = shares[knot] / most;
            double[] own = values[knot];
            Arrays.setAll(own, i -> share > LEAST_SHARE ? own[i] / Math.sqrt(share) : Double.NaN);
        }
    }

    /**
     * The mean square that a fit leaves of independent values with a variance of one. Each value is put through the fit
     * alone, or if they are many, along with others under random signs.
     */
    private static double shareLeft(List<TermWeights> terms, int[] curves) {
        int count = curves.length;
        int probes = Math.min(count, 1 + PROBED_VALUES / Math.max(1, count));
        Randoms signs = Randoms.stream(0, 0);
        double sum = 0;
        for (int probe = 0; probe < probes; probe++) {
            double[] left = new double[count];
            for (int i = probe; i < count; i += probes) {
                left[i] = Math.copySign(1, signs.normal());
            }
            backfit(terms, curves, left);
            sum += Arrays.stream(left)
                    .filter(value -> !Double.isNaN(value))
                    .map(value -> value * value)
                    .average()
                    .orElse(0);
        }
        return sum;
    }

    /**
     * Helmert's contrasts, which unlike residuals are independent: each value less the mean of those before it in its
     * group and at its point, scaled to keep its variance. The first of each is dropped.
     */
    static ObservedCurves inTurn(ObservedCurves residuals, TermWeights.Levels groups) {
        double[][] sums = new double[groups.size()][residuals.times().length];
        int[][] counts = new int[groups.size()][residuals.times().length];
        List<ObservedCurve> contrasts = new ArrayList<>();
        for (ObservedCurve curve : residuals.curves()) {
            int group = groups.codes()[curve.source()];
            double[] values = new double[curve.length()];
            for (int j = 0; j < values.length; j++) {
                int point = curve.points()[j];
                int before = counts[group][point]++;
                values[j] = before == 0
                        ? Double.NaN
                        : (curve.values()[j] - sums[group][point] / before) * Math.sqrt(before / (before + 1.0));
                sums[group][point] += curve.values()[j];
            }
            contrasts.add(new ObservedCurve(curve.source(), curve.indices(), curve.points(), values));
        }
        return withoutNaN(new ObservedCurves(residuals.times(), contrasts));
    }

    private static ObservedCurves withoutNaN(ObservedCurves left) {
        return new ObservedCurves(
                left.times(),
                left.curves().stream()
                        .map(curve -> curve.select(
                                IntStream.range(0, curve.length()).filter(j -> !Double.isNaN(curve.values()[j]))))
                        .toList());
    }

    /** Fits the terms to the values of some curves in turn, and leaves NaN where nothing is left to learn from. */
    private static void backfit(List<TermWeights> terms, int[] curves, double[] values) {
        List<TermWeights> parts = new ArrayList<>();
        for (TermWeights term : terms) {
            TermWeights own = term.select(curves);
            if (own instanceof TermWeights.Columns dense) {
                dense.columns().forEach(column -> parts.add(new TermWeights.Columns(List.of(column))));
            } else {
                parts.add(own);
            }
        }
        for (int round = 0; round < ROUNDS; round++) {
            parts.forEach(part -> part.removeFrom(values));
        }
        for (TermWeights part : parts) {
            double[] counts = part.information();
            for (int i = 0; i < values.length; i++) {
                boolean alone = values.length == 1
                        || (part instanceof TermWeights.Levels levels && counts[levels.codes()[i]] == 1);
                values[i] = alone ? Double.NaN : values[i];
            }
        }
    }
}
