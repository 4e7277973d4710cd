package org.curvewise.linalg;

import static org.curvewise.linalg.CorrelationTable.TERMS;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.DoubleUnaryOperator;

/** Tabulates a correlation function, octave by octave, by interpolating each piece at its Chebyshev points. */
final class CorrelationTableBuilder {
    private static final int PIECES_PER_OCTAVE = 1 << (52 - CorrelationTable.PLACE_BITS);
    private static final int OCTAVE_LENGTH = PIECES_PER_OCTAVE * TERMS;
    private static final double[] NODES = chebyshevPoints(TERMS);
    private static final double NEGLIGIBLE = 1e-20;
    private static final double ROUNDS_TO_ONE = 0x1p-54;

    /** Below this u, terms in u² are lost in rounding, and one minus the correlation is a multiple of u^(2ν). */
    private static final double POWER_LAW_LIMIT = 0x1p-32;

    private CorrelationTableBuilder() {}

    static CorrelationTable build(DoubleUnaryOperator function, double order) {
        Deque<double[]> octaves = new ArrayDeque<>();
        double end = POWER_LAW_LIMIT;
        do {
            boolean costly = function instanceof MaternIntegral && end < 1;
            octaves.addLast(octave(costly ? new OctaveInterpolant(function, end) : function, end));
            end *= 2;
        } while (function.applyAsDouble(end) >= NEGLIGIBLE);

        double[] lowest = octaves.getFirst();
        double start = POWER_LAW_LIMIT;
        double shortfall = 1 - lowest[0];
        while (start > Double.MIN_VALUE && shortfall > ROUNDS_TO_ONE) {
            start /= 2;
            double factor = Math.pow(start / POWER_LAW_LIMIT, 2 * order);
            octaves.addFirst(shrinkTowardsOne(lowest, factor));
            shortfall = factor * (1 - lowest[0]);
        }
        return new CorrelationTable(joinBetweenOneAndZero(octaves), start);
    }

    private static double[] octave(DoubleUnaryOperator function, double start) {
        double[] octave = new double[OCTAVE_LENGTH];
        double radius = start / (2 * PIECES_PER_OCTAVE);
        double[] values = new double[TERMS];
        for (int piece = 0; piece < PIECES_PER_OCTAVE; piece++) {
            double centre = start + (2 * piece + 1) * radius;
            for (int k = 0; k < TERMS; k++) {
                values[k] = function.applyAsDouble(centre + radius * NODES[k]);
            }
            if (values[0] < NEGLIGIBLE) {
                break;
            }
            interpolate(values);
            System.arraycopy(values, 0, octave, piece * TERMS, TERMS);
        }
        return octave;
    }

    /** Turns values at the nodes into Newton's divided differences, and those into coefficients of powers. */
    private static void interpolate(double[] values) {
        for (int gap = 1; gap < TERMS; gap++) {
            for (int k = TERMS - 1; k >= gap; k--) {
                values[k] = (values[k] - values[k - 1]) / (NODES[k] - NODES[k - gap]);
            }
        }
        for (int node = TERMS - 2; node >= 0; node--) {
            for (int k = node; k < TERMS - 1; k++) {
                values[k] -= NODES[node] * values[k + 1];
            }
        }
    }

    /** The pieces of 1 - factor (1 - f), given those of f. */
    private static double[] shrinkTowardsOne(double[] octave, double factor) {
        double[] shrunk = new double[OCTAVE_LENGTH];
        for (int i = 0; i < OCTAVE_LENGTH; i++) {
            shrunk[i] = i % TERMS == 0 ? 1 - factor * (1 - octave[i]) : factor * octave[i];
        }
        return shrunk;
    }

    private static double[] joinBetweenOneAndZero(Deque<double[]> octaves) {
        double[] coefficients = new double[octaves.size() * OCTAVE_LENGTH + 2 * TERMS];
        coefficients[0] = 1;
        int at = TERMS;
        for (double[] octave : octaves) {
            System.arraycopy(octave, 0, coefficients, at, OCTAVE_LENGTH);
            at += OCTAVE_LENGTH;
        }
        return coefficients;
    }

    /** The zeros of a Chebyshev polynomial, in rising order. */
    private static double[] chebyshevPoints(int count) {
        double[] points = new double[count];
        for (int k = 0; k < count; k++) {
            points[k] = -Math.cos(Math.PI * (k + 0.5) / count);
        }
        return points;
    }

    /** One barycentric polynomial across an octave below 1. It stands in for a costly function, from few values. */
    private static final class OctaveInterpolant implements DoubleUnaryOperator {
        private static final double[] POINTS = chebyshevPoints(20);

        private final double[] places = new double[POINTS.length];
        private final double[] weights = new double[POINTS.length];
        private final double[] values = new double[POINTS.length];

        OctaveInterpolant(DoubleUnaryOperator function, double start) {
            for (int k = 0; k < POINTS.length; k++) {
                places[k] = start * (1.5 + 0.5 * POINTS[k]);
                weights[k] = (k % 2 == 0 ? 1 : -1) * Math.sqrt(1 - POINTS[k] * POINTS[k]);
                values[k] = function.applyAsDouble(places[k]);
            }
        }

        /** The value at a node of a piece; none of those is one of this polynomial's own points. */
        @Override
        public double applyAsDouble(double u) {
            double sum = 0;
            double total = 0;
            for (int k = 0; k < places.length; k++) {
                double weight = weights[k] / (u - places[k]);
                sum += weight * (values[k] - values[0]);
                total += weight;
            }
            return values[0] + sum / total;
        }
    }
}
