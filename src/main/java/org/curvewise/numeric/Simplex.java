package org.curvewise.numeric;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.curvewise.linalg.Workers;

/**
 * Maximises a log density over a few kernel settings. The simplex method only compares values, so data that differ by
 * rounding, as after a change of units, lead to the very same point.
 */
public final class Simplex {
    private static final int ITERATIONS_PER_SETTING = 60;
    private static final double FLAT = 0.02;

    private Simplex() {}

    /** The best of some starting points. */
    public static double[] bestOf(MultivariateFunction logDensity, List<double[]> points) {
        double[] best = points.get(0);
        double highest = Double.NEGATIVE_INFINITY;
        for (double[] point : points) {
            double value = logDensity.value(point);
            if (value > highest) {
                highest = value;
                best = point;
            }
        }
        return best;
    }

    /** Climbs from a start, with first steps of the given size. Points that are not allowed have the value −∞. */
    public static PointValuePair maximise(MultivariateFunction logDensity, double[] start, double step) {
        int limit = ITERATIONS_PER_SETTING * start.length;
        double[] steps = new double[start.length];
        Arrays.fill(steps, step);
        SimplexOptimizer optimizer = new SimplexOptimizer(
                (iteration, before, now) -> iteration >= limit || Math.abs(before.getValue() - now.getValue()) < FLAT);
        MultivariateFunction interruptible = point -> {
            Workers.checkInterrupt();
            return logDensity.value(point);
        };
        return optimizer.optimize(
                MaxEval.unlimited(),
                new ObjectiveFunction(interruptible),
                GoalType.MAXIMIZE,
                new InitialGuess(start),
                new NelderMeadSimplex(steps));
    }
}
