package org.curvewise;

import java.util.Arrays;
import java.util.Locale;

/** The kinds of {@link Warning}. A later release may add to them, and renames none. */
public enum WarningCode {
    /** The chains, EM or a search stopped before they had converged. */
    NOT_CONVERGED,
    /** Some Hamiltonian trajectories diverged after warm-up. */
    DIVERGENCES,
    /** Some matrices were singular to rounding, or some equations could not be solved closely. */
    ROUNDING,
    /** Some values were set aside as outliers or as codes for missing values. */
    OUTLIERS,
    /** Values that look like codes or gross errors are in the fit. */
    KEPT_OUTLIERS,
    /** A curve or series starts or ends with a run of exact zeros. */
    ZERO_RUN,
    /** Many values seem to have been given twice. */
    DUPLICATES,
    /** Intervals hold too few of the values that are left out in turn. */
    COVERAGE,
    /** They do so in one stretch of time. */
    COVERAGE_BY_TIME,
    /** They do so at some levels of the curves. */
    COVERAGE_BY_LEVEL,
    /** The errors grow with the level, and a transform would fit clearly better. */
    TRANSFORM,
    /** The values are plainly counts, or yes and no, but the fit takes them to be Gaussian. */
    FAMILY,
    /** After a transform or under a family, typical curves lie clearly away from the averages of the values. */
    TYPICAL_VALUES,
    /** The data hold a peak, a step or a pattern that the fit does not follow. */
    MISSED_FEATURE,
    /** Some curves are unlike those that were fitted with them. */
    UNUSUAL_CURVES,
    /** Curves that were given a period do not repeat. */
    NOT_PERIODIC,
    /** Some results lie far from any data that the fit could use. */
    EXTRAPOLATION,
    /** Curves have too few values for their derivatives and features. */
    SPARSE_CURVES,
    /** A basis, a search or a table reached the limit of its size. */
    AT_LIMIT,
    /** Effects are estimated at some of the points, and interpolated at the others. */
    INTERPOLATED,
    /** The two coordinates of a map seem to have different units. */
    UNLIKE_AXES,
    /** An interaction has no data in some cells. */
    EMPTY_CELLS,
    /** A factor that seems to name subjects is taken as fixed. */
    FIXED_SUBJECTS,
    /** The formula lacks a term that the data call for. */
    MISSING_TERM,
    /** The levels of a factor differ in their spread. */
    UNEQUAL_SPREADS,
    /** Residuals are related from one time to the next, or have a cycle. */
    CORRELATED_RESIDUALS,
    /** The data do not show that the covariance changes. */
    NO_CHANGE,
    /** The dictionary has too few columns for what the series share. */
    SMALL_DICTIONARY,
    /** The noise of a series is too slight for the priors. */
    SLIGHT_NOISE,
    /** A class has too few surfaces to calibrate its probabilities. */
    SMALL_CLASS,
    /** Some groups could not be fitted. */
    FAILED_GROUPS,
    /** Some groups have warnings of their own. */
    WARNED_GROUPS,
    /** The warning was saved by a release that had no codes, or by a later one that has more. */
    UNKNOWN;

    /** The code as {@code summary.json} gives it, such as {@code not_converged}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The code with a label, or {@link #UNKNOWN}. */
    public static WarningCode labelled(String label) {
        return Arrays.stream(values())
                .filter(code -> code.label().equals(label))
                .findFirst()
                .orElse(UNKNOWN);
    }
}
