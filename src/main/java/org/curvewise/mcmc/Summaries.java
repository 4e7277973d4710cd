package org.curvewise.mcmc;

import java.util.Arrays;
import org.apache.commons.math3.special.Erf;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.InputException;

/** Estimates from draws. Intervals are equal-tailed, between R's type 7 quantiles. One draw has an sd of 0. */
public final class Summaries {
    private Summaries() {}

    /** The estimate of a scalar. */
    public static Estimate estimate(double[] draws, double level) {
        checkLevel(level);
        checkDraws(draws.length);
        double sum = 0;
        double squares = 0;
        for (double draw : draws) {
            double shifted = draw - draws[0];
            sum += shifted;
            squares += shifted * shifted;
        }
        double[] sorted = draws.clone();
        Arrays.sort(sorted);
        double lower = Quantile.of((1 - level) / 2, draws.length).in(sorted);
        double upper = Quantile.of((1 + level) / 2, draws.length).in(sorted);
        return fromSums(draws.length, draws[0], sum, squares, lower, upper);
    }

    /** The estimate at each point, from draws indexed by draw and then by point. */
    public static Estimates pointwise(double[][] draws, double level) {
        checkDraws(draws.length);
        StreamingSummary summary = new StreamingSummary(draws[0].length, draws.length, level);
        for (double[] draw : draws) {
            summary.add(draw);
        }
        return summary.result();
    }

    /** The same means and SDs, with intervals of {@code z} SDs on each side, which spares the search for quantiles. */
    static Estimates pointwiseNormal(double[][] draws, double z) {
        double[] firsts = draws[0];
        double[] sums = new double[firsts.length];
        double[] squares = new double[firsts.length];
        for (double[] draw : draws) {
            for (int i = 0; i < firsts.length; i++) {
                double shifted = draw[i] - firsts[i];
                sums[i] += shifted;
                squares[i] += shifted * shifted;
            }
        }
        return Estimates.of(firsts.length, i -> {
            Estimate plain = fromSums(draws.length, firsts[i], sums[i], squares[i], 0, 0);
            return normal(plain.mean(), plain.sd(), z);
        });
    }

    /** The pointwise intervals, widened until they hold a share {@code level} of whole draws. See {@link Envelope}. */
    public static Band band(double[][] draws, double level) {
        return Envelope.ofQuantiles(draws, level).band();
    }

    /** The estimate of a normal variable, with an interval of {@code z} standard deviations on each side. */
    public static Estimate normal(double mean, double sd, double z) {
        return new Estimate(mean, sd, mean - z * sd, mean + z * sd);
    }

    /** The z that gives {@link #normal} an interval of this level: 1.96 for 0.95. */
    public static double normalQuantile(double level) {
        checkLevel(level);
        return Math.sqrt(2) * Erf.erfInv(level);
    }

    /** From the sum and the sum of squares of the draws less {@code first}, so that an offset cancels exactly. */
    static Estimate fromSums(int draws, double first, double sum, double squares, double lower, double upper) {
        if (!Double.isFinite(sum)) {
            throw new IllegalStateException("cannot summarise draws that are not finite");
        }
        double variance = Math.max(0, squares - sum * (sum / draws)) / Math.max(1, draws - 1);
        return new Estimate(first + sum / draws, Math.sqrt(variance), lower, upper);
    }

    static void checkLevel(double level) {
        if (!(level > 0 && level < 1)) {
            throw new InputException("level must be between 0 and 1, not " + level);
        }
    }

    static void checkDraws(int draws) {
        InputException.require(draws > 0, "a summary needs at least one draw");
    }

    /** The estimate of a scalar, with the shortest interval that holds a share {@code level} of the draws (HPD). */
    public static Estimate shortest(double[] draws, double level) {
        Estimate plain = estimate(draws, level);
        double[] sorted = draws.clone();
        Arrays.sort(sorted);
        int gap = (int) Math.min(sorted.length - 1, Math.round(level * sorted.length));
        int best = 0;
        for (int i = 1; i + gap < sorted.length; i++) {
            best = sorted[i + gap] - sorted[i] < sorted[best + gap] - sorted[best] ? i : best;
        }
        return new Estimate(plain.mean(), plain.sd(), sorted[best], sorted[best + gap]);
    }
}
