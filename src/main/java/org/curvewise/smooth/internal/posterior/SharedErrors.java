package org.curvewise.smooth.internal.posterior;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.curvewise.TimeScale;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/** Finds where the curves all miss their predictions on one side, which other checks take for noise. */
public final class SharedErrors {
    /** No error counts for more SDs than this, so that one outlier is not taken for a shared error. */
    private static final double LARGEST = 3;
    /** The mean error in a group must be this many of its standard errors, and this many SDs of one error. */
    private static final double STANDARD_ERRORS = 5;

    private static final double LEAST_MEAN = 0.5;

    private SharedErrors() {}

    /** The warning about a time, since the prior mean of long curves has too few knots for a narrow peak. */
    public static Optional<Warning> atOneTime(List<LeaveOneOut> curves, TimeScale scale) {
        return clearest(curves, time -> time)
                .map(time -> new Warning(
                        WarningCode.MISSED_FEATURE,
                        "the curves share detail that the fit does not follow, most clearly at time "
                                + Wording.time(time, scale)
                                + ", so intervals there are too narrow; fit a shorter stretch around it apart"));
    }

    /** The warning about one of the periods that follow a first time, since curves with a trend do not repeat. */
    public static Optional<Warning> inOnePeriod(
            List<LeaveOneOut> curves, double first, double period, TimeScale scale) {
        return clearest(curves, time -> first + period * Math.floor((time - first) / period))
                .map(start -> Phrase.of(
                                "the curves do not repeat: the period that starts at time " + Wording.time(start, scale)
                                        + " differs from the others, and the fit takes that for noise; leave out ")
                        .then(Phrase.setting("period"))
                        .then(", or make each period a curve of its own")
                        .as(WarningCode.NOT_PERIODIC));
    }

    /** The group of times with the clearest shared error, if any has one. */
    private static Optional<Double> clearest(List<LeaveOneOut> curves, DoubleUnaryOperator groupOfTime) {
        Map<Double, DoubleSummaryStatistics> groups = new TreeMap<>();
        for (LeaveOneOut curve : curves) {
            for (int j = 0; j < curve.errors().length; j++) {
                groups.computeIfAbsent(
                                groupOfTime.applyAsDouble(curve.times()[j]), key -> new DoubleSummaryStatistics())
                        .accept(Math.max(-LARGEST, Math.min(LARGEST, curve.standardised(j))));
            }
        }
        return groups.entrySet().stream()
                .filter(group -> clarity(group.getValue()) > STANDARD_ERRORS
                        && Math.abs(group.getValue().getAverage()) > LEAST_MEAN)
                .max(Comparator.comparingDouble(group -> clarity(group.getValue())))
                .map(Map.Entry::getKey);
    }

    private static double clarity(DoubleSummaryStatistics errors) {
        return Math.abs(errors.getSum()) / Math.sqrt((double) errors.getCount());
    }
}
