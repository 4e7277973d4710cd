package org.curvewise;

/**
 * The settings that every model has. They are checked when the model is built.
 *
 * @param <B> the model's own builder
 */
public abstract class FitBuilder<B extends FitBuilder<B>> {
    private long seed = 1;
    private double level = 0.95;
    private Preset preset = Preset.DEFAULT;
    private BackendChoice backend = BackendChoice.AUTO;
    private int device = Execution.ANY_DEVICE;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Progress progress = Progress.NONE;
    private Checkpoints checkpoints = Checkpoints.NONE;

    /** A builder with the default settings. */
    protected FitBuilder() {}

    /** The seed of all random numbers. The default is 1. */
    public B seed(long value) {
        seed = value;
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

    /** The number of the GPU to use. By default one fit uses the first, and {@link Model#fitEach} uses all. */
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

    /** The backend, device, threads and listener at once. */
    public B execution(Execution value) {
        backend = value.backend();
        device = value.device();
        threads = value.threads();
        progress = value.progress();
        return self();
    }

    /** Where one fit saves its progress, and goes on from. {@link Model#fitEach} does not use it. */
    public B checkpoints(Checkpoints value) {
        checkpoints = value;
        return self();
    }

    /** This builder. */
    protected abstract B self();

    /** The settings so far, checked. */
    protected final Settings settings() {
        return new Settings(seed, level, preset, new Execution(backend, device, threads, progress), checkpoints);
    }

    /** The shared settings of a model that has been built. */
    public record Settings(long seed, double level, Preset preset, Execution execution, Checkpoints checkpoints) {
        /** Checks the level. */
        public Settings {
            InputException.require(level > 0 && level < 1, "the level must be between 0 and 1, not " + level);
        }
    }
}
