package org.curvewise;

/**
 * What a time value means. Dates are counted in days from 1970-01-01 of their calendar, with no time zone. Beside the
 * ordinary calendar there are two of climate models, whose years are all alike.
 */
public enum TimeScale {
    /** A plain number. */
    NUMBER(0, false),
    /** A calendar date: a whole number of days. */
    DATE(0, true),
    /** A date with a time of day: days, with a fraction. */
    DATE_TIME(0, false),
    /** A date in years of 365 days. */
    DATE_NOLEAP(365, true),
    /** Such a date with a time of day. */
    DATE_TIME_NOLEAP(365, false),
    /** A date in years of twelve months of 30 days. */
    DATE_360(360, true),
    /** Such a date with a time of day. */
    DATE_TIME_360(360, false);

    private final int yearLength;
    private final boolean wholeDays;

    TimeScale(int yearLength, boolean wholeDays) {
        this.yearLength = yearLength;
        this.wholeDays = wholeDays;
    }

    /** The days of every year in a climate model's calendar, and 0 for numbers and for ordinary dates. */
    public int yearLength() {
        return yearLength;
    }

    /** Whether the times are dates with no time of day. */
    public boolean isWholeDays() {
        return wholeDays;
    }

    /** The scale of the same calendar that has times of day. Numbers stay numbers. */
    public TimeScale withTimeOfDay() {
        return switch (this) {
            case DATE -> DATE_TIME;
            case DATE_NOLEAP -> DATE_TIME_NOLEAP;
            case DATE_360 -> DATE_TIME_360;
            default -> this;
        };
    }
}
