package org.curvewise.smooth.internal.sampler;

/** The keys of the random streams that are used outside the chains. Saved fits depend on them. */
public final class RandomStreams {
    public static final long PILOT = 1;
    public static final long REPLAY = 2;
    public static final long UNSEEN = 3;
    public static final long SIMULATION = 4;
    public static final long PROCESSES = 5;
    public static final long CURVE_DRAWS = 6;
    public static final long MEAN_ERROR = 7;
    public static final long DISTANT = 8;

    private RandomStreams() {}
}
