package org.curvewise.benchmarks.scorecard;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.curvewise.smooth.Feature;

/** A smooth function on the times from 0 to 1, whose derivatives and features are known. */
record KnownCurve(DoubleUnaryOperator function) {
    private static final int WAVES = 8;
    private static final int STEPS = 1000;
    private static final double NUDGE = 1e-4;

    /** A peak of the given width at time 0.5, on a level of 1. Its area does not depend on its width. */
    static KnownCurve peak(double width) {
        return new KnownCurve(time -> 1 + 0.6 / width * Math.exp(-Math.pow((time - 0.5) / width, 2) / 2));
    }

    /** A draw of a stationary Gaussian process with mean 0 and variance 1. */
    static KnownCurve gaussian(Random random) {
        double[] weights = new double[2 * WAVES];
        double variance = 0;
        for (int k = 0; k < WAVES; k++) {
            double sd = Math.pow(1 + k * k / 4.0, -1.5);
            weights[2 * k] = sd * random.nextGaussian();
            weights[2 * k + 1] = sd * random.nextGaussian();
            variance += sd * sd;
        }
        double scale = Math.sqrt(variance);
        return new KnownCurve(time -> {
            double sum = 0;
            for (int k = 0; k < WAVES; k++) {
                sum += weights[2 * k] * Math.cos(Math.PI * k * time)
                        + weights[2 * k + 1] * Math.sin(Math.PI * k * time);
            }
            return sum / scale;
        });
    }

    double at(double time) {
        return function.applyAsDouble(time);
    }

    double derivative(int order, double time) {
        return order == 1
                ? (at(time + NUDGE) - at(time - NUDGE)) / (2 * NUDGE)
                : (at(time + NUDGE) - 2 * at(time) + at(time - NUDGE)) / (NUDGE * NUDGE);
    }

    /** The features over a span of time, in the order of {@link Feature}. */
    double[] features(double from, double to) {
        double step = (to - from) / STEPS;
        double area = 0;
        double maximum = Double.NEGATIVE_INFINITY;
        double steepest = Double.NEGATIVE_INFINITY;
        double timeOfMaximum = from;
        double timeOfSteepest = from;
        for (int j = 0; j <= STEPS; j++) {
            double time = j == STEPS ? to : from + j * step;
            double value = at(time);
            double slope = derivative(1, time);
            area += value * (j % STEPS == 0 ? step / 2 : step);
            if (value > maximum) {
                maximum = value;
                timeOfMaximum = time;
            }
            if (slope > steepest) {
                steepest = slope;
                timeOfSteepest = time;
            }
        }
        return new double[] {area, maximum, timeOfMaximum, steepest, timeOfSteepest};
    }
}
