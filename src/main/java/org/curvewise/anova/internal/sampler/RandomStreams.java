package org.curvewise.anova.internal.sampler;

/** The keys of the random streams that are used outside the chains. Saved fits depend on them. */
public final class RandomStreams {
    /** The seed of what settles the model, the outliers and the warnings, none of which the user's seed may decide. */
    public static final long NO_SEED = 0;

    public static final long TUNING = 1;
    public static final long SIMULATION = 2;

    public static final long PERMUTATIONS = -1;

    /** The first of many. */
    public static final long KRIGING = 3;

    private RandomStreams() {}
}
