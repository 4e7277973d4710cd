package org.curvewise.io;

/** How to read a time such as 12:30. Whichever way it is read, it becomes a number of hours. */
public enum Clock {
    /** Hours and minutes, just as they are written, whatever the order of the rows. */
    HOURS,
    /** Minutes and seconds, just as they are written, whatever the order of the rows. */
    MINUTES,
    /** A time of day. Each curve's times are in the order that they were taken, so a step back passes midnight. */
    OVERNIGHT,
    /** No time is a clock's, so a header such as X12.30 is the number 12.3. */
    NONE
}
