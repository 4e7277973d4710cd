package org.curvewise.gp;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.numeric.Quadratic;

/**
 * The {@link VaryingProcess}es of one order on one set of splines, as points θ with a prior and bounds. A point holds
 * the logarithms of the noise variance and of each Matérn part's variance and range, and then the coefficients of the
 * size, the speed and the noise. Ranges are relative to the extent of the times, and values must be standardised.
 *
 * @param extent the greatest distance between two times
 * @param leastRange the shortest range, since finer detail could not be told from noise
 * @param twoParts whether the kernel has its second part
 * @param roughness τ for each of the three profiles, or zero for one that is flat
 */
public record ProcessFamily(
        Splines splines, double order, double extent, double leastRange, boolean twoParts, double[] roughness) {
    static final int NOISE = 0;
    static final int VARIANCE = 1;
    static final int RANGE = 2;
    static final int SECOND_VARIANCE = 3;
    static final int SECOND_RANGE = 4;
    static final int SCALARS = 5;
    static final int PROFILES = 3;
    /** The position of the speed among the profiles. */
    static final int SPEED = 1;

    private static final double LONGEST_RANGE = 10;
    private static final double LEAST_LOG_VARIANCE = -50;
    private static final double LARGEST_COEFFICIENT = 5;
    /** The weight of a profile's first differences beside its second, in its penalty. */
    private static final double SLOPE_WEIGHT = 0.25;
    /** The SD that holds something at zero: the mean of a profile, and every coefficient of a flat one. */
    private static final double HELD = 1e-4;

    /** The stationary processes with one Matérn part. */
    public static ProcessFamily stationary(Splines splines, double order, double extent, double leastRange) {
        return new ProcessFamily(splines, order, extent, Math.min(leastRange, extent / 2), false, new double[PROFILES]);
    }

    ProcessFamily withOrder(double value) {
        return new ProcessFamily(splines, value, extent, leastRange, twoParts, roughness);
    }

    ProcessFamily withTwoParts() {
        return new ProcessFamily(splines, order, extent, leastRange, true, roughness);
    }

    ProcessFamily withRoughness(int profile, double value) {
        double[] changed = roughness.clone();
        changed[profile] = value;
        return new ProcessFamily(splines, order, extent, leastRange, twoParts, changed);
    }

    /** The length of θ. */
    public int size() {
        return first(PROFILES);
    }

    /** Where a profile's coefficients start. */
    int first(int profile) {
        return SCALARS + profile * splines.size();
    }

    boolean anyProfile() {
        return Arrays.stream(roughness).anyMatch(value -> value > 0);
    }

    /** Whether an entry of θ has any effect. */
    boolean uses(int entry) {
        return entry < SCALARS
                ? twoParts || entry < SECOND_VARIANCE
                : roughness[(entry - SCALARS) / splines.size()] > 0;
    }

    VaryingProcess process(double[] point) {
        double first = Math.exp(point[VARIANCE]);
        double second = twoParts ? Math.exp(point[SECOND_VARIANCE]) : 0;
        Kernel kernel = new Kernel(
                order,
                extent * Math.exp(point[RANGE]),
                second / (first + second),
                extent * Math.exp(point[twoParts ? SECOND_RANGE : RANGE]));
        IntFunction<double[]> profile =
                i -> roughness[i] > 0 ? Arrays.copyOfRange(point, first(i), first(i + 1)) : new double[splines.size()];
        return new VaryingProcess(
                kernel,
                first + second,
                Math.exp(point[NOISE]),
                new Profiles(splines, profile.apply(0), profile.apply(1), profile.apply(2)));
    }

    /** The nearest value of an entry that is within its bounds. */
    double bounded(int entry, double value) {
        if (entry == RANGE || entry == SECOND_RANGE) {
            return Math.max(Math.log(leastRange / extent), Math.min(Math.log(LONGEST_RANGE), value));
        }
        return entry < SCALARS
                ? Math.max(LEAST_LOG_VARIANCE, value)
                : Math.max(-LARGEST_COEFFICIENT, Math.min(LARGEST_COEFFICIENT, value));
    }

    /**
     * The Gaussian prior of θ. That of the scalars is weak, and matters only when the data say nothing. A profile's
     * is a random walk with smooth steps, so the stationary process is the centre.
     *
     * <p>Equation 3 of docs/methods/smooth.md.
     */
    Quadratic logPrior() {
        Quadratic prior = new Quadratic(size());
        prior.addNormal(new int[] {VARIANCE}, new double[] {1}, -1, 5);
        prior.addNormal(new int[] {NOISE, VARIANCE}, new double[] {1, -1}, -2, 3);
        prior.addNormal(new int[] {RANGE}, new double[] {1}, -1, 1.5);
        prior.addNormal(
                twoParts ? new int[] {SECOND_VARIANCE, VARIANCE} : new int[] {SECOND_VARIANCE},
                new double[] {1, -1},
                -2,
                3);
        prior.addNormal(new int[] {SECOND_RANGE}, new double[] {1}, -2.5, 1.5);
        int count = splines.size();
        double[] mean = new double[count];
        Arrays.fill(mean, 1.0 / count);
        for (int profile = 0; profile < PROFILES; profile++) {
            int[] all = IntStream.range(first(profile), first(profile + 1)).toArray();
            double sd = Math.max(HELD, roughness[profile]);
            prior.addNormal(all, mean, 0, HELD);
            for (int i = 0; i < count; i++) {
                int[] run = {all[i], all[(i + 1) % count], all[(i + 2) % count]};
                if (splines.periodic() || i + 1 < count) {
                    prior.addNormal(run, new double[] {1, -1, 0}, 0, sd / Math.sqrt(SLOPE_WEIGHT));
                }
                if (splines.periodic() || i + 2 < count) {
                    prior.addNormal(run, new double[] {1, -2, 1}, 0, sd);
                }
            }
        }
        return prior;
    }

    /** The part of the log of the prior's normalising constant that depends on the roughness. */
    double logNormaliser() {
        return -(splines.size() - 1)
                * Arrays.stream(roughness)
                        .map(sd -> Math.log(Math.max(HELD, sd)))
                        .sum();
    }

    void save(FitState state) {
        state.put("process.knots", splines.knots())
                .put("process.family", new double[] {order, extent, leastRange, twoParts ? 1 : 0})
                .put("process.roughness", roughness);
    }

    static ProcessFamily restore(FitState state, Domain domain) {
        double[] saved = state.doubles("process.family");
        return new ProcessFamily(
                new Splines(domain, state.doubles("process.knots")),
                saved[0],
                saved[1],
                saved[2],
                saved[3] > 0,
                state.doubles("process.roughness"));
    }
}
