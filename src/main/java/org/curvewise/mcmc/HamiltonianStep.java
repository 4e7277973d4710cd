package org.curvewise.mcmc;

import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/**
 * One transition of Hamiltonian Monte Carlo: a new velocity, a leapfrog trajectory, and a Metropolis decision on its
 * change of energy. The target, the metric and the step size are separate pieces, which a model supplies.
 */
public final class HamiltonianStep {
    /** A trajectory has diverged if its energy grows by this much, as in Stan, or is no longer a number. */
    private static final double DIVERGENT_ENERGY = 1000;

    private final Workspace workspace;
    private final Randoms random;
    private final LogDensity target;
    private final Metric metric;
    private final StepSize stepSize;
    private final Length length;

    /** q₀, the position before the trajectory, to which a rejection returns. It has the position's shape. */
    private final Batch start;

    private boolean diverged;

    /**
     * The mean length of a trajectory. Each one is from half to one and a half times as long, at random, so that none
     * keeps coming back to where it began.
     *
     * @param duration the step size times the number of steps, in units of the SDs that the metric implies
     * @param mostSteps a cap on the mean number of steps, which bounds the cost when the step size is small
     */
    public record Length(double duration, int mostSteps) {}

    /** A step that moves the target's position. */
    public HamiltonianStep(
            Workspace workspace, Randoms random, LogDensity target, Metric metric, StepSize stepSize, Length length) {
        this.workspace = workspace;
        this.random = random;
        this.target = target;
        this.metric = metric;
        this.stepSize = stepSize;
        this.length = length;
        Batch position = target.position();
        start = workspace.allocate(position.count(), position.rows(), position.columns());
    }

    /** The mean number of leapfrog steps in a trajectory, at the current step size. */
    public double meanSteps() {
        return Math.min(length.mostSteps(), length.duration() / stepSize.value());
    }

    /**
     * Moves the target's position, and adapts the metric and the step size if asked to.
     *
     * @return whether the trajectory was accepted. If not, the position is as it was, but whatever the target has
     *     worked out still belongs to the rejected end of the trajectory.
     */
    public boolean advance(boolean adapt) {
        workspace.copy(target.position(), start);
        Batch gradient = target.evaluate();
        if (adapt) {
            metric.adapt(gradient);
        }
        metric.drawVelocity();
        DoubleSupplier before = energy();
        leapfrog(gradient, stepSize.value(), (int) Math.ceil(meanSteps() * (0.5 + random.uniform())));
        double after = energy().getAsDouble();
        double logRatio = Double.isFinite(after) ? before.getAsDouble() - after : Double.NaN;
        diverged = !(logRatio > -DIVERGENT_ENERGY);
        boolean accepted = stepSize.accept(logRatio, random, adapt);
        if (!accepted) {
            workspace.copy(start, target.position());
        }
        return accepted;
    }

    /** Whether the last trajectory diverged: it met a curvature that its steps were too long for. */
    public boolean diverged() {
        return diverged;
    }

    /** Each step is half a kick, a drift and half a kick. The halves between two drifts are done as one. */
    private void leapfrog(Batch firstGradient, double size, int steps) {
        Batch gradient = firstGradient;
        for (int i = 0; i < steps; i++) {
            metric.kick(i == 0 ? size / 2 : size, gradient);
            metric.drift(size, target.position());
            gradient = target.evaluate();
        }
        metric.kick(size / 2, gradient);
    }

    private DoubleSupplier energy() {
        DoubleSupplier kinetic = metric.kineticEnergy();
        DoubleSupplier logDensity = target.logDensity();
        return () -> kinetic.getAsDouble() - logDensity.getAsDouble();
    }

    /** Saves or restores the step size and the metric. The position is the target's to save. */
    public void transfer(Snapshot snapshot) {
        stepSize.transfer(snapshot);
        metric.transfer(snapshot);
    }
}
