package org.curvewise.mcmc;

import org.curvewise.gp.Randoms;

/**
 * A Gaussian Metropolis proposal for a few parameters that lie on a ridge. Warm-up gives it the covariance of the
 * points visited (Haario, Saksman and Tamminen, 2001), with later points counting more, and steers its size.
 */
public final class RandomWalk {
    /** The first guess counts as about this many points. */
    private static final double GUESS_WEIGHT = 20;

    private static final double RIDGE = 1e-4;

    private final int size;
    private final StepSize step;
    private final double[] mean;
    private final double[] covariance;
    private final double[] root;
    private final double[] scratch;
    private double visits;

    /** Starts with independent steps of about the given size. */
    public RandomWalk(int size, double firstStep) {
        this.size = size;
        step = new StepSize(1.5, size == 1 ? 0.44 : 0.3);
        mean = new double[size];
        covariance = new double[size * size];
        root = new double[size * size];
        scratch = new double[size];
        for (int i = 0; i < size; i++) {
            covariance[i * size + i] = firstStep * firstStep;
        }
        factor();
    }

    /** Writes a proposal near the current point. */
    public void propose(double[] current, Randoms random, double[] proposal) {
        random.normals(scratch, 0, size);
        for (int i = 0; i < size; i++) {
            proposal[i] = current[i];
            for (int j = 0; j <= i; j++) {
                proposal[i] += step.value() * root[i * size + j] * scratch[j];
            }
        }
    }

    /** Copies the proposal over the current point if it is accepted, and adapts if asked to. NaN is a rejection. */
    public boolean accept(double logRatio, double[] current, double[] proposal, Randoms random, boolean adapt) {
        boolean accepted = step.accept(logRatio, random, adapt);
        if (accepted) {
            System.arraycopy(proposal, 0, current, 0, size);
        }
        if (adapt) {
            learn(current);
        }
        return accepted;
    }

    private void learn(double[] point) {
        if (visits++ == 0) {
            System.arraycopy(point, 0, mean, 0, size);
        }
        double weight = 3 / (visits + GUESS_WEIGHT);
        for (int i = 0; i < size; i++) {
            scratch[i] = point[i] - mean[i];
            mean[i] += weight * scratch[i];
            for (int j = 0; j <= i; j++) {
                covariance[i * size + j] = (1 - weight) * (covariance[i * size + j] + weight * scratch[i] * scratch[j]);
            }
        }
        factor();
    }

    private void factor() {
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                double left = covariance[i * size + j] * (i == j ? 1 + RIDGE : 1);
                for (int k = 0; k < j; k++) {
                    left -= root[i * size + k] * root[j * size + k];
                }
                root[i * size + j] = i == j ? Math.sqrt(left) : left / root[j * size + j];
            }
        }
    }

    /** Saves or restores the state. */
    public void transfer(Snapshot snapshot) {
        step.transfer(snapshot);
        visits = snapshot.value(visits);
        snapshot.values(mean);
        snapshot.values(covariance);
        factor();
    }
}
