package org.curvewise.linalg;

/** A place to compute: the CPU, or one GPU. It is safe to share between threads. */
public interface Backend extends AutoCloseable {
    /** {@code cpu-vector}, {@code cpu-scalar} or {@code cuda}. */
    String name();

    /** The hardware in use and why, in a few words. */
    String description();

    /** Opens a workspace. Each chain has its own. */
    Workspace open();

    @Override
    void close();
}
