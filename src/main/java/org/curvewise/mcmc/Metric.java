package org.curvewise.mcmc;

import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;

/**
 * The mass matrix M of a {@link HamiltonianStep}, with the velocity that it governs. Trajectories are most efficient
 * when M is near the curvature of the target.
 *
 * <p>A metric holds the velocity in whatever coordinates suit it. The formulas below are for a whitened velocity v and
 * any matrix R with RRᵀ = M⁻¹.
 */
public interface Metric {
    /** Draws a new velocity, v ~ N(0, I). */
    void drawVelocity();

    /** Lets the gradient g of the log density act on the velocity for a time: v += time·Rᵀg. */
    void kick(double time, Batch gradient);

    /** Lets the velocity carry the position q for a time: q += time·Rv. */
    void drift(double time, Batch position);

    /** Asks for minus the log density of the velocity, up to a constant: |v|²/2. */
    DoubleSupplier kineticEnergy();

    /** Learns from the gradient at the chain's state, before each trajectory of warm-up. A fixed metric does not. */
    default void adapt(Batch gradient) {}

    /** Saves or restores what has been learnt. */
    default void transfer(Snapshot snapshot) {}
}
