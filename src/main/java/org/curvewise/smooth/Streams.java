package org.curvewise.smooth;

/** The keys of the random streams that are used outside the chains. Saved fits depend on them. */
final class Streams {
    static final long TUNING = 1;
    static final long REPLAY = 2;
    static final long UNSEEN = 3;
    static final long SIMULATION = 4;

    private Streams() {}
}
