package org.curvewise.mcmc;

import java.util.List;
import org.curvewise.Convergence;

/** What a {@linkplain ChainRunner#run run} of chains leaves behind. */
public final class Run {
    private final Convergence convergence;
    private final List<String> warnings;
    private final double[][][] blocks;
    private final Trace trace;

    Run(Convergence convergence, List<String> warnings, double[][][] blocks, Trace trace) {
        this.convergence = convergence;
        this.warnings = warnings;
        this.blocks = blocks;
        this.trace = trace;
    }

    /** How sampling ended. */
    public Convergence convergence() {
        return convergence;
    }

    /** What did not converge and what to do about it, for the user; empty if all did. */
    public List<String> warnings() {
        return warnings;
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
