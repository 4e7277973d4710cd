package org.curvewise.io.internal.layout;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.curvewise.InputException;
import org.curvewise.io.Clock;
import org.jspecify.annotations.Nullable;

/** Deals with times of day that step back within a curve, as they do at midnight. */
final class Midnights {
    private static final double DAY = 24;
    private static final String ADVICE = "; give ReadOptions.withClock(OVERNIGHT) if the clock passes midnight, or"
            + " ReadOptions.withClock(HOURS) if the times are only out of order";

    private Midnights() {}

    /**
     * Adds a day at each step back if the user has said so. Otherwise a step that looks like midnight is refused,
     * and any other is pointed out.
     *
     * @param curveOf the number, from 0, of the curve that each time belongs to
     * @param place the line and text of a time
     */
    static void settle(
            double[] hours,
            int curves,
            IntUnaryOperator curveOf,
            @Nullable Clock given,
            IntFunction<String> place,
            List<String> notes) {
        if (given == Clock.OVERNIGHT) {
            addDays(hours, curves, curveOf);
            notes.add("counted the hours from the midnight before the first time");
        } else if (given == null) {
            check(hours, curves, curveOf, place, notes);
        }
    }

    private static void addDays(double[] hours, int curves, IntUnaryOperator curveOf) {
        double[] last = new double[curves];
        // A curve that starts over half a day before the first one starts on the next day.
        Arrays.fill(last, hours[0] - DAY / 2);
        for (int i = 0; i < hours.length; i++) {
            int curve = curveOf.applyAsInt(i);
            hours[i] += DAY * Math.max(0, Math.ceil((last[curve] - hours[i]) / DAY - 1e-12));
            last[curve] = hours[i];
        }
    }

    private static void check(
            double[] hours, int curves, IntUnaryOperator curveOf, IntFunction<String> place, List<String> notes) {
        double[] last = new double[curves];
        Arrays.fill(last, Double.NaN);
        int forward = 0;
        int back = 0;
        int firstBack = -1;
        int firstMidnight = -1;
        for (int i = 0; i < hours.length; i++) {
            int curve = curveOf.applyAsInt(i);
            double step = hours[i] - last[curve];
            last[curve] = hours[i];
            forward += step > 0 ? 1 : 0;
            if (step < 0) {
                firstBack = back++ == 0 ? i : firstBack;
                firstMidnight = firstMidnight < 0 && step <= -DAY / 2 ? i : firstMidnight;
            }
        }
        String cause = " is earlier than the time before it";
        if (firstMidnight >= 0 && back <= Math.max(forward, 1)) {
            throw new InputException(place.apply(firstMidnight) + cause + ADVICE);
        } else if (back > 0) {
            notes.add("warning: " + place.apply(firstBack) + cause + ", and was read as it stands" + ADVICE);
        }
    }
}
