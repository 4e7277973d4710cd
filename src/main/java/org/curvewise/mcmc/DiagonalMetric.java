package org.curvewise.mcmc;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/**
 * A diagonal mass matrix. The mass of a parameter is its mean squared gradient in warm-up, which estimates the mean
 * curvature of the target along it.
 *
 * <p>The matrices of the position's batch share one matrix of masses, and pool their gradients for it. So exchangeable
 * blocks of parameters should be the matrices of a batch, and a single matrix has a mass for every entry.
 */
public final class DiagonalMetric implements Metric {
    private final Workspace workspace;
    private final Normals normals;
    private final double leastMass;

    /** v, the whitened velocity, of the position's shape. */
    private final Batch velocity;

    /** v again, as one tall matrix. */
    private final Batch stackedVelocity;

    /** The diagonal of R: one over the square root of each mass, of the shape of one matrix of the position. */
    private final Batch inverseRoots;

    private final double[] masses;
    private final double[] buffer;
    private IntPredicate held = entry -> false;
    private double adaptations;

    /**
     * Starts from unit masses, for positions of the shape of the one given.
     *
     * @param leastMass a positive floor under the masses, such as the precision of a Gaussian prior
     */
    public DiagonalMetric(Workspace workspace, Normals normals, Batch position, double leastMass) {
        this.workspace = workspace;
        this.normals = normals;
        this.leastMass = leastMass;
        velocity = workspace.allocate(position.count(), position.rows(), position.columns());
        stackedVelocity = velocity.stacked();
        inverseRoots = workspace.matrix(position.rows(), position.columns());
        masses = new double[position.rows() * position.columns()];
        buffer = new double[position.count() * masses.length];
        Arrays.fill(masses, 1);
        uploadMasses();
    }

    /** Gives some entries of each matrix an infinite mass, so that they never move. */
    public DiagonalMetric holding(IntPredicate entries) {
        held = entries;
        uploadMasses();
        return this;
    }

    @Override
    public void drawVelocity() {
        normals.fill(stackedVelocity);
    }

    @Override
    public void kick(double time, Batch gradient) {
        workspace.multiplyEntries(time, gradient, inverseRoots, 1, velocity);
    }

    @Override
    public void drift(double time, Batch position) {
        workspace.multiplyEntries(time, velocity, inverseRoots, 1, position);
    }

    @Override
    public DoubleSupplier kineticEnergy() {
        DoubleSupplier squares = workspace.squaredNormLater(stackedVelocity);
        return () -> squares.getAsDouble() / 2;
    }

    /** After t gradients, the next has the weight 4/(4 + t), which falls slowly enough to forget the chain's start. */
    @Override
    public void adapt(Batch gradient) {
        workspace.download(gradient, buffer);
        double weight = 4 / (4 + adaptations++);
        for (int i = 0; i < masses.length; i++) {
            double sum = 0;
            for (int at = i; at < buffer.length; at += masses.length) {
                sum += buffer[at] * buffer[at];
            }
            masses[i] += weight * (sum / velocity.count() - masses[i]);
        }
        uploadMasses();
    }

    private void uploadMasses() {
        for (int i = 0; i < masses.length; i++) {
            buffer[i] = held.test(i) ? 0 : 1 / Math.sqrt(Math.max(leastMass, masses[i]));
        }
        workspace.upload(buffer, inverseRoots);
    }

    @Override
    public void transfer(Snapshot snapshot) {
        adaptations = snapshot.value(adaptations);
        snapshot.values(masses);
        uploadMasses();
    }
}
