package org.curvewise;

/**
 * Where and how work runs. None of it changes a result by more than rounding, and the threads not at all.
 *
 * @param device the number of the GPU to use, from 0, or {@link #ANY_DEVICE}
 * @param threads the most threads to compute on
 */
public record Execution(BackendChoice backend, int device, int threads, Progress progress) {

    /** One fit uses the first GPU, and many fits use all. */
    public static final int ANY_DEVICE = -1;

    /** Checks the numbers. */
    public Execution {
        InputException.require(device >= ANY_DEVICE, "the device number must be 0 or more, not " + device);
        InputException.require(threads >= 1, "threads must be at least 1, not " + threads);
    }

    /** The automatic backend on all processors, with no progress reports. */
    public static Execution defaults() {
        return new Execution(
                BackendChoice.AUTO, ANY_DEVICE, Runtime.getRuntime().availableProcessors(), Progress.NONE);
    }
}
