package org.curvewise.mcmc;

import org.curvewise.random.Randoms;

/** The size of a Metropolis proposal, which warm-up steers toward an acceptance rate (Robbins and Monro). */
public final class StepSize {

    private final double target;
    private double logSize;
    private double updates;

    /** Starts at a size, and aims for a rate. */
    public StepSize(double size, double target) {
        this.logSize = Math.log(size);
        this.target = target;
    }

    /** The current size. */
    public double value() {
        return Math.exp(logSize);
    }

    /** Decides on a proposal from its log acceptance ratio, and adapts if asked to. NaN is a rejection. */
    public boolean accept(double logRatio, Randoms random, boolean adapt) {
        double probability = Double.isNaN(logRatio) ? 0 : Math.exp(Math.min(0, logRatio));
        if (adapt) {
            updates++;
            logSize += (probability - target) / Math.pow(updates, 0.6);
        }
        return random.uniform() < probability;
    }

    /** Saves or restores the state. */
    public void transfer(Snapshot snapshot) {
        logSize = snapshot.value(logSize);
        updates = snapshot.value(updates);
    }
}
