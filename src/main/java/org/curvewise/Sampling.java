package org.curvewise;

import java.util.OptionalInt;

/**
 * How long to sample.
 *
 * @param warmup the iterations that each chain discards; empty for the model's default
 * @param draws the iterations that each chain then runs; empty to go on until the chains converge
 */
public record Sampling(long seed, int chains, OptionalInt warmup, OptionalInt draws) {
    private static final int MAX_CHAINS = 256;

    /** Checks the numbers. */
    public Sampling {
        InputException.require(
                chains >= 1 && chains <= MAX_CHAINS, "chains must be from 1 to " + MAX_CHAINS + ", not " + chains);
        InputException.require(warmup.orElse(0) >= 0, "warmup must be 0 or more, not " + warmup.orElse(0));
        InputException.require(draws.orElse(2) >= 2, "draws must be at least 2, not " + draws.orElse(2));
    }
}
