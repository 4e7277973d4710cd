package org.curvewise.observation;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/** Tells the user which values were set aside. */
public final class OutlierWarning {
    private static final int MOST_NAMED = 5;

    private OutlierWarning() {}

    /** One value, for the warning. The place is a phrase such as "in the curve 'a' at time 3". */
    public static String describe(double value, String place, double expected) {
        return Wording.number(value) + " " + place + " (about " + Wording.rounded(expected) + " was expected)";
    }

    /** The warning about so many {@linkplain #describe described} values, or none if there are none. */
    public static List<Warning> of(int count, IntFunction<String> described, FillCodes codes) {
        if (count == 0) {
            return List.of();
        }
        String named = IntStream.range(0, Math.min(count, MOST_NAMED))
                .mapToObj(described)
                .collect(Collectors.joining(", "));
        boolean one = count == 1;
        return List.of(Phrase.of((one ? "1 outlier was" : count + " outliers were") + " set aside: " + named
                        + (count > MOST_NAMED ? ", and more" : "") + ". The table of outliers lists "
                        + (one ? "it" : "them"))
                .then(Phrase.of(". ").then(codes.advice()).onlyIf(!codes.isEmpty()))
                .then("; if " + (one ? "it is" : "they are") + " real, fit with ")
                .then(Phrase.KEEP_OUTLIERS)
                .as(WarningCode.OUTLIERS));
    }
}
