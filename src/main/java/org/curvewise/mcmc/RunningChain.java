package org.curvewise.mcmc;

import java.util.List;
import org.curvewise.Sampling;
import org.curvewise.gp.Randoms;

/** A chain with all that the runner knows of it: how far it has come, and the draws kept so far. */
final class RunningChain implements AutoCloseable {
    private static final int TRACE_ROWS = 4_000;
    private static final int FIXED_TRACE_ROWS = 100_000;

    private final int index;
    private final int warmup;
    private final List<String> names;
    private final ThinnedDraws trace;
    private final ThinnedDraws[] blocks;
    private final Chain chain;

    /** Transitions so far, warm-up included. */
    private long iterations;

    RunningChain(Sampler sampler, Sampling sampling, int warmup, int index) {
        this.index = index;
        this.warmup = warmup;
        names = List.copyOf(sampler.monitored());
        trace = new ThinnedDraws(names.size(), sampling.draws().isPresent() ? FIXED_TRACE_ROWS : TRACE_ROWS);
        List<Sampler.Block> wanted = sampler.blocks();
        blocks = new ThinnedDraws[wanted.size()];
        for (int block = 0; block < blocks.length; block++) {
            int capacity = wanted.get(block).capacity();
            int share = capacity / sampling.chains() + (index < capacity % sampling.chains() ? 1 : 0);
            blocks[block] = new ThinnedDraws(wanted.get(block).size(), share);
        }
        chain = sampler.start(Randoms.stream(sampling.seed(), index));
    }

    long iterations() {
        return iterations;
    }

    List<double[]> trace() {
        return trace.rows();
    }

    List<double[]> block(int block) {
        return blocks[block].rows();
    }

    void makeRoomFor(int draws) {
        trace.makeRoomFor(draws);
        for (ThinnedDraws block : blocks) {
            block.makeRoomFor(draws);
        }
    }

    /** Makes one transition, and keeps what is due. */
    void advance() {
        chain.advance(iterations < warmup);
        long draw = ++iterations - warmup;
        if (draw < 1) {
            return;
        }
        if (trace.keeps(draw)) {
            monitor(draw);
        }
        for (int block = 0; block < blocks.length; block++) {
            if (blocks[block].keeps(draw)) {
                chain.record(block, blocks[block].newRow());
            }
        }
    }

    private void monitor(long draw) {
        double[] values = trace.newRow();
        chain.monitor(values);
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                throw new IllegalStateException("the sampler gave " + values[i] + " for " + names.get(i) + " at draw "
                        + draw + " of chain " + (index + 1));
            }
        }
    }

    @Override
    public void close() {
        chain.close();
    }
}
