package org.curvewise.fitting;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.curvewise.Checks;
import org.curvewise.TimeScale;
import org.curvewise.Transform;

/**
 * Says in plain words which of a fit's {@link Checks} fail, and what to try.
 *
 * @param level the share of values that intervals should hold
 * @param calibrated whether the reported intervals were calibrated
 * @param stationary the setting that keeps the model the same along the curve, or nothing if none does
 * @param transform the transform that the fit has
 */
public record CheckWarnings(double level, boolean calibrated, String stationary, Transform transform, TimeScale times) {
    /** A share fails if it is too many standard errors off for chance, and off by enough to matter. */
    private static final double STANDARD_ERRORS = 3.5;

    /** What matters is that intervals miss this many times as often as they should: in all, or in one range. */
    private static final double MISSES_OVERALL = 1.4;

    private static final double MISSES_IN_RANGE = 1.8;

    /** Notes the checks in a fit's summary. */
    public static void measure(Checks checks, FitInProgress inProgress) {
        inProgress
                .measure("loo_coverage", checks.overall().coverage())
                .measure("loo_model_coverage", checks.overall().modelCoverage())
                .measure("loo_rmse", checks.overall().error());
        for (int i = 0; i < checks.byTime().size(); i++) {
            inProgress.measure(
                    "loo_coverage_time_" + (i + 1), checks.byTime().get(i).coverage());
        }
        for (int i = 0; i < checks.byLevel().size(); i++) {
            inProgress.measure(
                    "loo_coverage_level_" + (i + 1), checks.byLevel().get(i).coverage());
        }
    }

    /** A warning for each check that fails. */
    public List<String> of(Checks checks) {
        List<String> warnings = new ArrayList<>();
        Checks.Coverage all = checks.overall();
        double misses = (1 - all.modelCoverage()) / (1 - level);
        if (isUnlikely(all, all.modelCoverage()) && (misses > MISSES_OVERALL || misses < 1 / MISSES_OVERALL)) {
            warnings.add("the model has Gaussian errors, and the data do not: " + holds(all)
                    + ". Look at the residuals in the report for wild values, or for"
                    + " curves of different kinds that should be fitted apart"
                    + (transform == Transform.NONE ? ", and try transform() if the values are skewed" : ""));
        }
        warnings.addAll(ofRanges(checks));
        return warnings;
    }

    /** The warnings about ranges of time and of level, in which intervals hold too few values. */
    public List<String> ofRanges(Checks checks) {
        List<String> warnings = new ArrayList<>();
        worst(checks.byTime())
                .ifPresent(range -> warnings.add(
                        "the model does not follow the data from time " + Wording.time(range.from(), times) + " to "
                                + Wording.time(range.to(), times) + ": there " + holds(range)
                                + ". The curves may jump there, or be shifted in time;"
                                + " try aligning them, or fitting that stretch apart"
                                + (stationary.isEmpty() ? "" : ", or leave out " + stationary)));
        worst(checks.byLevel())
                .ifPresent(range -> warnings.add("the noise depends on the level of the curves, which"
                        + " the model does not allow for: at levels from "
                        + Wording.rounded(range.from()) + " to " + Wording.rounded(range.to()) + ", "
                        + holds(range) + ". Try "
                        + (transform == Transform.NONE
                                ? "transform(SQRT) if no value is negative," + " or transform(LOG) if all are positive"
                                : "another transform(), or none")));
        return warnings;
    }

    private Optional<Checks.Coverage> worst(List<Checks.Coverage> ranges) {
        return ranges.stream()
                .filter(range -> ranges.size() > 1
                        && isUnlikely(range, least(range))
                        && 1 - least(range) > MISSES_IN_RANGE * (1 - level))
                .min(Comparator.comparingDouble(CheckWarnings::least));
    }

    private static double least(Checks.Coverage range) {
        return Math.min(range.coverage(), range.modelCoverage());
    }

    /** The arcsine of its root makes a share nearly normal, even with few misses. */
    private boolean isUnlikely(Checks.Coverage range, double share) {
        return 2
                        * Math.sqrt((double) range.values())
                        * Math.abs(Math.asin(Math.sqrt(share)) - Math.asin(Math.sqrt(level)))
                > STANDARD_ERRORS;
    }

    private String holds(Checks.Coverage range) {
        return "its " + Wording.percent(level) + " intervals hold " + Wording.percent(range.modelCoverage())
                + " of values left out in turn"
                + (calibrated
                        ? " (the reported intervals are adjusted for this, and hold "
                                + Wording.percent(range.coverage()) + ")"
                        : "");
    }
}
