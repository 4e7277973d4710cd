package org.curvewise.observation;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Family;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.WarningCode;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/**
 * Curves as a fit takes them in: checked against a {@link ValueModel}, and with its limits laid on.
 *
 * @param codes the values that stand for a missing one
 */
public record TakenValues(Curves curves, FillCodes codes) {
    /** Whole numbers call for a family of counts if this share of them are zeros. */
    private static final double MANY_ZEROS = 0.05;

    /** Takes some curves, and warns of what their values plainly show. */
    public static TakenValues of(Curves given, ValueModel model, boolean keepOutliers, FitInProgress inProgress) {
        FillCodes codes = codes(given, model).unlessKept(keepOutliers, inProgress);
        model.requirePossible(given, codes);
        Curves curves = model.limited(given, codes);
        if (!model.hasLatentValues(curves)) {
            ZeroRuns.warning(ZeroRuns.ofCurves(curves.size(), curves::values), curves.ids(), "curve")
                    .ifPresent(inProgress::warnAtOnce);
            suggestFamily(curves, codes, model.transform(), inProgress);
        } else {
            requireVariation(curves, codes);
        }
        if (curves.censored() > 0) {
            inProgress.count("censored", curves.censored());
        }
        return new TakenValues(curves, codes);
    }

    /** The codes among the values that were measured. A limit repeats as a code does, and is none. */
    public static FillCodes codes(Curves data, ValueModel model) {
        FillCodes found =
                FillCodes.among(data.size(), curve -> measured(data, curve).toArray());
        return new FillCodes(Arrays.stream(found.codes())
                .filter(code -> code != model.lowerLimit() && code != model.upperLimit())
                .filter(code -> model.family() == Family.GAUSSIAN || FillCodes.isUsual(code))
                .toArray());
    }

    private static DoubleStream measured(Curves data, int curve) {
        double[] values = data.values(curve);
        return IntStream.range(0, values.length)
                .filter(j -> data.censoring(curve, j) == Censoring.NONE && !Double.isNaN(values[j]))
                .mapToDouble(j -> values[j]);
    }

    private static DoubleStream measured(Curves data, FillCodes codes) {
        return IntStream.range(0, data.size())
                .boxed()
                .flatMapToDouble(curve -> measured(data, curve))
                .filter(value -> !codes.has(value));
    }

    private static void requireVariation(Curves curves, FillCodes codes) {
        double[] distinct = measured(curves, codes).distinct().limit(2).toArray();
        InputException.require(
                distinct.length == 2 || curves.observations() == 0,
                distinct.length == 0
                        ? "every value is beyond a limit, so there is nothing to fit"
                        : "there is no variation: every value" + (curves.censored() > 0 ? " within the limits" : "")
                                + " is " + Wording.number(distinct[0]));
    }

    private static void suggestFamily(Curves curves, FillCodes codes, Transform transform, FitInProgress inProgress) {
        double zeros = measured(curves, codes)
                .map(value -> value == 0 ? 1 : 0)
                .average()
                .orElse(0);
        if (zeros > 0 && measured(curves, codes).allMatch(Family.BINARY::accepts)) {
            inProgress.warnAtOnce(
                    Phrase.of("every value is 0 or 1, but this fit is Gaussian, so its curves may leave that "
                                    + "range and its intervals are unreliable; for probabilities, use ")
                            .then(Phrase.of(Family.BINARY))
                            .as(WarningCode.FAMILY));
        } else if (zeros >= MANY_ZEROS
                && transform == Transform.NONE
                && measured(curves, codes).allMatch(Family.COUNT::accepts)) {
            inProgress.warnAtOnce(Phrase.of("every value is a whole number and " + Wording.percent(zeros)
                            + " are zeros, but this fit is Gaussian, so its curves and intervals may go "
                            + "below zero; if they are counts, use ")
                    .then(Phrase.of(Family.COUNT))
                    .as(WarningCode.FAMILY));
        }
    }
}
