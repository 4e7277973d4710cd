package org.curvewise.covreg.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.data.Series;
import org.curvewise.mcmc.Summaries;
import org.curvewise.observation.GrossOutliers;
import org.curvewise.text.Phrase;

/** Warnings of series that the model serves badly, though its chains may converge. */
public final class DataWarnings {
    /** A gap is long if it takes up this share of the times, and so many of them. */
    private static final double LONG_GAP = 0.25;

    private static final int FEWEST_IN_GAP = 10;

    private DataWarnings() {}

    /** Of the first series that has a value far from all its others. */
    public static Optional<Warning> grossOutlier(Series data) {
        return IntStream.range(0, data.ids().size())
                .mapToObj(j -> GrossOutliers.warning(
                        "the series '" + data.ids().get(j) + "'",
                        () -> IntStream.range(0, data.rows()).mapToDouble(row -> data.value(row, j))))
                .flatMap(Optional::stream)
                .findFirst();
    }

    /**
     * Whether the prior's wall exp(−bσ⁻²) holds up a series' noise. The SD of the exponent over the draws is about the
     * number of posterior SDs by which the wall has moved it.
     */
    public static boolean isAtWall(CovregPrior prior, ParameterLayout layout, double[][] draws, int place) {
        double[] exponents = Arrays.stream(draws)
                .mapToDouble(draw -> prior.noiseRate() / draw[layout.noiseStart() + place])
                .toArray();
        return prior.halfCauchy() && Summaries.estimate(exponents, 0.5).sd() > 1;
    }

    /** Of some of the user's series, whose noise is too slight for the priors. */
    public static Optional<Warning> slightNoise(Series data, IntPredicate isSlight) {
        return named(data, isSlight)
                .map(names -> Phrase.of("the noise of " + names
                                + " is too slight for the model, next to the whole spread, so small variances may be"
                                + " too large and correlations wrong. Take out any strong trend first, try ")
                        .then(Phrase.switchedOn("log"))
                        .then(", or leave out series that repeat others")
                        .as(WarningCode.SLIGHT_NOISE));
    }

    /** Of series that are unobserved over a long stretch of the one predictor. */
    public static Optional<Warning> longGaps(Series data) {
        double least = Math.max(FEWEST_IN_GAP, LONG_GAP * data.points().length);
        return named(data, series -> longestGap(data, series) >= least)
                .map(names -> new Warning(
                        WarningCode.EXTRAPOLATION,
                        "there is no value of " + names
                                + " over a stretch of at least a quarter of the times. Means and imputed values there"
                                + " are extrapolated, and their intervals can be far too narrow"));
    }

    /** The most consecutive distinct times at which a series has no value. */
    private static int longestGap(Series data, int series) {
        int longest = 0;
        int run = 0;
        boolean seen = false;
        for (int row = 0; row < data.rows(); row++) {
            seen |= !Double.isNaN(data.value(row, series));
            if (row + 1 == data.rows() || data.point(row + 1)[0] > data.point(row)[0]) {
                run = seen ? 0 : run + 1;
                longest = Math.max(longest, run);
                seen = false;
            }
        }
        return longest;
    }

    private static Optional<String> named(Series data, IntPredicate chosen) {
        List<String> ids = IntStream.range(0, data.ids().size())
                .filter(chosen)
                .mapToObj(data.ids()::get)
                .toList();
        return ids.stream()
                .findFirst()
                .map(id -> "the series '" + id + "'" + (ids.size() > 1 ? " (and " + (ids.size() - 1) + " more)" : ""));
    }
}
