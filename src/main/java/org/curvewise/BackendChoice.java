package org.curvewise;

/** Where the linear algebra runs. */
public enum BackendChoice {
    /** The GPU if it works and is measured faster at the fit's sizes, otherwise the CPU. */
    AUTO,
    /** Pure Java, vectorised when the JVM has the {@code jdk.incubator.vector} module. */
    CPU,
    /** An NVIDIA GPU. A fit fails with an {@link InputException} if none is usable. */
    CUDA
}
