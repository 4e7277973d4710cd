package org.curvewise.io;

import org.curvewise.TimeScale;

/** The calendar of a table's dates. */
public enum Calendar {
    /** The ordinary one. */
    STANDARD,
    /** Every year has 365 days. */
    NOLEAP,
    /** Every month has 30 days. */
    DAYS_360,
    /** Plain numbers, such as 200101 and 20010131, are not dates. Other dates are ordinary ones. */
    NONE;

    /** The calendar in which new times mean what those of a scale do. */
    public static Calendar of(TimeScale scale) {
        return switch (scale) {
            case NUMBER -> NONE;
            case DATE, DATE_TIME -> STANDARD;
            case DATE_NOLEAP, DATE_TIME_NOLEAP -> NOLEAP;
            case DATE_360, DATE_TIME_360 -> DAYS_360;
        };
    }

    /** The scale of this calendar's dates. */
    public TimeScale dates() {
        return switch (this) {
            case STANDARD, NONE -> TimeScale.DATE;
            case NOLEAP -> TimeScale.DATE_NOLEAP;
            case DAYS_360 -> TimeScale.DATE_360;
        };
    }
}
