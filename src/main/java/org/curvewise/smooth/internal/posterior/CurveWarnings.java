package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.TimeScale;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.curves.Window;
import org.curvewise.data.Curves;
import org.curvewise.numeric.LogDensities;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.text.Counted;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/** Names the curves that the model does not follow, even after their intervals have been calibrated. */
public final class CurveWarnings {
    /** Standardised errors below this are those of data without noise, and matter to nobody. */
    public static final double NEGLIGIBLE = 1e-5;

    private static final int MOST_NAMED = 5;
    /** A value that is this many calibrated SDs from its prediction, and was kept, belongs to something sharp. */
    private static final double SHARP = 8;
    /** A curve is strange if its squared distance is this many times what is expected, and this many SDs more. */
    private static final double STRANGE_RATIO = 4;

    private static final double STRANGE_SDS = 10;
    /** The quantile of the curves' distances for each value that is taken as usual, among at least so many. */
    private static final double USUAL = 0.8;

    private static final int FEWEST_TO_COMPARE = 6;

    /** Curves are sparse if most have values at fewer times than this. */
    private static final int FEWEST_FOR_SHAPES = 10;

    /** A curve may lack this share of the span of its features, as when sampling times slip, without a warning. */
    private static final double EXTRAPOLATED = 0.05;

    private CurveWarnings() {}

    static List<Warning> of(Curves data, List<LeaveOneOut> curves, Calibration calibration) {
        List<String> strange = new ArrayList<>();
        List<String> sharp = new ArrayList<>();
        double[] ratios = curves.stream()
                .filter(curve -> curve.errors().length > 0)
                .mapToDouble(curve -> curve.distance() / curve.errors().length)
                .sorted()
                .toArray();
        double usual = ratios.length < FEWEST_TO_COMPARE ? 1 : ratios[(int) (USUAL * (ratios.length - 1))];
        for (int i = 0; i < curves.size(); i++) {
            LeaveOneOut curve = curves.get(i);
            int count = curve.errors().length;
            String name = "'" + data.ids().get(i) + "'";
            double[] sizes = new double[count];
            Arrays.setAll(
                    sizes,
                    j -> Math.abs(curve.standardised(j))
                            / calibration.widening(curve, j, curve.departures()[j], curve.times()[j]));
            // Calibration widens a curve that is somewhat unlike the rest. One that is far from all of them spoils the
            // fit.
            double distance =
                    curve.distance() / Math.min(Math.pow(calibration.widening(curve), 2), STRANGE_RATIO * usual);
            if (Arrays.stream(curve.errors()).allMatch(error -> Math.abs(error) < 10 * NEGLIGIBLE)) {
                continue;
            }
            if (sizes[LogDensities.largest(sizes)] > SHARP) {
                sharp.add(name + " at time "
                        + Wording.time(curve.times()[LogDensities.largest(sizes)], data.timeScale()));
            } else if (distance > Math.max(STRANGE_RATIO * count, count + STRANGE_SDS * Math.sqrt(2.0 * count + 4))) {
                strange.add(name);
            }
        }
        List<Warning> warnings = new ArrayList<>();
        if (!sharp.isEmpty()) {
            warnings.add(new Warning(
                    WarningCode.MISSED_FEATURE,
                    "some values depart from their curves more sharply than the model can follow, so a"
                            + " real peak or jump there is smoothed away, and its interval is too narrow: "
                            + list(sharp)));
        }
        if (!strange.isEmpty()) {
            warnings.add(new Warning(
                    WarningCode.UNUSUAL_CURVES,
                    "some curves are unlike those that were fitted with them, so their intervals may be"
                            + " too narrow; check their units, or fit them apart: " + list(strange)));
        }
        return warnings;
    }

    /** The warning about new values at rising times that the basis does not reach, if there are any. */
    static List<Warning> ofUnreached(double[] times, TimeScale scale) {
        if (times.length == 0) {
            return List.of();
        }
        String first = Wording.time(times[0], scale);
        String last = Wording.time(times[times.length - 1], scale);
        return List.of(new Warning(
                WarningCode.EXTRAPOLATION,
                "new curves have values too far from the fitted times for the fit to follow them, "
                        + (times.length == 1 ? "at time " + first : "at some times from " + first + " to " + last)
                        + ". Estimates there may miss those values, and estimates nearby may be distorted; fit"
                        + " the new curves together with the old ones, or leave those values out"));
    }

    /**
     * The warning about derivatives and features, if the fitted curves are sparse. Fine detail in which such curves
     * differ passes for noise and leaves no trace in the errors of prediction, so only the design can tell of it.
     */
    static List<Warning> ofSparseShapes(ObservedCurves fitted) {
        long[] counts = fitted.curves().stream()
                .mapToLong(curve -> Arrays.stream(curve.points()).distinct().count())
                .filter(count -> count > 0)
                .toArray();
        long sparse =
                Arrays.stream(counts).filter(count -> count < FEWEST_FOR_SHAPES).count();
        if (2 * sparse <= counts.length) {
            return List.of();
        }
        return List.of(new Warning(
                WarningCode.SPARSE_CURVES,
                "most of the fitted curves have values at fewer than " + FEWEST_FOR_SHAPES
                        + " times, so fine detail in which they differ may have been taken for noise. A curve's"
                        + " derivatives and features then describe its broad course, and their intervals can be"
                        + " far too narrow; if the curves are of known kinds, fit each kind apart"));
    }

    /** The warning about curves whose values leave out the start or the end of the span of their features. */
    static List<Warning> ofExtrapolatedFeatures(Curves data, double[] shares, Window span) {
        List<String> names = IntStream.range(0, shares.length)
                .filter(curve -> shares[curve] > EXTRAPOLATED)
                .boxed()
                .sorted(Comparator.comparingDouble(curve -> -shares[curve]))
                .map(curve -> "'" + data.ids().get(curve) + "' (" + Wording.percent(shares[curve]) + ")")
                .toList();
        return names.isEmpty()
                ? List.of()
                : List.of(Phrase.of("features describe the times " + span.describe(data.timeScale()) + ", so those of "
                                + Counted.of(names.size(), "curve") + " rest partly on extrapolation: " + list(names)
                                + ". Give a ")
                        .then(Phrase.setting("window"))
                        .then(" that the curves cover")
                        .as(WarningCode.EXTRAPOLATION));
    }

    private static String list(List<String> names) {
        return String.join(", ", names.subList(0, Math.min(MOST_NAMED, names.size())))
                + (names.size() > MOST_NAMED ? ", and " + (names.size() - MOST_NAMED) + " more" : "");
    }
}
