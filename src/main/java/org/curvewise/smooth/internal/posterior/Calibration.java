package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.gp.Domain;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;

/**
 * Corrects the widths of intervals for what the Gaussian model cannot say: that some curves are noisier than others,
 * that noise depends on the level, and that errors are skewed or heavy-tailed. It is learnt from the errors with which
 * each value is predicted from the others. A term is used only if those clearly call for it, and no estimate moves.
 *
 * <p>The variance of an error is multiplied by exp(β₀ + β₁·q + f(ℓ) + f(t)). Here q is the logarithm of how far the
 * rest of the curve is from what the model expects, ℓ is the curve's departure from the prior mean in SDs between
 * curves, and each f is linear between knots.
 *
 * <p>Equation 30 of docs/methods/smooth.md.
 *
 * @param coefficients β₀, β₁, and then the values of each f at its knots
 * @param tails the quantiles of the corrected errors at the ends of an interval, or none if they are normal
 * @param optimism a further factor on every variance, since the process was fitted to the values that judge it
 */
public record Calibration(
        double[] levelKnots,
        double[] timeKnots,
        double[] coefficients,
        double[] tails,
        double optimism,
        Domain domain) {
    /** The model's own intervals. */
    public static final Calibration NONE =
            new Calibration(new double[1], new double[1], new double[4], new double[0], 1, Domain.LINE);

    /** The terms that one error has: the intercept, its curve's, and two knots of each function. */
    private static final int TERMS = 6;

    private static final double[] LEVEL_QUANTILES = {0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99};
    private static final double[] TIME_QUANTILES = Grids.even(0, 1, 12);
    /** A curve's distance is shrunk toward what is expected of it, as if by so many more values. */
    private static final double PRIOR_VALUES = 4;
    /** The empirical quantile of a tail gets half the weight when so many errors are expected beyond it. */
    private static final double TAIL_VALUES = 8;

    private static final int MOST_VALUES = 100_000;

    /** Learns from the fitted curves, for intervals of a given level, after so many parameters were fitted to them. */
    public static Calibration of(List<LeaveOneOut> curves, Domain domain, double level, double freedom) {
        long values = curves.stream().mapToLong(curve -> curve.errors().length).sum();
        // The order of the user's rows must not decide which curves are used.
        List<LeaveOneOut> sorted = curves.stream()
                .filter(curve -> curve.errors().length > 0)
                .sorted(Comparator.comparingDouble(LeaveOneOut::distance))
                .toList();
        List<LeaveOneOut> used = Arrays.stream(Grids.spread(sorted.size(), (int)
                        Math.ceil(sorted.size() * Math.min(1, (double) MOST_VALUES / values))))
                .mapToObj(sorted::get)
                .toList();
        double[] errors = used.stream()
                .flatMapToDouble(
                        curve -> IntStream.range(0, curve.errors().length).mapToDouble(curve::standardised))
                .toArray();
        double[] levelKnots =
                quantiles(used.stream().flatMapToDouble(curve -> Arrays.stream(curve.departures())), LEVEL_QUANTILES);
        double[] timeKnots = quantiles(
                used.stream()
                        .flatMapToDouble(curve -> Arrays.stream(curve.times()).map(domain::fold)),
                TIME_QUANTILES);
        Calibration flat = new Calibration(
                levelKnots, timeKnots, new double[2 + levelKnots.length + timeKnots.length], new double[0], 1, domain);
        int[] positions = new int[TERMS * errors.length];
        double[] weights = new double[positions.length];
        int at = 0;
        for (LeaveOneOut curve : used) {
            for (int j = 0; j < curve.errors().length; j++, at += TERMS) {
                flat.terms(curveTerm(curve, j), curve.departures()[j], curve.times()[j], positions, weights, at);
            }
        }
        VarianceRegression regression =
                new VarianceRegression(errors, positions, weights, new int[] {1, levelKnots.length, timeKnots.length});
        double[] coefficients = regression.select();
        double[] corrected = regression.corrected(coefficients);
        Arrays.sort(corrected);
        double expected = corrected.length * (1 - level) / 2;
        int beyond = (int) Math.max(0, expected - 0.5);
        double share = expected / (expected + TAIL_VALUES);
        double normal = (1 - share) * Summaries.normalQuantile(level);
        double[] tails = {
            share * Math.min(0, corrected[beyond]) - normal,
            share * Math.max(0, corrected[corrected.length - 1 - beyond]) + normal
        };
        return new Calibration(levelKnots, timeKnots, coefficients, tails, 1 + 2 * freedom / values, domain);
    }

    private static double[] quantiles(DoubleStream values, double[] shares) {
        double[] sorted = values.sorted().toArray();
        return Grids.union(Arrays.stream(shares)
                .map(share -> sorted[(int) (share * (sorted.length - 1))])
                .toArray());
    }

    /** q without one of the curve's values, or with all of them for a negative position. */
    private static double curveTerm(LeaveOneOut curve, int leftOut) {
        double own = leftOut < 0 ? 0 : Math.pow(curve.standardised(leftOut), 2);
        return Math.log((PRIOR_VALUES + Math.max(0, curve.distance() - own))
                / (PRIOR_VALUES + curve.errors().length - (leftOut < 0 ? 0 : 1)));
    }

    private void terms(double curve, double departure, double time, int[] positions, double[] weights, int at) {
        positions[at] = 0;
        weights[at] = 1;
        positions[at + 1] = 1;
        weights[at + 1] = curve;
        interpolate(levelKnots, departure, 2, positions, weights, at + 2);
        interpolate(timeKnots, domain.fold(time), 2 + levelKnots.length, positions, weights, at + 4);
    }

    private static void interpolate(
            double[] knots, double value, int first, int[] positions, double[] weights, int at) {
        int left = Grids.floor(knots, value);
        int right = Math.min(knots.length - 1, left + 1);
        positions[at] = first + left;
        positions[at + 1] = first + right;
        weights[at + 1] = left == right ? 0 : Math.max(0, (value - knots[left]) / (knots[right] - knots[left]));
        weights[at] = 1 - weights[at + 1];
    }

    /**
     * The factor on the SD of an error of one curve.
     *
     * @param leftOut the position of the value that the error belongs to, or −1 if it is none of the observed ones
     */
    double widening(LeaveOneOut curve, int leftOut, double departure, double time) {
        double factor = leftOut < 0 ? optimism : 1;
        if (coefficients[0] == 0) {
            return Math.sqrt(factor);
        }
        int[] positions = new int[TERMS];
        double[] weights = new double[TERMS];
        terms(curveTerm(curve, leftOut), departure, time, positions, weights, 0);
        double sum = 0;
        for (int i = 0; i < TERMS; i++) {
            sum += weights[i] * coefficients[positions[i]];
        }
        return Math.sqrt(factor * Math.exp(sum));
    }

    /** The root mean square of that factor over a curve's values, for what concerns the whole curve. */
    double widening(LeaveOneOut curve) {
        return Math.sqrt(IntStream.range(0, curve.errors().length)
                .mapToDouble(j -> Math.pow(widening(curve, -1, curve.departures()[j], curve.times()[j]), 2))
                .average()
                .orElse(optimism));
    }

    /** The ends of the interval of a value with its noise, in corrected SDs from its mean. */
    double[] predictiveEnds(double level) {
        double z = Summaries.normalQuantile(level);
        return tails.length == 0 ? new double[] {-z, z} : tails;
    }

    void save(FitState state, String name) {
        state.put(name + ".levels", levelKnots)
                .put(name + ".times", timeKnots)
                .put(name + ".coefficients", coefficients)
                .put(name + ".tails", tails)
                .put(name + ".optimism", new double[] {optimism});
    }

    static Calibration restore(FitState state, String name, Domain domain) {
        return state.has(name + ".tails")
                ? new Calibration(
                        state.doubles(name + ".levels"),
                        state.doubles(name + ".times"),
                        state.doubles(name + ".coefficients"),
                        state.doubles(name + ".tails"),
                        state.doubles(name + ".optimism")[0],
                        domain)
                : NONE;
    }
}
