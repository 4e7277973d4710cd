package org.curvewise.gp.varying;

import static org.curvewise.gp.Hyperparameter.NUGGET;
import static org.curvewise.gp.Hyperparameter.RANGE;
import static org.curvewise.gp.Hyperparameter.VARIANCE;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Hyperparameter;
import org.curvewise.gp.Prior;
import org.curvewise.linalg.Correlation;
import org.curvewise.numeric.Quadratic;

/**
 * The {@link VaryingProcess}es of one structure on one set of splines, as points θ with a prior and bounds. A point
 * holds that of the stationary covariance, and then the coefficients of the size, the speed and the noise. Values must
 * be standardised.
 *
 * @param structure any of the stationary covariances, which has a nugget, and whose coordinates are logarithms
 * @param extent the greatest distance between two times
 * @param leastRange the shortest range, since finer detail could not be told from noise
 * @param roughness τ for each of the three profiles, or zero for one that is flat
 * @param noiseRange that of persistent noise, or zero
 */
public record ProcessFamily(
        Splines splines,
        Covariance structure,
        double extent,
        double leastRange,
        double[] roughness,
        double noiseRange) {
    static final int PROFILES = 3;
    /** The position of the speed among the profiles. */
    static final int SPEED = 1;

    /** That of the noise. */
    static final int NOISE = 2;

    private static final double LONGEST_RANGE = 10;
    private static final double LEAST_LOG_VARIANCE = -50;
    private static final double LARGEST_COEFFICIENT = 5;
    /** The weight of a profile's first differences beside its second, in its penalty. */
    private static final double SLOPE_WEIGHT = 0.25;
    /** The prior of the noise's variance, and of a second component's, beside the first component's. */
    private static final Prior SHARE = Prior.LogNormal.ofRatio(-2, 3);
    /** The SD of the log variances, where the values show no scale: a factor of two. */
    private static final double SCALE_SD = Math.log(2);
    /** The SD that holds something at zero: the mean of a profile, and every coefficient of a flat one. */
    private static final double HELD = 1e-4;

    /**
     * The stationary processes with one component. The priors are weak, and matter only when the data say nothing.
     * Equation 3 of docs/methods/smooth.md.
     */
    public static ProcessFamily stationary(Splines splines, Correlation shape, double extent, double leastRange) {
        Covariance structure = new Covariance(
                List.of(new Component(
                        shape,
                        new Hyperparameter(VARIANCE, new Prior.LogNormal(1, -1, 5), 0),
                        new Hyperparameter(RANGE, new Prior.LogNormal(extent, -1, 1.5), 0))),
                new Hyperparameter(NUGGET, SHARE, 0));
        return new ProcessFamily(splines, structure, extent, Math.min(leastRange, extent / 2), new double[PROFILES], 0);
    }

    /**
     * The same processes for values that show no scale, as binary ones do. Where a sharp line parts their zeros from
     * their ones, the likelihood rises without end as the noise vanishes, so the priors must hold it.
     */
    public ProcessFamily withoutScale() {
        Component first = structure.first();
        return with(new Covariance(
                List.of(new Component(
                        first.shape(),
                        new Hyperparameter(VARIANCE, new Prior.LogNormal(1, -1, SCALE_SD), 0),
                        first.range())),
                new Hyperparameter(NUGGET, Prior.LogNormal.ofRatio(0, SCALE_SD), 0)));
    }

    /** A second, finer component, with its priors. */
    Component secondComponent() {
        return new Component(
                structure.first().shape(),
                new Hyperparameter(VARIANCE, SHARE, 0),
                new Hyperparameter(RANGE, new Prior.LogNormal(extent, -2.5, 1.5), 0));
    }

    ProcessFamily with(Covariance other) {
        return new ProcessFamily(splines, other, extent, leastRange, roughness, noiseRange);
    }

    ProcessFamily withRoughness(int profile, double value) {
        double[] changed = roughness.clone();
        changed[profile] = value;
        return new ProcessFamily(splines, structure, extent, leastRange, changed, noiseRange);
    }

    /** The same processes, whose noise persists with the given range. */
    public ProcessFamily withNoiseRange(double range) {
        return new ProcessFamily(splines, structure, extent, leastRange, roughness, range);
    }

    /** The length of θ. */
    public int size() {
        return first(PROFILES);
    }

    /** The number of entries that belong to the stationary covariance. The last of them is the noise's. */
    int scalars() {
        return structure.size();
    }

    /** Where a profile's coefficients start. */
    int first(int profile) {
        return scalars() + profile * splines.size();
    }

    /** The point, within the bounds, of a covariance of this structure and the profiles' coefficients. */
    double[] point(Covariance stationary, double[] coefficients) {
        double[] point = DoubleStream.concat(Arrays.stream(stationary.point()), Arrays.stream(coefficients))
                .toArray();
        Arrays.setAll(point, i -> bounded(i, point[i]));
        return point;
    }

    /** The coefficients of all three profiles at a point. */
    double[] coefficients(double[] point) {
        return Arrays.copyOfRange(point, scalars(), point.length);
    }

    boolean anyProfile() {
        return Arrays.stream(roughness).anyMatch(value -> value > 0);
    }

    /** Whether an entry of θ has any effect. */
    boolean uses(int entry) {
        return entry < scalars() || roughness[(entry - scalars()) / splines.size()] > 0;
    }

    VaryingProcess process(double[] point) {
        IntFunction<double[]> profile =
                i -> roughness[i] > 0 ? Arrays.copyOfRange(point, first(i), first(i + 1)) : new double[splines.size()];
        return new VaryingProcess(
                structure.at(point),
                new Profiles(splines, profile.apply(0), profile.apply(1), profile.apply(2)),
                noiseRange);
    }

    /** The nearest value of an entry that is within its bounds. */
    double bounded(int entry, double value) {
        if (entry >= scalars()) {
            return Math.max(-LARGEST_COEFFICIENT, Math.min(LARGEST_COEFFICIENT, value));
        }
        return structure.hyperparameters().get(entry).name().equals(RANGE)
                ? Math.max(Math.log(leastRange / extent), Math.min(Math.log(LONGEST_RANGE), value))
                : Math.max(LEAST_LOG_VARIANCE, value);
    }

    /** The log prior of θ, as a quadratic in the step from a point. */
    Quadratic logPrior(double[] point) {
        Quadratic prior = logPriorOfProfiles().about(point);
        structure.at(point).addLogPrior(prior, 0);
        return prior;
    }

    /**
     * A profile is a random walk with smooth steps, so the stationary process is the centre. Equation 3 of
     * docs/methods/smooth.md.
     */
    private Quadratic logPriorOfProfiles() {
        Quadratic prior = new Quadratic(size());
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
}
