package org.curvewise.anova.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.numeric.LogDensities;
import org.curvewise.random.Randoms;

/**
 * The prior of the covariance parameters θ of a term or of the error, in standardised units. They are sampled as
 * unbounded coordinates. A point holds those of a variance σ² and a range ρ for each of one or two Matérn components,
 * and then that of the nugget τ² if there is one.
 *
 * <p>With a finite bound, a parameter is uniform below it. Otherwise each SD is half-t with 3 degrees of freedom, in
 * units of the data's SD, the range is log-normal about a third of the domain's extent, and the nugget has the density
 * 1/(1 + τ²)².
 *
 * @param extent D, the diameter of the pooled points
 * @param varianceMax the bound on each variance and on the nugget, or infinity
 * @param rangeMax the bound on each range, or infinity
 */
public record Hyperprior(double extent, double varianceMax, double rangeMax, boolean nugget) {
    private static final double LEAST_VARIANCE = 1e-16;
    private static final double TYPICAL_RANGE = 1 / 3.0;
    private static final double RANGE_SD = 1.2;

    /** The shares of a variance that a second component is tried with. */
    private static final double[] SHARES = {0.1, 0.3, 0.6};

    /** A prior whose coordinates are plain logarithms, as kept draws hold them. */
    public static final Hyperprior LOGARITHMS =
            new Hyperprior(1 / TYPICAL_RANGE, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, false);

    /** Whether the data may ask for a second component. The paper's uniform priors come with its single one. */
    public boolean allowsTwoComponents() {
        return Double.isInfinite(varianceMax) && Double.isInfinite(rangeMax);
    }

    public static int components(double[] point) {
        return point.length / 2;
    }

    /** The variance of a component: 0 is the one with the longer range. */
    public double variance(double[] point, int component) {
        return LEAST_VARIANCE + value(point[place(point, component)], 1, varianceMax);
    }

    public double range(double[] point, int component) {
        return value(point[place(point, component) + 1], TYPICAL_RANGE * extent, rangeMax);
    }

    /** Where a component's coordinates start. */
    static int place(double[] point, int component) {
        return 2 * (components(point) == 2 && point[3] > point[1] ? 1 - component : component);
    }

    /** The variance of all components together. */
    public double variance(double[] point) {
        double sum = 0;
        for (int component = 0; component < components(point); component++) {
            sum += variance(point, component);
        }
        return sum;
    }

    public static boolean hasNugget(double[] point) {
        return point.length % 2 == 1;
    }

    public double nugget(double[] point) {
        return hasNugget(point) ? value(point[point.length - 1], 1, varianceMax) : 0;
    }

    private static double value(double coordinate, double unit, double bound) {
        return Double.isInfinite(bound) ? unit * Math.exp(coordinate) : bound / (1 + Math.exp(-coordinate));
    }

    private static double coordinate(double value, double unit, double bound) {
        return Double.isInfinite(bound) ? Math.log(value / unit) : Math.log(Math.min(1, value / bound));
    }

    /** The log density of the coordinates, up to a constant. Equations 8 and 10 of docs/methods/anova.md. */
    public double logDensity(double[] point) {
        double sum = 0;
        for (int i = 0; i < point.length; i++) {
            double x = point[i];
            boolean range = i % 2 == 1;
            if (Double.isFinite(range ? rangeMax : varianceMax) || i == 2 * components(point)) {
                sum -= Math.abs(x) + 2 * Math.log1p(Math.exp(-Math.abs(x)));
            } else {
                sum += range ? rangeLogDensity(x) : x / 2 - 2 * Math.log1p(Math.exp(x) / 3);
            }
        }
        return sum;
    }

    /** The log density of the coordinate of a range without a bound, up to a constant. */
    public static double rangeLogDensity(double coordinate) {
        return LogDensities.normalPrior(coordinate, 0, RANGE_SD);
    }

    /** A draw of the coordinates of so many components, from the prior without bounds. */
    public double[] draw(int components, Randoms random) {
        double[] point = new double[2 * components];
        for (int i = 0; i < point.length; i += 2) {
            double chiSquare = DoubleStream.generate(random::normal)
                    .limit(3)
                    .map(z -> z * z)
                    .sum();
            point[i] = Math.log(3 * Math.pow(random.normal(), 2) / chiSquare);
            point[i + 1] = RANGE_SD * random.normal();
        }
        return point;
    }

    /** Where the search for a term's mode starts. */
    public PosteriorMode guess(Term term) {
        return guess(term.kind() == Term.Kind.COVARIATES ? 0 : 2);
    }

    /** Where the search for the error's mode starts. */
    public PosteriorMode guessError() {
        return guess(nugget ? 3 : 2);
    }

    private PosteriorMode guess(int size) {
        double[] point = {
            coordinate(0.2, 1, varianceMax),
            coordinate(extent / 6, TYPICAL_RANGE * extent, rangeMax),
            coordinate(0.02, 1, varianceMax)
        };
        return PosteriorMode.guess(Arrays.copyOf(point, size));
    }

    /** A point whose variances and nugget are multiplied by a factor, or roughly so if they are near a bound. */
    public static double[] scaled(double[] point, double factor) {
        double[] scaled = point.clone();
        for (int i = 0; i < scaled.length; i += 2) {
            scaled[i] += Math.log(factor);
        }
        return scaled;
    }

    /**
     * A point of one component, with each of a spread of second ones added. Half of any nugget makes way. Their
     * variances reach well below the point's own, however small a part of the data that is.
     */
    public List<double[]> withSecondComponent(double[] point) {
        double least = Math.min(5e-5, (variance(point) + nugget(point)) / 100);
        List<double[]> points = new ArrayList<>();
        for (double range = extent / 2; range > extent / 300; range /= 4) {
            for (double variance = 0.1; variance > least; variance /= 10) {
                double[] wider = {
                    point[0],
                    point[1],
                    Math.log(variance),
                    Math.log(range / (TYPICAL_RANGE * extent)),
                    point[point.length - 1] - Math.log(2)
                };
                points.add(Arrays.copyOf(wider, point.length + 2));
            }
        }
        return points;
    }

    /**
     * Points of two components with the whole variance of a point of one component and a nugget. A longer component
     * takes a share of the first, or a finer one takes a share of the nugget.
     */
    public List<double[]> splits(double[] point) {
        List<double[]> points = new ArrayList<>();
        for (double share : SHARES) {
            double taken = Math.log(share);
            double left = Math.log1p(-share);
            for (double range = 2 * extent; range > extent / 300; range /= 4) {
                double own = Math.log(range / (TYPICAL_RANGE * extent));
                points.add(
                        own > point[1]
                                ? new double[] {point[0] + left, point[1] + left / 2, point[0] + taken, own, point[2]}
                                : new double[] {point[0], point[1], point[2] + taken, own, point[2] + left});
            }
        }
        return points;
    }
}
