package org.curvewise.benchmarks.scorecard;

import java.util.Locale;

/** What a line of the scorecard measures. */
enum Measure {
    /** The root mean squared error. */
    ERROR,
    /** A 95% interval's width, plus 40 times any miss (Gneiting and Raftery, 2007). */
    SCORE,
    /** The share of 95% intervals or bands that hold the truth. */
    COVERAGE,
    /** A posterior SD over the classical standard error, averaged over the times. */
    SD_RATIO,
    /** The share of fits that find something where there is nothing. */
    FALSE,
    /** The share that find what is there. */
    FOUND,
    /** The share of surfaces that are put in the wrong class. */
    MISCLASSIFIED,
    /** Minus the logarithm of the probability of the right class. */
    LOG_LOSS,
    /** The adjusted Rand index of the clusters. */
    AGREEMENT,
    /** The share of fits that have a warning, although their intervals hold. */
    NEEDLESS_WARNING,
    /** The share that have none, although their intervals fail. */
    SILENT_FAILURE,
    UNCONVERGED,
    /** Those of one fit, on one thread. */
    SECONDS;

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    /** How bad a value is. Intervals are best when they hold as often as they say. */
    double loss(double value) {
        return switch (this) {
            case COVERAGE -> Math.abs(value - 0.95);
            case SD_RATIO -> Math.abs(value - 1);
            case FOUND, AGREEMENT -> -value;
            default -> value;
        };
    }

    /** Whether lines of different cases are compared by their ratios, and not by their differences. */
    boolean hasUnits() {
        return this == ERROR || this == SCORE || this == LOG_LOSS || this == SECONDS;
    }
}
