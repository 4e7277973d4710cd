package org.curvewise.mcmc;

import java.util.List;
import org.curvewise.random.Randoms;

/** A posterior distribution, as the chain runner sees it. */
public interface Sampler {
    /** The names of the quantities that convergence is judged on: the columns of {@code draws.csv}. */
    List<String> monitored();

    /** The parts of the state of which evenly thinned draws are kept. */
    List<Block> blocks();

    /** The warm-up of each chain, unless the user gives one. */
    int defaultWarmup();

    /** The draws per chain at which the stopping rule gives up. */
    int maxDraws();

    /** Starts a chain at a dispersed point. The chain takes all its random numbers from {@code random}. */
    Chain start(Randoms random);

    /**
     * A part of the state.
     *
     * @param size its number of values
     * @param capacity the most draws of it to keep, over all chains
     */
    record Block(int size, int capacity) {
        private static final int KEPT_VALUES = 8_000_000;
        /** The least capacity that {@link #within} gives. */
        public static final int FEWEST = 128;

        /** A block of which {@code most} draws are kept, or fewer if they would take much memory. */
        public static Block within(int size, int most) {
            return new Block(size, Math.max(FEWEST, Math.min(most, KEPT_VALUES / size)));
        }
    }
}
