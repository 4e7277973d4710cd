package org.curvewise.covreg;

import java.util.Arrays;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.StepSize;

/**
 * Hamiltonian Monte Carlo on all the weights of ξ and ψ. The mass of a weight is its mean squared gradient in
 * warm-up, which estimates its curvature; the factors are exchangeable, so they pool their estimates.
 */
final class Hamiltonian {
    /**
     * The mean length of a trajectory, in units of the weights' conditional SDs. The slowest directions are far wider.
     */
    private static final double DURATION = 8;

    /** It bounds the cost of an iteration by a multiple of the size of the data. */
    private static final int MOST_STEPS = 48;

    private static final double ACCEPTANCE = 0.75;

    private final Workspace workspace;
    private final Normals normals;
    private final Likelihood likelihood;
    private final Shape shape;
    private final StepSize step = new StepSize(0.1, ACCEPTANCE);
    private final Batch position;
    private final Batch force;
    private final Batch speed;
    private final Batch eachPosition;
    private final Batch eachForce;
    private final Batch eachSpeed;
    private final Batch reach;
    private final double[] masses;
    private final double[] buffer;
    private double adaptations;

    Hamiltonian(Workspace workspace, Normals normals, Likelihood likelihood, Shape shape) {
        this.workspace = workspace;
        this.normals = normals;
        this.likelihood = likelihood;
        this.shape = shape;
        position = workspace.matrix(shape.functions(), shape.rank());
        force = workspace.matrix(shape.functions(), shape.rank());
        speed = workspace.matrix(shape.functions(), shape.rank());
        eachPosition = position.regroup(shape.dictionary() + 1);
        eachForce = force.regroup(shape.dictionary() + 1);
        eachSpeed = speed.regroup(shape.dictionary() + 1);
        reach = workspace.constant(shape.dictionary() + 1, shape.rank(), 1);
        masses = new double[(shape.dictionary() + 1) * shape.rank()];
        Arrays.fill(masses, 1);
        buffer = new double[shape.weights()];
    }

    /** Gives the likelihood these weights. */
    void place(double[] weights) {
        workspace.upload(weights, position);
        likelihood.setWeights(position);
    }

    /** The mean number of steps in a trajectory. */
    double steps() {
        return Math.min(MOST_STEPS, DURATION / step.value());
    }

    /** Moves the weights in place, and leaves the likelihood with those that result. */
    void update(double[] weights, boolean adapt) {
        place(weights);
        findForce();
        if (adapt) {
            learnMasses();
        }
        normals.fill(speed);
        double before = energy();
        double size = step.value();
        int steps = (int) Math.ceil(steps() * (0.5 + normals.random().uniform()));
        for (int i = 0; i < steps; i++) {
            workspace.multiplyEntries(i == 0 ? size / 2 : size, eachForce, reach, 1, eachSpeed);
            workspace.multiplyEntries(size, eachSpeed, reach, 1, eachPosition);
            likelihood.setWeights(position);
            findForce();
        }
        workspace.multiplyEntries(size / 2, eachForce, reach, 1, eachSpeed);
        double after = energy();
        if (step.accept(Double.isFinite(after) ? before - after : Double.NaN, normals.random(), adapt)) {
            workspace.download(position, weights);
        } else {
            place(weights);
        }
    }

    private void findForce() {
        likelihood.score();
        likelihood.gradient(force);
        workspace.add(-1, position, force);
    }

    private double energy() {
        return (workspace.squaredNorm(position) + workspace.squaredNorm(speed)) / 2 - likelihood.value();
    }

    /** The weight of the newest gradient falls slowly enough for the start to be forgotten. */
    private void learnMasses() {
        workspace.download(force, buffer);
        double weight = 4 / (4 + adaptations++);
        for (int i = 0; i < masses.length; i++) {
            double sum = 0;
            for (int at = i; at < buffer.length; at += masses.length) {
                sum += buffer[at] * buffer[at];
            }
            masses[i] += weight * (sum / shape.factors() - masses[i]);
        }
        uploadReach();
    }

    private void uploadReach() {
        for (int i = 0; i < masses.length; i++) {
            buffer[i] = 1 / Math.sqrt(Math.max(1, masses[i]));
        }
        workspace.upload(buffer, reach);
    }

    void transfer(Snapshot snapshot) {
        step.transfer(snapshot);
        adaptations = snapshot.value(adaptations);
        snapshot.values(masses);
        uploadReach();
    }
}
