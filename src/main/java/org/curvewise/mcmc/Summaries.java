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

    /**
     * The pointwise intervals, widened about the mean by the smallest common factor, 1 or more, that holds a share
     * {@code level} of whole draws. Where draws are so skewed that an interval does not reach past the mean, that side
     * starts from one standard deviation instead.
     */
    public static Band band(double[][] draws, double level) {
        Estimates pointwise = pointwise(draws, level);
        int points = pointwise.size();
        double[] means = new double[points];
        double[] below = new double[points];
        double[] above = new double[points];
        for (int i = 0; i < points; i++) {
            Estimate point = pointwise.get(i);
            means[i] = point.mean();
            below[i] = point.lower() < point.mean() ? point.mean() - point.lower() : point.sd();
            above[i] = point.upper() > point.mean() ? point.upper() - point.mean() : point.sd();
        }
        double[] factors = new double[draws.length];
        Arrays.setAll(factors, draw -> factorToHold(draws[draw], means, below, above));
        Arrays.sort(factors);
        // The first slack keeps 0.07 x 100 at 7 draws; the second keeps the last draw inside despite rounding.
        int held = (int) Math.ceil(level * draws.length * (1 - 1e-14));
        double factor = factors[held - 1] * (1 + 1e-15);
        double[] lower = new double[points];
        double[] upper = new double[points];
        for (int i = 0; i < points; i++) {
            lower[i] = Math.min(pointwise.get(i).lower(), means[i] - factor * below[i]);
            upper[i] = Math.max(pointwise.get(i).upper(), means[i] + factor * above[i]);
        }
        return new Band(pointwise, lower, upper);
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

    private static double factorToHold(double[] draw, double[] means, double[] below, double[] above) {
        double factor = 1;
        for (int i = 0; i < draw.length; i++) {
            double deviation = draw[i] - means[i];
            // At a constant point these are 0 / 0, which is never larger.
            double needed = Math.max(deviation / above[i], -deviation / below[i]);
            if (needed > factor) {
                factor = needed;
            }
        }
        return factor;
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
