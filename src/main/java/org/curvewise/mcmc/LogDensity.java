package org.curvewise.mcmc;

import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;

/** The differentiable target of a {@link HamiltonianStep}. */
public interface LogDensity {
    /** The parameters, which a step changes in place. It is always the same batch. */
    Batch position();

    /** Evaluates the target at the position's current values, and returns its gradient, in a batch of that shape. */
    Batch evaluate();

    /**
     * Asks for the log density, up to a constant, at the position that was last evaluated. The result keeps its value
     * when the position moves on. One that is not finite makes the step reject that position.
     */
    DoubleSupplier logDensity();
}
