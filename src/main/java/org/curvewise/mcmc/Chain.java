package org.curvewise.mcmc;

import java.util.function.Function;
import java.util.function.LongPredicate;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;

/**
 * One Markov chain. A sampler supplies the transition; the runner owns warm-up, thinning, progress and stopping.
 *
 * <p>The runner may call a chain from different threads, but from one at a time.
 */
public interface Chain extends AutoCloseable {
    /** Starts a chain in a new workspace, which it then owns. If the start fails, the workspace is closed. */
    static Chain in(Backend backend, Function<Workspace, Chain> start) {
        Workspace workspace = backend.open();
        try {
            return start.apply(workspace);
        } catch (RuntimeException | Error e) {
            workspace.close();
            throw e;
        }
    }

    /**
     * Hears how many draws it will have made when it is next judged, and which of them, counted from 1, will be
     * {@linkplain #record recorded}. A later call never adds to those.
     */
    default void expect(int draws, LongPredicate isRecorded) {}

    /** Makes one transition. Proposals may adapt only while {@code warmingUp}. */
    void advance(boolean warmingUp);

    /** Whether a Hamiltonian trajectory of the last transition diverged. */
    default boolean diverged() {
        return false;
    }

    /** Writes the current value of each monitored quantity. It draws no random numbers. */
    void monitor(double[] values);

    /** Writes the current value of one of the sampler's {@linkplain Sampler#blocks blocks}, likewise. */
    void record(int block, double[] values);

    /** Saves or restores all that later transitions depend on, apart from the random stream. */
    void transfer(Snapshot snapshot);

    @Override
    void close();
}
