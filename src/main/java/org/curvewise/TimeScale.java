package org.curvewise;

/** What a time value means. Dates are counted in days from 1970-01-01, with no time zone. */
public enum TimeScale {
    /** A plain number. */
    NUMBER,
    /** A calendar date: a whole number of days. */
    DATE,
    /** A date with a time of day: days, with a fraction. */
    DATE_TIME
}
