package org.curvewise;

/** A family of priors and model choices. */
public enum Preset {
    /** Curvewise's own choices, which do not depend on the units of the data. */
    DEFAULT,
    /** The model and priors as published. */
    PAPER
}
