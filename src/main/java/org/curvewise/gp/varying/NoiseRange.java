package org.curvewise.gp.varying;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/**
 * The most probable range of persistent noise. A longer one makes the noise larger and the curves smoother, which the
 * data hardly notice, so the posterior has a ridge. Equation 7 of docs/methods/values.md.
 *
 * @param ridge the change along it for one posterior SD: in each entry of the stationary covariance, and last in the
 *     log range
 */
record NoiseRange(double range, double[] ridge) {
    /** The bounds on the log range, in typical steps, and how closely it is found. */
    private static final double LEAST = -2;

    private static final double MOST = 4.5;
    private static final double TOLERANCE = 0.03;

    /** The step in the log range from which the ridge is taken, and the largest SD that it is given. */
    private static final double STRIDE = 0.4;

    private static final double LARGEST_SD = 1;

    /**
     * Searches by Brent's method. The correlation over a step is uniform in the prior.
     *
     * @param earlier a range to start from, or zero
     * @param height the highest log posterior of the other parameters at a range
     * @param point the stationary covariance that has it
     */
    static NoiseRange find(double step, double earlier, DoubleUnaryOperator height, DoubleFunction<double[]> point) {
        UnivariateFunction logDensity =
                logSteps -> height.applyAsDouble(step * Math.exp(logSteps)) - logSteps - Math.exp(-logSteps);
        double start = earlier > 0 ? Math.max(LEAST, Math.min(MOST, Math.log(earlier / step))) : 0;
        double top = new BrentOptimizer(1e-9, TOLERANCE)
                .optimize(
                        MaxEval.unlimited(),
                        new UnivariateObjectiveFunction(logDensity),
                        GoalType.MAXIMIZE,
                        new SearchInterval(LEAST, MOST, start))
                .getPoint();
        double bend = 2 * logDensity.value(top) - logDensity.value(top - STRIDE) - logDensity.value(top + STRIDE);
        double sd = bend > 0 ? Math.min(LARGEST_SD, STRIDE / Math.sqrt(bend)) : LARGEST_SD;
        double[] below = point.apply(step * Math.exp(top - STRIDE));
        double[] above = point.apply(step * Math.exp(top + STRIDE));
        double[] ridge = new double[below.length + 1];
        Arrays.setAll(ridge, i -> i < below.length ? sd * (above[i] - below[i]) / (2 * STRIDE) : sd);
        return new NoiseRange(step * Math.exp(top), ridge);
    }
}
