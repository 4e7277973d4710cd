package org.curvewise.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalTime;
import org.curvewise.TimeScale;

/** Numbers and times as a sentence for the user gives them. */
public final class Wording {
    private static final int SECONDS_PER_DAY = 86_400;

    private Wording() {}

    /** A number of the user's, as they would have typed it. */
    public static String number(double value) {
        return digits(value, 10);
    }

    /** A number as short as it can be written, and still be read back exactly. */
    public static String exact(double value) {
        int digits = 1;
        while (Double.parseDouble(digits(value, digits)) != value) {
            digits++;
        }
        return digits(value, digits);
    }

    /** An estimate, to three significant digits. */
    public static String rounded(double value) {
        return digits(value, 3);
    }

    private static String digits(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal number =
                BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        return Math.abs(value) < 1e15 && Math.abs(value) > 1e-7
                ? number.toPlainString()
                : number.toString().replace("E+", "e");
    }

    /** A share as a percentage, with one decimal at most. */
    public static String percent(double share) {
        return number(Math.round(1000 * share) / 10.0) + "%";
    }

    /** Where a value of a curve is. */
    public static String place(String id, double time, TimeScale times) {
        return "in the curve '" + id + "' at time " + time(time, times);
    }

    /** A time, or the nearest date. */
    public static String time(double time, TimeScale times) {
        if (times == TimeScale.NUMBER) {
            return number(time);
        } else if (times.isWholeDays()) {
            return Days.text(Math.round(time), times);
        }
        long seconds = Math.round(time * SECONDS_PER_DAY);
        return Days.text(Math.floorDiv(seconds, SECONDS_PER_DAY), times) + "T"
                + LocalTime.ofSecondOfDay(Math.floorMod(seconds, SECONDS_PER_DAY));
    }
}
