package org.curvewise.observation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.numeric.Grids;
import org.curvewise.text.Counted;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/**
 * The values that stand for "missing" among some data, as −9999 and 1e20 do. A code lies apart from all the other
 * values, and the less it looks like a code, the further it must lie. How many cells hold it does not matter. The
 * rule is in docs/input.md.
 *
 * @param codes in rising order
 */
public record FillCodes(double[] codes) {
    /** No codes. */
    public static final FillCodes NONE = new FillCodes(new double[0]);

    private static final int MOST_AT_EACH_END = 4;

    /** With fewer distinct values beside it, a value that is not a usual code may be one of a few states. */
    private static final int FEWEST_LEFT = 6;

    /** The gap, in ranges of the others, beyond which a value that repeats is a code, and then any value. */
    private static final double REPEATED = 8;

    private static final double ANY = 1e6;

    /** A whole number from this one down, which repeats among values that are never negative, is a code. */
    private static final double FIRST_NEGATIVE_CODE = -9;

    /** The digits of a run of nines, sevens or eights, or of a limit of a type of whole numbers. */
    private static final Pattern DIGITS =
            Pattern.compile("99+(\\.9+)?|9\\.99+|7777+|8888+|3276[678]|6553[45]|214748364[678]|4294967295");

    /** Hardly any measurement is as large as this, but the fill values of most binary formats are. */
    private static final double HUGE = 1e19;

    /** The codes among some values, of which NaN is unobserved. */
    public static FillCodes among(DoubleStream values) {
        double[] sorted = values.filter(Double::isFinite).toArray();
        Arrays.sort(sorted);
        int[] starts = IntStream.rangeClosed(0, sorted.length)
                .filter(i -> i == 0 || i == sorted.length || sorted[i] != sorted[i - 1])
                .toArray();
        int distinct = starts.length - 1;
        for (int dropped = Math.min(2 * MOST_AT_EACH_END, distinct - 1); dropped > 0; dropped--) {
            for (int low = Math.max(0, dropped - MOST_AT_EACH_END); low <= Math.min(dropped, MOST_AT_EACH_END); low++) {
                int high = distinct - (dropped - low);
                Others others = new Others(
                        sorted[starts[low]],
                        sorted[(starts[low] + starts[high]) / 2],
                        sorted[starts[high] - 1],
                        high - low);
                int[] ends = IntStream.concat(IntStream.range(0, low), IntStream.range(high, distinct))
                        .toArray();
                IntPredicate isCode = k -> others.showCode(sorted[starts[k]], starts[k + 1] - starts[k]);
                if (IntStream.of(ends).anyMatch(isCode)
                        && IntStream.of(ends)
                                .allMatch(isCode.or(k -> starts[k + 1] - starts[k] == 1
                                        && others.areFarFrom(sorted[starts[k]], REPEATED)))) {
                    return new FillCodes(IntStream.of(ends)
                            .filter(isCode)
                            .mapToDouble(k -> sorted[starts[k]])
                            .toArray());
                }
            }
        }
        return NONE;
    }

    /** The codes among the values of some curves or surfaces together. */
    public static FillCodes among(int count, IntFunction<double[]> values) {
        return among(IntStream.range(0, count).mapToObj(values).flatMapToDouble(Arrays::stream));
    }

    /** The values that would be left. */
    private record Others(double least, double median, double greatest, int distinct) {
        boolean showCode(double value, int count) {
            double gap = Math.max(least - value, value - greatest);
            double range = greatest - least;
            if (count > 1
                    && least >= 0
                    && value <= FIRST_NEGATIVE_CODE
                    && value == Math.rint(value)
                    && distinct >= FEWEST_LEFT
                    && gap > range / distinct) {
                return true;
            } else if (isUsual(value) && distinct > 1 && Math.max(-least, greatest) < HUGE) {
                // Returns and temperatures come near -99.99, but no cap of a scale lies there, as one may at 99.9.
                return gap > (value < Math.min(0, least) && value > -HUGE ? (median - least) / 2 : range);
            }
            return areFarFrom(value, count > 1 ? REPEATED : ANY);
        }

