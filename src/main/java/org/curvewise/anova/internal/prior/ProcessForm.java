package org.curvewise.anova.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.gp.vecchia.CovarianceSum;
import org.curvewise.numeric.LogDensities;

/**
 * The form of a source's covariance under Vecchia's approximation. Its parameters are a <i>vector</i>, which holds a
 * point of the {@link Hyperprior} and then each component's coordinates of anisotropy.
 *
 * @param length that of the point
 * @param sizes the multiplier of the SD at each point, or none if that is always one
 * @param held the part of the covariance that has no parameters
 */
public record ProcessForm(Hyperprior prior, int length, Anisotropy anisotropy, double[] sizes, CovarianceSum held) {
    /** The variances and ranges. */
    public double[] point(double[] vector) {
        return Arrays.copyOf(vector, length);
    }

    /** The coordinates of a component's anisotropy. Component 0 has the longer range. */
    public double[] stretch(double[] vector, int component) {
        int from = length + Hyperprior.place(point(vector), component) / 2 * anisotropy.size();
        return Arrays.copyOfRange(vector, from, from + anisotropy.size());
    }

    public CovarianceSum covariance(double[] vector) {
        double[] point = point(vector);
        CovarianceSum own = new CovarianceSum(
                IntStream.range(0, Hyperprior.components(point))
                        .mapToObj(k -> new CovarianceSum.Component(
                                scale(prior.variance(point, k)),
                                anisotropy.metric(prior.range(point, k), stretch(vector, k))))
                        .toList(),
                Hyperprior.hasNugget(point) ? List.of(scale(prior.nugget(point))) : List.of(),
                0,
                0);
        return own.plus(1, held);
    }

    private CovarianceSum.Scale scale(double variance) {
        return new CovarianceSum.Scale(Math.sqrt(variance), sizes);
    }

    public double logPrior(double[] vector) {
        return prior.logDensity(point(vector))
                + Arrays.stream(vector, length, vector.length)
                        .map(coordinate -> LogDensities.normalPrior(coordinate, 0, Anisotropy.PRIOR_SD))
                        .sum();
    }

    public ProcessForm withSecondComponent() {
        return new ProcessForm(prior, length + 2, anisotropy, sizes, held);
    }

    /** Where to look for a second component near the first, given the vector of this form of one. */
    public List<double[]> startsOfLikeComponent(double[] vector) {
        return List.of(split(vector, 1, -1.5, -1), split(vector, 0, -3.5, -2), split(vector, 2, 0, 0));
    }

    /** Where to look for one that is much finer, down to a step of a grid that is so many steps across. */
    public List<double[]> startsOfFineComponent(double[] vector, double steps) {
        List<double[]> starts = new ArrayList<>();
        for (double shift = -2; starts.isEmpty() || vector[1] + shift > Math.log(3 / steps); shift--) {
            starts.add(split(vector, 0.3, -2.5, shift));
            starts.add(split(vector, 0.3, -5, shift));
        }
        return starts;
    }

    /** Two components from one: it, with a longer range, and a copy with another variance and range. */
    private double[] split(double[] vector, double longer, double variance, double range) {
        return Stream.of(
                        new double[] {vector[0], vector[1] + longer, vector[0] + variance, vector[1] + range},
                        Arrays.copyOfRange(vector, 2, vector.length),
                        Arrays.copyOfRange(vector, length, vector.length))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    public ProcessForm with(Anisotropy other) {
        return new ProcessForm(prior, length, other, sizes, held);
    }

    public ProcessForm withSizes(double[] others) {
        return new ProcessForm(prior, length, anisotropy, others, held);
    }

    public ProcessForm holding(CovarianceSum other) {
        return new ProcessForm(prior, length, anisotropy, sizes, other);
    }

    /** The number of parameters. */
    public int size() {
        return length + length / 2 * anisotropy.size();
    }
}
