package org.curvewise.smooth;

import java.util.function.IntFunction;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.data.Curves;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;

/** Small data sets of 20 curves whose truth is known, and the errors of fits to them. */
final class KnownCurves {
    static final int CURVES = 20;
    static final double NOISE = 0.2;
    private static final double[] WEIGHTS = new double[3 * CURVES];

    static {
        Randoms.stream(5, 0).normals(WEIGHTS, 0, WEIGHTS.length);
    }

    /** The true value of each curve at each time. */
    interface Truth {
        double at(int curve, double time);
    }

    /** What is recorded for a value at a position of a curve. */
    interface Recording {
        double of(int curve, int position, double value);
    }

    private KnownCurves() {}

    /** A peak at about time 0.5, whose steepest rise is at about 0.35. It is always positive. */
    static double peak(int curve, double time) {
        return 3
                + (4 + 0.5 * WEIGHTS[3 * curve]) * bump(time, 0.5, 0.15)
                + 0.6 * WEIGHTS[3 * curve + 1]
                + 0.4 * WEIGHTS[3 * curve + 2] * Math.cos(Math.PI * time);
    }

    static double bump(double time, double centre, double width) {
        return Math.exp(-Math.pow((time - centre) / width, 2) / 2);
    }

    /** A smoother with few draws, which are enough for estimates but not to converge. */
    static Smoother.Builder brief() {
        return Smoother.builder().chains(2).warmup(60).draws(60);
    }

    /** The peaks at 20 even times. The noise is the same whatever is recorded. */
    static Curves peaks(Recording recording) {
        return observe(CURVES, Grids.even(0, 1, 20), KnownCurves::peak, recording);
    }

    static Curves observe(int curves, double[] times, Truth truth, Recording recording) {
        Randoms random = Randoms.stream(1, 0);
        Curves.Builder builder = Curves.builder();
        for (int i = 0; i < curves; i++) {
            for (int j = 0; j < times.length; j++) {
                builder.add("c" + i, times[j], recording.of(i, j, truth.at(i, times[j]) + NOISE * random.normal()));
            }
        }
        return builder.build();
    }

    static double rmse(SmoothPrediction prediction, Truth truth) {
        double[] times = prediction.times();
        double squares = 0;
        for (int i = 0; i < prediction.data().size(); i++) {
            for (int j = 0; j < times.length; j++) {
                squares += Math.pow(prediction.curve(i).get(j).mean() - truth.at(i, times[j]), 2);
            }
        }
        return Math.sqrt(squares / prediction.data().size() / times.length);
    }

    /** The share of the intervals of all the curves that hold the truth. */
    static double coverage(IntFunction<Estimates> curves, double[] times, Truth truth) {
        double held = 0;
        for (int i = 0; i < CURVES; i++) {
            Estimates curve = curves.apply(i);
            for (int j = 0; j < times.length; j++) {
                held += holds(curve.get(j), truth.at(i, times[j])) ? 1 : 0;
            }
        }
        return held / CURVES / times.length;
    }

    static boolean holds(Estimate estimate, double truth) {
        return estimate.lower() <= truth && truth <= estimate.upper();
    }
}
