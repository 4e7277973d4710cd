package org.curvewise;

import java.util.Optional;

/**
 * Where a fit saves its progress, and finds it again. A fit that goes on from a checkpoint ends with the same results
 * as one that was never stopped. It must have the same data and settings, and the same release.
 */
public interface Checkpoints {
    /** Saves nothing, and finds nothing. */
    Checkpoints NONE = new Checkpoints() {
        @Override
        public Optional<FitState> load() {
            return Optional.empty();
        }

        @Override
        public boolean isDue() {
            return false;
        }

        @Override
        public void save(FitState state) {}
    };

    /** The state that was last saved, if any. */
    Optional<FitState> load();

    /** Whether to save now. It is asked often, on any thread. */
    boolean isDue();

    /** Saves a state in place of the one before. Its arrays may change after this returns. */
    void save(FitState state);
}
