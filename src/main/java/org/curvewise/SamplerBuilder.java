package org.curvewise;

import java.util.OptionalInt;

/**
 * The further settings of a model that is fitted by sampling.
 *
 * @param <B> the model's own builder
 */
public abstract class SamplerBuilder<B extends SamplerBuilder<B>> extends FitBuilder<B> {
    private int chains = 4;
    private OptionalInt warmup = OptionalInt.empty();
    private OptionalInt draws = OptionalInt.empty();

    /** A builder with the default settings. */
    protected SamplerBuilder() {}

    /** The number of chains. The default is 4. */
    public B chains(int value) {
        chains = value;
        return self();
    }

    /** The iterations that each chain discards. */
    public B warmup(int value) {
        warmup = OptionalInt.of(value);
        return self();
    }

    /** A fixed number of iterations for each chain after warm-up. By default, chains run until they converge. */
    public B draws(int value) {
        draws = OptionalInt.of(value);
        return self();
    }

    /** The settings of the chains so far, checked. */
    protected final Sampling sampling() {
        return new Sampling(settings().seed(), chains, warmup, draws);
    }
}
