package org.curvewise;

/** How the noise of one value depends on that of the others in its curve. */
public enum Noise {
    /** Not at all, so whatever neighbouring values share is part of the curve. */
    INDEPENDENT,
    /**
     * Its correlation fades exponentially with time, at a rate that is learnt. The data alone cannot tell such noise
     * from fine detail of the curve.
     */
    PERSISTENT
}
