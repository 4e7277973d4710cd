package org.curvewise.anova.internal.sampler;

import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import org.curvewise.gp.Covariance;
import org.curvewise.mcmc.QueuedDensity;

/** The log posterior density of one source's covariance. It can be asked for at several before any value is read. */
interface CovarianceDensity extends ToDoubleFunction<Covariance> {
    /** Evaluates the density. The result keeps its value, whatever is evaluated next. */
    DoubleSupplier ask(Covariance covariance);

    @Override
    default double applyAsDouble(Covariance covariance) {
        return ask(covariance).getAsDouble();
    }

    /** The density of the points of one structure. */
    default QueuedDensity ofPoints(Covariance structure) {
        return point -> ask(structure.at(point));
    }
}
