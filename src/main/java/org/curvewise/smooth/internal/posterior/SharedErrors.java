package org.curvewise.smooth.internal.posterior;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.curvewise.TimeScale;
import org.curvewise.fitting.Wording;

/**
 * Finds a time at which the curves all miss their predictions on one side. The prior mean of long curves has fewer
 * knots than there are times, so a sharp feature that they share can pass for a noisy stretch, which no other check
 * notices.
 */
public final class SharedErrors {
    /** No error counts for more SDs than this, so that one wild value is not taken for a shared error. */
    private static final double LARGEST = 3;
    /** The mean error at a time must be this many of its standard errors, and this many SDs of one error. */
    private static final double STANDARD_ERRORS = 5;

    private static final double LEAST_MEAN = 0.5;

    private SharedErrors() {}

    /** The warning about the time with the clearest shared error, if there is one. */
    public static Optional<String> warning(List<LeaveOneOut> curves, TimeScale scale) {
        Map<Double, DoubleSummaryStatistics> byTime = new TreeMap<>();
        for (LeaveOneOut curve : curves) {
            for (int j = 0; j < curve.errors().length; j++) {
                byTime.computeIfAbsent(curve.times()[j], time -> new DoubleSummaryStatistics())
                        .accept(Math.max(-LARGEST, Math.min(LARGEST, curve.standardised(j))));
            }
        }
        return byTime.entrySet().stream()
                .filter(at -> clarity(at.getValue()) > STANDARD_ERRORS
                        && Math.abs(at.getValue().getAverage()) > LEAST_MEAN)
                .max(Comparator.comparingDouble(at -> clarity(at.getValue())))
                .map(at -> "the curves share detail that the fit does not follow, most clearly at time "
                        + Wording.time(at.getKey(), scale)
                        + ", so intervals there are too narrow; fit a shorter stretch around it apart");
    }

    private static double clarity(DoubleSummaryStatistics errors) {
        return Math.abs(errors.getSum()) / Math.sqrt((double) errors.getCount());
    }
}
