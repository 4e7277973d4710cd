package org.curvewise.anova;

/** The keys of the random streams that are used outside the chains. Saved fits depend on them. */
final class Streams {
    static final long TUNING = 1;
    static final long SIMULATION = 2;

    /** The first of many. */
    static final long KRIGING = 3;

    private Streams() {}
}
