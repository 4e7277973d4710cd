package org.curvewise;

import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A model with its settings. It is immutable, and can fit many data sets, also at once.
 *
 * @param <D> its data
 * @param <F> its fit
 */
public interface Model<D, F extends Fit> {
    /**
     * Fits one data set.
     *
     * @throws InputException if the data cannot be fitted
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    F fit(D data);

    /**
     * Fits each group of a stream, on all threads and GPUs. Only the groups in flight are held in memory.
     *
     * <p>A group's seed comes from the model's seed and the group's key, so its fit is the same alone, in any order and
     * on any number of threads. A group that fails stops no other.
     *
     * @param sink hears each outcome as it ends, on any thread, perhaps several at once. If it throws, no more groups
     *     start, and this method throws the same
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    void fitEach(Stream<Group<D>> groups, Consumer<Group.Outcome<F>> sink);
}