        /** Sizes that span many powers of ten, as dilutions do, are judged on the scale of their logarithms too. */
        boolean areFarFrom(double value, double ranges) {
            return distinct >= FEWEST_LEFT
                    && value != 0
                    && Math.max(least - value, value - greatest) > ranges * (greatest - least)
                    && (least <= 0 || value < 0 || value / greatest > greatest / median);
        }
    }

    /** Whether a value is one that is often used as a code, also after it has been through single precision. */
    public static boolean isUsual(double value) {
        double size = Math.abs(value);
        return size >= HUGE
                || DIGITS.matcher(Wording.number(size)).matches()
                || DIGITS.matcher(Float.toString((float) size)).matches();
    }

    /** Whether a value is one of the codes. */
    public boolean has(double value) {
        return Arrays.binarySearch(codes, value) >= 0;
    }

    public boolean isEmpty() {
        return codes.length == 0;
    }

    /** These codes and some others. */
    public FillCodes and(FillCodes others) {
        return new FillCodes(Grids.union(codes, others.codes));
    }

    /** Those of these codes that lie outside a range, such as that of the values which a fit has taken for real. */
    public FillCodes outside(double least, double greatest) {
        return new FillCodes(Arrays.stream(codes)
                .filter(code -> code < least || code > greatest)
                .toArray());
    }

    /** Those of these codes that some curves or surfaces hold. */
    public FillCodes foundIn(int count, IntFunction<double[]> values) {
        return new FillCodes(Grids.union(IntStream.range(0, isEmpty() ? 0 : count)
                .mapToObj(values)
                .flatMapToDouble(Arrays::stream)
                .filter(this::has)
                .toArray()));
    }

    private String named() {
        return Arrays.stream(codes).mapToObj(Wording::exact).collect(Collectors.joining(" and "));
    }

    /** The sentence that names the codes, and the setting that declares them. */
    public Phrase advice() {
        return Phrase.of(named() + (codes.length == 1 ? " looks like a code" : " look like codes")
                        + " for a missing value: give " + (codes.length == 1 ? "it" : "each") + " to ")
                .then(Phrase.NA)
                .then(" to say so");
    }

    /** The warning of a fit that has set so many cells aside, if any. The owner is such as "the series 'a'". */
    public Optional<Warning> setAside(long cells, String owner) {
        String values = codes.length == 1 ? "the value " + named() + " lies" : "the values " + named() + " lie";
        return Optional.of(Phrase.of(values + " far from all others in " + owner + ", so "
                                + Counted.of(cells, "cell was", "cells were") + " set aside and imputed. ")
                        .then(advice())
                        .then("; to fit every value, use ")
                        .then(Phrase.KEEP_OUTLIERS)
                        .as(WarningCode.OUTLIERS))
                .filter(warning -> cells > 0);
    }

    /** The codes that a fit sets aside. One that keeps every value sets none aside, and is warned. */
    public FillCodes unlessKept(boolean keep, FitInProgress inProgress) {
        if (keep && !isEmpty()) {
            inProgress.warnAtOnce(Phrase.KEEP_OUTLIERS
                    .then(" has kept values that can swamp the fit, although ")
                    .then(advice())
                    .as(WarningCode.KEPT_OUTLIERS));
        }
        return keep ? NONE : this;
    }

    /** Adds the codes to a fit's state, if there are any. */
    public void save(FitState state) {
        if (!isEmpty()) {
            state.put("codes", codes);
        }
    }

    /** The codes of a saved fit. */
    public static FillCodes restore(FitState state) {
        return state.has("codes") ? new FillCodes(state.doubles("codes")) : NONE;
    }
}
