package org.curvewise.data;

/** Whether a value was measured, or is only known to lie beyond the number that stands for it. */
public enum Censoring {
    /** The value is that number. */
    NONE,
    /** It is that number or less, as under a detection limit. */
    BELOW,
    /** It is that number or more, as when an instrument is saturated. */
    ABOVE
}
