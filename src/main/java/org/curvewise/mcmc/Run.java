package org.curvewise.mcmc;

import java.util.List;
import org.curvewise.Convergence;
import org.curvewise.Warning;

/** What a {@linkplain ChainRunner#run run} of chains leaves behind. */
public final class Run {
    private final Convergence convergence;
    private final List<Warning> warnings;
    private final long divergences;
    private final double[][][] blocks;
    private final Trace trace;

    Run(Convergence convergence, List<Warning> warnings, long divergences, double[][][] blocks, Trace trace) {
        this.divergences = divergences;
        this.convergence = convergence;
        this.warnings = warnings;
        this.blocks = blocks;
        this.trace = trace;
    }

    /** How sampling ended. */
    public Convergence convergence() {
        return convergence;
    }

    /** What went wrong in sampling and what to do about it, for the user. */
    public List<Warning> warnings() {
        return warnings;
    }

    /** The transitions after warm-up, in all chains, in which a Hamiltonian trajectory diverged. */
    public long divergences() {
        return divergences;
    }

    /**
     * The kept draws of a block, by draw and then by value, chain after chain. They are shared, not copied. Blocks of
     * equal capacity hold the same iterations, row for row.
     */
    public double[][] block(int block) {
        return blocks[block];
    }

    /** The draws of the monitored quantities. */
    public Trace trace() {
        return trace;
    }
}
