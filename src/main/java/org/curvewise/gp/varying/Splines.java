package org.curvewise.gp.varying;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.curvewise.gp.Domain;
import org.curvewise.numeric.Grids;

/**
 * Cubic B-splines on a line or a circle. They sum to one, and have two continuous derivatives. On a line they are
 * constant from a little beyond the outer knots, so that derivatives at those knots are still ordinary ones.
 *
 * @param knots two or more rising times; on a circle, within the first period
 */
public record Splines(Domain domain, double[] knots) {
    /** The splines that are not zero at any one time. */
    static final int ACTIVE = 4;

    /** How far the outer pieces reach beyond their knots, as a share of their length. */
    private static final double MARGIN = 0.1;
    /** The least distance between knots, as a share of their span. */
    private static final double CLOSEST = 0.002;

    private static final GaussIntegrator QUADRATURE = new GaussIntegratorFactory().legendre(6);

    /** Splines with up to so many knots, at the quantiles of some rising times that have the given counts. */
    public static Splines atQuantiles(Domain domain, double[] times, double[] counts, int most) {
        TreeMap<Double, Double> folded = new TreeMap<>();
        IntStream.range(0, times.length).forEach(i -> folded.merge(domain.fold(times[i]), counts[i], Double::sum));
        double first = folded.firstKey();
        double last = folded.lastKey();
        double closest = CLOSEST * (last - first);
        double step = Arrays.stream(counts).sum() / (most - 1);
        List<Double> knots = new ArrayList<>(List.of(first));
        double seen = 0;
        double due = step;
        for (Map.Entry<Double, Double> time : folded.entrySet()) {
            seen += time.getValue();
            if (seen > due && time.getKey() > knots.get(knots.size() - 1) + closest && time.getKey() < last - closest) {
                knots.add(time.getKey());
                due = step * (Math.floor(seen / step) + 1);
            }
        }
        if (knots.size() == 1 || domain.period() == 0 || last + closest < first + domain.period()) {
            knots.add(last);
        }
        return new Splines(
                domain, knots.stream().mapToDouble(Double::doubleValue).toArray());
    }

    /** The number of splines. */
    public int size() {
        return periodic() ? knots.length : knots.length + 2;
    }

    boolean periodic() {
        return domain.period() > 0;
    }

    /** The distance between the knots on each side of a time. */
    public double spacing(double time) {
        int piece = piece(inside(time));
        return knot(piece + 1) - knot(piece);
    }

    /** The length of the two middle pieces of a spline. */
    double reach(int spline) {
        return knot(spline) - knot(spline - 2);
    }

    /** The value at a time of the function with these coefficients. */
    double value(double[] coefficients, double time) {
        double[] values = new double[ACTIVE];
        return dot(coefficients, at(time, values), values);
    }

    /** Writes the splines that are not zero at a time, and returns the first one's index. Indices wrap around. */
    int at(double time, double[] values) {
        double x = inside(time);
        int piece = piece(x);
        values[0] = 1;
        for (int degree = 1; degree < ACTIVE; degree++) {
            double carried = 0;
            for (int i = 0; i < degree; i++) {
                double right = knot(piece + i + 1);
                double left = knot(piece + i + 1 - degree);
                double share = values[i] / (right - left);
                values[i] = carried + (right - x) * share;
                carried = (x - left) * share;
            }
            values[degree] = carried;
        }
        return piece;
    }

    /**
     * For each time and each spline φ, the integral of φ·exp(f) from the first knot, where f has the given
     * coefficients. A time's integrals sum to that of exp(f). On a circle they stay within one turn, and a last row
     * holds those over the whole turn.
     */
    double[][] integrals(double[] coefficients, double[] times) {
        int pieces = periodic() ? knots.length : knots.length - 1;
        double[][] toKnot = new double[pieces + 1][size()];
        for (int piece = 0; piece < pieces; piece++) {
            toKnot[piece + 1] = plusIntegrals(toKnot[piece], coefficients, knot(piece), knot(piece + 1));
        }
        double[][] integrals = new double[times.length + (periodic() ? 1 : 0)][];
        Arrays.fill(integrals, toKnot[pieces]);
        for (int i = 0; i < times.length; i++) {
            double x = inside(times[i]);
            integrals[i] = plusIntegrals(toKnot[piece(x)], coefficients, knot(piece(x)), x);
            if (!periodic() && x != times[i]) {
                integrals[i] = plusIntegrals(integrals[i], coefficients, x, times[i]);
            }
        }
        return integrals;
    }

    private double[] plusIntegrals(double[] before, double[] coefficients, double from, double to) {
        double[] sums = before.clone();
        double[] values = new double[ACTIVE];
        for (int node = 0; node < QUADRATURE.getNumberOfPoints(); node++) {
            int first = at(from + (to - from) * (1 + QUADRATURE.getPoint(node)) / 2, values);
            double weight = QUADRATURE.getWeight(node) * (to - from) / 2 * Math.exp(dot(coefficients, first, values));
            for (int i = 0; i < ACTIVE; i++) {
                sums[(first + i) % sums.length] += weight * values[i];
            }
        }
        return sums;
    }

    private static double dot(double[] coefficients, int first, double[] values) {
        double sum = 0;
        for (int i = 0; i < ACTIVE; i++) {
            sum += coefficients[(first + i) % coefficients.length] * values[i];
        }
        return sum;
    }

    private double inside(double time) {
        int last = knots.length - 1;
        return periodic()
                ? knots[0] + domain.fold(time - knots[0])
                : Math.max(
                        knots[0] - MARGIN * (knots[1] - knots[0]),
                        Math.min(knots[last] + MARGIN * (knots[last] - knots[last - 1]), time));
    }

    private int piece(double inside) {
        return Math.min(Grids.floor(knots, inside), knots.length - (periodic() ? 1 : 2));
    }

    /** The knots go on for ever: round the circle, or at the spacing of the outer ones. */
    private double knot(int index) {
        int last = knots.length - 1;
        if (index >= 0 && index <= last) {
            return knots[index];
        }
        if (periodic()) {
            return knots[Math.floorMod(index, knots.length)] + domain.period() * Math.floorDiv(index, knots.length);
        }
        return index < 0
                ? knots[0] + index * (knots[1] - knots[0])
                : knots[last] + (index - last) * (knots[last] - knots[last - 1]);
    }
}
