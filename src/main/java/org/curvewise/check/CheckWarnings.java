package org.curvewise.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.curvewise.Checks;
import org.curvewise.Family;
import org.curvewise.TimeScale;
import org.curvewise.Transform;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.observation.Link;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/**
 * Says which of a fit's {@link Checks} fail, which results that puts in doubt, and what to try. Only the intervals that
 * are reported are judged, and only for holding too few values: those that are too wide mislead nobody.
 *
 * @param level the share of values that intervals should hold
 * @param results what the fit reports with intervals, such as "the effects"
 * @param stationary the setting that keeps the model the same along the curve, or no words if none does
 * @param link what ties the fit's scale to the data's
 * @param least the least of the values, before any transform
 */
public record CheckWarnings(double level, String results, Phrase stationary, Link link, double least, TimeScale times) {
    /** A share fails if it is too many standard errors off for chance, and off by enough to matter. */
    private static final double STANDARD_ERRORS = 3.5;
    /** What matters is that intervals miss this many times as often as they should. */
    private static final double MISSES = 1.8;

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
    public List<Warning> of(Checks checks) {
        List<Warning> warnings = new ArrayList<>();
        if (fails(checks.overall())) {
            warnings.add(Phrase.of(doubt(checks.overall(), "")
                            + " Look in the report's residuals for outliers, and for curves of different"
                            + " kinds that should be"
                            + " fitted apart")
                    .as(WarningCode.COVERAGE));
        }
        worst(checks.byTime())
                .ifPresent(range -> warnings.add(Phrase.of(doubt(
                                        range,
                                        " from time " + Wording.time(range.from(), times) + " to "
                                                + Wording.time(range.to(), times))
                                + " The curves may jump there, or be shifted in time; try aligning them,"
                                + " or fitting that stretch"
                                + " apart")
                        .then(Phrase.of(", or leave out ").then(stationary).onlyIf(!stationary.equals(Phrase.NONE)))
                        .as(WarningCode.COVERAGE_BY_TIME)));
        worst(checks.byLevel())
                .ifPresent(range -> warnings.add(Phrase.of(doubt(
                                        range,
                                        " at levels from " + Wording.rounded(range.from()) + " to "
                                                + Wording.rounded(range.to()))
                                + " ")
                        .then(remedy(range.equals(
                                checks.byLevel().get(checks.byLevel().size() - 1))))
                        .as(WarningCode.COVERAGE_BY_LEVEL)));
        return warnings;
    }

    /** A logarithm or a root helps only where errors are largest at the highest levels, and no value is negative. */
    private Phrase remedy(boolean atHighest) {
        if (link.family() != Family.GAUSSIAN) {
            return Phrase.of("The values may vary more there than their family allows");
        } else if (link.transform() != Transform.NONE) {
            return Phrase.of("Try another ").then(Phrase.setting("transform")).then(", or none");
        } else if (atHighest && Transform.SQRT.accepts(least)) {
            return Phrase.of("Try ")
                    .then(Phrase.of(Transform.SQRT))
                    .then(Phrase.of(" or ").then(Phrase.of(Transform.LOG)).onlyIf(Transform.LOG.accepts(least)));
        }
        return Phrase.of("If the curves at those levels are of a kind of their own, fit them apart");
    }

    private Optional<Checks.Coverage> worst(List<Checks.Coverage> ranges) {
        return ranges.stream()
                .filter(range -> ranges.size() > 1 && fails(range))
                .min(Comparator.comparingDouble(Checks.Coverage::coverage));
    }

    /** The arcsine of its root makes a share nearly normal, even with few misses. */
    private boolean fails(Checks.Coverage range) {
        double shortfall = Math.asin(Math.sqrt(level)) - Math.asin(Math.sqrt(range.coverage()));
        return 2 * Math.sqrt((double) range.values()) * shortfall > STANDARD_ERRORS
                && 1 - range.coverage() > MISSES * (1 - level);
    }

    private String doubt(Checks.Coverage range, String where) {
        return "the intervals of " + results + " may be too narrow" + where + ": " + Wording.percent(level)
                + " intervals hold only " + Wording.percent(range.coverage()) + " of the values"
                + (where.isEmpty() ? "" : " there") + " that are left out in turn.";
    }
}
