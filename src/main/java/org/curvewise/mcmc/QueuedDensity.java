package org.curvewise.mcmc;

import java.util.function.DoubleSupplier;
import org.apache.commons.math3.analysis.MultivariateFunction;

/** A log density that can be asked for at several points before any value is read, so that a GPU is waited for once. */
public interface QueuedDensity extends MultivariateFunction {
    /** Evaluates the density at a point. The result keeps its value, whatever is evaluated next. */
    DoubleSupplier ask(double[] point);

    @Override
    default double value(double[] point) {
        return ask(point).getAsDouble();
    }

    /** The density itself if it can be queued, and otherwise one that works out each value at once. */
    static QueuedDensity of(MultivariateFunction density) {
        if (density instanceof QueuedDensity queued) {
            return queued;
        }
        return point -> {
            double value = density.value(point);
            return () -> value;
        };
    }
}
