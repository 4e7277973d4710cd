package org.curvewise.anova;

/** How an {@link Anova} computes. The page docs/large-maps.md compares the two ways. */
public enum AnovaPath {
    /** Vecchia's approximation for a single map or a grid of over 1,000 points, and otherwise dense matrices. */
    AUTO,

    /** Exact, with dense matrices, at a cost that grows with the cube of the points. */
    DENSE,

    /** Vecchia's approximation, which conditions each point on its neighbours, at a cost that is linear in them. */
    VECCHIA
}
