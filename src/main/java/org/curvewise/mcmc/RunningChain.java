package org.curvewise.mcmc;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.Sampling;
import org.curvewise.random.Randoms;

/** A chain with all that the runner knows of it: how far it has come, and the draws kept so far. */
final class RunningChain implements AutoCloseable {
    private static final int TRACE_ROWS = 4_000;
    private static final int FIXED_TRACE_ROWS = 100_000;

    private final int index;
    private final int warmup;
    private final List<String> names;
    private final ThinnedDraws trace;
    private final ThinnedDraws[] blocks;
    private final Randoms random;
    private final Chain chain;

    /** Transitions so far, warm-up included. */
    private long iterations;

    /** Those after warm-up that diverged. */
    private long divergences;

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
        random = Randoms.stream(sampling.seed(), index);
        chain = sampler.start(random);
    }

    long iterations() {
        return iterations;
    }

    long divergences() {
        return divergences;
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
        chain.expect(draws, draw -> Arrays.stream(blocks).anyMatch(block -> block.keeps(draw)));
    }

    /** Makes one transition, and keeps what is due. */
    void advance() {
        chain.advance(iterations < warmup);
        long draw = ++iterations - warmup;
        if (draw < 1) {
            return;
        }
        divergences += chain.diverged() ? 1 : 0;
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

    void save(FitState state) {
        byte[] bytes = random.save();
        state.put(name("state"), Snapshot.save(this::transfer))
                .put(
                        name("random"),
                        IntStream.range(0, bytes.length).map(i -> bytes[i]).toArray());
        trace.save(state, name("trace"));
        IntStream.range(0, blocks.length).forEach(block -> blocks[block].save(state, name("block" + block)));
    }

    void restore(FitState state) {
        Snapshot.restore(state.doubles(name("state")), this::transfer);
        ByteBuffer bytes = ByteBuffer.allocate(state.ints(name("random")).length);
        Arrays.stream(state.ints(name("random"))).forEach(each -> bytes.put((byte) each));
        random.restore(bytes.array());
        trace.restore(state, name("trace"));
        IntStream.range(0, blocks.length).forEach(block -> blocks[block].restore(state, name("block" + block)));
    }

    private String name(String part) {
        return "chain" + index + "." + part;
    }

    private void transfer(Snapshot snapshot) {
        iterations = (long) snapshot.value((double) iterations);
        divergences = (long) snapshot.value((double) divergences);
        chain.transfer(snapshot);
    }

    @Override
    public void close() {
        chain.close();
    }
}
