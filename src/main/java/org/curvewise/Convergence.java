package org.curvewise;

/**
 * How sampling ended.
 *
 * @param converged whether every monitored quantity has R-hat below 1.01, and bulk and tail ESS of at least 400
 * @param maxRhat the largest R-hat, or NaN if there were too few draws to compute one
 * @param minEss the smallest bulk or tail ESS, or NaN likewise
 * @param chains the number of chains
 * @param warmup the iterations that each chain discarded
 * @param draws the iterations that each chain ran after warm-up
 */
public record Convergence(boolean converged, double maxRhat, double minEss, int chains, int warmup, int draws) {
    /** How a fit that samples nothing ended. It has no chains, and its draws are the steps of its optimiser. */
    public static Convergence ofSteps(boolean converged, int steps) {
        return new Convergence(converged, Double.NaN, Double.NaN, 0, 0, steps);
    }
}
