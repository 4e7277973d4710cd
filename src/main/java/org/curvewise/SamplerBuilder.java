package org.curvewise;

import java.util.OptionalInt;

/**
 * The settings that every sampled model has. They are checked when the model is built.
 *
 * @param <B> the model's own builder
 */
public abstract class SamplerBuilder<B extends SamplerBuilder<B>> {
    private long seed = 1;
    private int chains = 4;
    private OptionalInt warmup = OptionalInt.empty();
    private OptionalInt draws = OptionalInt.empty();
    private double level = 0.95;
    private Preset preset = Preset.DEFAULT;
    private BackendChoice backend = BackendChoice.AUTO;
    private int device;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Progress progress = Progress.NONE;

    /** A builder with the default settings. */
    protected SamplerBuilder() {}

    /** The seed of all random numbers. The default is 1. */
    public B seed(long value) {
        seed = value;
        return self();
    }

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

    /** The probability that intervals and bands hold. The default is 0.95. */
    public B level(double value) {
        level = value;
        return self();
    }

    /** The family of priors. */
    public B preset(Preset value) {
        preset = value;
        return self();
    }

    /** Where the linear algebra runs. The default is {@link BackendChoice#AUTO}. */
    public B backend(BackendChoice value) {
        backend = value;
        return self();
    }

    /** The number of the GPU to use. The default is 0. */
    public B device(int value) {
        device = value;
        return self();
    }

    /** The most threads to compute on. The default is every processor. Results do not depend on it. */
    public B threads(int value) {
        threads = value;
        return self();
    }

    /** A listener for progress. */
    public B progress(Progress value) {
        progress = value;
        return self();
    }

    /** This builder. */
    protected abstract B self();

    /** The settings so far, checked. */
    protected final Settings settings() {
        return new Settings(
                new Sampling(seed, chains, warmup, draws),
                new Execution(backend, device, threads, progress),
                level,
                preset);
    }

    /** The shared settings of a model that has been built. */
    public record Settings(Sampling sampling, Execution execution, double level, Preset preset) {
        /** Checks the level. */
        public Settings {
            InputException.require(level > 0 && level < 1, "the level must be between 0 and 1, not " + level);
        }
    }
}
