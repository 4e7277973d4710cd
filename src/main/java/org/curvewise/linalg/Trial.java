package org.curvewise.linalg;

/** Times a fit's own step on a backend. It must leave the fit, and its random streams, as they were. */
public interface Trial {
    /** Sets the step up on a backend, and gives the time that it takes there. */
    double seconds(Backend backend);

    /** The mean time of a step over a quarter of a second, after as long again for compilers and libraries to start. */
    static double time(Runnable step) {
        repeat(step);
        return repeat(step);
    }

    private static double repeat(Runnable step) {
        long began = System.nanoTime();
        for (int rounds = 1; ; rounds++) {
            Workers.checkInterrupt();
            step.run();
            double seconds = (System.nanoTime() - began) / 1e9;
            if (seconds >= 0.25) {
                return seconds / rounds;
            }
        }
    }
}
