package org.curvewise.io.internal.cells;

import java.util.EnumSet;
import java.util.Set;
import org.curvewise.TimeScale;
import org.curvewise.io.Calendar;
import org.curvewise.io.DateOrder;
import org.jspecify.annotations.Nullable;

/** What one cell shows of the way in which its column spells times. A column's notation depends on nothing else. */
enum DateEvidence {
    NUMBER,
    /** A number of six digits, as 200101 is, or of eight, as 20010131 is. */
    SIX_DIGITS,
    EIGHT_DIGITS,
    /** It has the form of a date. */
    DATE,
    /** It is a date in the ordinary calendar, or in one of 360 days. */
    ORDINARY,
    IN_360_DAYS,
    FEBRUARY_29,
    FEBRUARY_30,
    DAY_FIRST,
    MONTH_FIRST,
    TIME_OF_DAY,
    ZONED;

    static Set<DateEvidence> of(String cell) {
        Set<DateEvidence> shown = EnumSet.noneOf(DateEvidence.class);
        boolean number = NumberText.isNumber(cell);
        NUMBER.addIf(number, shown);
        SIX_DIGITS.addIf(number && cell.length() == 6, shown);
        EIGHT_DIGITS.addIf(number && cell.length() == 8, shown);
        DateText date = number && shown.size() == 1 ? null : DateText.of(cell);
        if (date != null) {
            DateOrder order = date.provenOrder();
            DateOrder tried = date.second() > 12 ? DateOrder.MDY : DateOrder.DMY;
            shown.add(DATE);
            ORDINARY.addIf(!Double.isNaN(date.days(tried, TimeScale.DATE)), shown);
            IN_360_DAYS.addIf(!Double.isNaN(date.days(tried, TimeScale.DATE_360)), shown);
            FEBRUARY_29.addIf(date.is(29, 2), shown);
            FEBRUARY_30.addIf(date.is(30, 2), shown);
            DAY_FIRST.addIf(order == DateOrder.DMY, shown);
            MONTH_FIRST.addIf(order == DateOrder.MDY, shown);
            TIME_OF_DAY.addIf(date.nanos() % DateText.NANOS_PER_DAY != 0, shown);
            ZONED.addIf(date.zoned(), shown);
        }
        return shown;
    }

    private void addIf(boolean holds, Set<DateEvidence> shown) {
        if (holds) {
            shown.add(this);
        }
    }

    /** The calendar of a column, unless it is given: one of 360 days if February runs to its 30th, and no month on. */
    static Calendar calendar(Set<Set<DateEvidence>> cells, @Nullable Calendar given) {
        if (given != null) {
            return given;
        }
        return any(cells, FEBRUARY_29)
                        && any(cells, FEBRUARY_30)
                        && cells.stream().allMatch(cell -> cell.contains(IN_360_DAYS) || !cell.contains(DATE))
                ? Calendar.DAYS_360
                : Calendar.STANDARD;
    }

    static boolean any(Set<Set<DateEvidence>> cells, DateEvidence wanted) {
        return cells.stream().anyMatch(cell -> cell.contains(wanted));
    }
}
