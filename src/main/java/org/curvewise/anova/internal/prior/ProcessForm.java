package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.gp.CovarianceSum;
import org.curvewise.gp.LogDensities;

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

    /** Where to start looking for a second component, given the vector of an isotropic form that has one. */
    public List<double[]> startsOfSecondComponent(double[] vector) {
        double[][] shifts = {{0, 1, -1.5, -1}, {0, 0, -3.5, -2}, {0, 2, 0, 0}};
        return Arrays.stream(shifts)
                .map(shift -> IntStream.range(0, length + 2)
                        .mapToDouble(i -> i < shift.length ? vector[i % 2] + shift[i] : vector[2] - Math.log(2))
                        .toArray())
                .toList();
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
