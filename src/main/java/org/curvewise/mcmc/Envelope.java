package org.curvewise.mcmc;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.math3.distribution.TDistribution;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Estimates;

/**
 * The pointwise intervals of a function, and for each draw of it the factor by which they must be widened about the
 * mean to hold that whole draw. A simultaneous band is the intervals widened by a quantile of those factors.
 */
public final class Envelope {
    private final Estimates pointwise;

    /** The distances from the mean that are widened. */
    private final double[] below;

    private final double[] above;
    private final double[] factors;

    /** The rank, from 1, of the factor that gives the band. */
    private final int rank;

    /** 1 if the band is to hold a further draw, and 0 if it is to hold these. */
    private final int further;

    private Envelope(Estimates pointwise, int draws, int further, double level) {
        this.further = further;
        this.pointwise = pointwise;
        below = new double[pointwise.size()];
        above = new double[pointwise.size()];
        for (int i = 0; i < below.length; i++) {
            Estimate point = pointwise.get(i);
            below[i] = point.lower() < point.mean() ? point.mean() - point.lower() : point.sd();
            above[i] = point.upper() > point.mean() ? point.upper() - point.mean() : point.sd();
        }
        factors = new double[draws];
        // The slack keeps 0.07 x 100 at 7 draws.
        rank = (int) Math.min(draws, Math.ceil(level * (draws + further) * (1 - 1e-14)));
    }

    /**
     * Starts from the quantiles of the draws, and holds a share {@code level} of those same draws. Where they are so
     * skewed that an interval does not reach past the mean, that side starts from one standard deviation instead.
     */
    public static Envelope ofQuantiles(double[][] draws, double level) {
        Envelope envelope = new Envelope(Summaries.pointwise(draws, level), draws.length, 0, level);
        double[] means = envelope.pointwise.means();
        Arrays.setAll(envelope.factors, draw -> envelope.factorToHold(draws[draw], means));
        return envelope;
    }

    /**
     * For three or more draws of a nearly Gaussian function. A band that is fitted to a hundred draws holds them far
     * more often than it holds the next one. So this starts from Student's intervals for a further draw, and measures
     * each draw by the mean and the standard deviation of the others.
     */
    public static Envelope ofFewDraws(double[][] draws, double level) {
        Summaries.checkLevel(level);
        int count = draws.length;
        double reach = Math.sqrt(1 + 1.0 / count)
                * new TDistribution(null, count - 1).inverseCumulativeProbability((1 + level) / 2);
        Envelope envelope = new Envelope(Summaries.pointwiseNormal(draws, reach), count, 1, level);
        double[] means = envelope.pointwise.means();
        double weight = count / (count - 1.0);
        for (int draw = 0; draw < count; draw++) {
            double sds = reach * envelope.factorToHold(draws[draw], means);
            double othersVariance = Math.max(Double.MIN_NORMAL, count - 1 - weight * sds * sds) / (count - 2);
            envelope.factors[draw] = weight * sds / Math.sqrt(othersVariance) / reach;
        }
        return envelope;
    }

    private double factorToHold(double[] draw, double[] means) {
        double factor = 0;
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

    /** The number of draws. */
    public int draws() {
        return factors.length;
    }

    /** The band, which is never narrower than the intervals. */
    public Band band() {
        return bandAbove(Double.NEGATIVE_INFINITY);
    }

    /** The band of a function that cannot be less than some value. Cutting it there loses no draw. */
    public Band bandAbove(double least) {
        return bandWithin(least, Double.POSITIVE_INFINITY);
    }

    /** The same, for one that cannot be more than another either. */
    public Band bandWithin(double least, double most) {
        double[] sorted = factors.clone();
        Arrays.sort(sorted);
        // The slack keeps the last draw inside despite rounding.
        double factor = Math.max(1, sorted[rank - 1]) * (1 + 1e-15);
        double[] lower = new double[below.length];
        double[] upper = new double[below.length];
        for (int i = 0; i < below.length; i++) {
            Estimate point = pointwise.get(i);
            lower[i] = Math.max(least, Math.min(point.lower(), point.mean() - factor * below[i]));
            upper[i] = Math.min(most, Math.max(point.upper(), point.mean() + factor * above[i]));
        }
        return new Band(
                Estimates.of(below.length, i -> {
                    Estimate point = pointwise.get(i);
                    return new Estimate(
                            point.mean(), point.sd(), Math.max(least, point.lower()), Math.min(most, point.upper()));
                }),
                lower,
                upper);
    }

    /**
     * The least α at which the band of level 1 − α leaves out zero somewhere, for one band that holds several functions
     * of the same draws at once. It is the share of draws that lie as far out as zero does (Meyer, Coull, Versace,
     * Cinciripini and Morris, 2015). It is never less than the share of one draw.
     */
    public static double leastAlpha(List<Envelope> functions) {
        double[] joint = jointFactors(functions);
        return functions.stream()
                .mapToDouble(function -> function.leastAlpha(joint, point -> true))
                .min()
                .orElseThrow();
    }

    /** For each draw, the factor that holds it in all of some functions of the same draws. */
    public static double[] jointFactors(List<Envelope> functions) {
        double[] joint = new double[functions.get(0).factors.length];
        functions.forEach(function -> Arrays.setAll(joint, draw -> Math.max(joint[draw], function.factors[draw])));
        return joint;
    }

    /** The least α at which this function leaves out zero at one of some points, in a band with the given factors. */
    public double leastAlpha(double[] joint, IntPredicate points) {
        double[] means = pointwise.means();
        double[] zeros = new double[means.length];
        Arrays.setAll(zeros, point -> points.test(point) ? 0 : means[point]);
        double toZero = factorToHold(zeros, means);
        int asFar = further;
        for (double factor : joint) {
            asFar += factor >= toZero ? 1 : 0;
        }
        return Math.max(1.0, asFar) / (joint.length + further);
    }
}
