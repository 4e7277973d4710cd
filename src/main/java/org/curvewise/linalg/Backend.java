package org.curvewise.linalg;

/** A place to compute: the CPU, or one GPU. It is safe to share between threads. */
public interface Backend extends AutoCloseable {
    /** {@code cpu-vector}, {@code cpu-scalar} or {@code cuda}. */
    String name();

    /** The hardware in use and why, in a few words. */
    String description();

    /** The doubles that its batches can take without slowing it down. On a CPU, only the heap limits them. */
    default long capacity() {
        return Long.MAX_VALUE;
    }

    /** How many workspaces can be counted on to work at once, each as fast as it would alone. */
    default int concurrency() {
        return 1;
    }

    /** Opens a workspace. Each chain has its own. */
    Workspace open();

    @Override
    void close();
}
