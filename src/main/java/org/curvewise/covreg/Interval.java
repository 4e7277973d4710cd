package org.curvewise.covreg;

/** A kind of credible interval. */
public enum Interval {
    /** As much probability lies below it as above. */
    EQUAL_TAILED,
    /** Highest posterior density: the shortest that holds the level. */
    HPD
}
