package org.curvewise.gp;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;

/**
 * One correlated part of a {@link Covariance}: σ²·shape(d/ρ) at the distance d.
 *
 * @param variance σ²
 * @param range ρ
 * @param anisotropy what stretches the space in which d is measured
 */
public record Component(Correlation shape, Hyperparameter variance, Hyperparameter range, Anisotropy anisotropy) {
    /** The step in log ρ of the difference that stands in for a derivative without a closed form. */
    private static final double RANGE_STEP = 1e-3;

    /** One with the same range in every direction. */
    public Component(Correlation shape, Hyperparameter variance, Hyperparameter range) {
        this(shape, variance, range, Anisotropy.NONE);
    }

    /** One whose variance and range are given. */
    public static Component of(Correlation shape, double variance, double range) {
        return new Component(
                shape,
                Hyperparameter.given(Hyperparameter.VARIANCE, variance),
                Hyperparameter.given(Hyperparameter.RANGE, range));
    }

    /** The variance, the range, and then any amounts of anisotropy. */
    public List<Hyperparameter> hyperparameters() {
        List<Hyperparameter> all = new ArrayList<>(List.of(variance, range));
        all.addAll(anisotropy.amounts());
        return all;
    }

    int size() {
        return 2 + anisotropy.amounts().size();
    }

    /** The same, with the coordinates that start at some place in an array. */
    Component at(double[] point, int from) {
        return new Component(
                shape, variance.at(point[from]), range.at(point[from + 1]), anisotropy.at(point, from + 2));
    }

    /** The same, with multiples of the variance and of the range. */
    public Component times(double ofVariance, double ofRange) {
        return new Component(shape, variance.times(ofVariance), range.times(ofRange), anisotropy);
    }

    /** The same, with another variance and range under the same priors. */
    public Component near(double otherVariance, double otherRange) {
        return new Component(shape, variance.near(otherVariance), range.near(otherRange), anisotropy);
    }

    public Component with(Correlation other) {
        return new Component(other, variance, range, anisotropy);
    }

    public Component with(Anisotropy other) {
        return new Component(shape, variance, range, other);
    }

    /** The matrix, row by row, that takes a step in a space of some dimension to one in ranges. */
    public double[] metric(int dimension) {
        return anisotropy.metric(range.value(), dimension);
    }

    /** Sets a batch to the covariances at some distances, which are also their derivatives in log σ². */
    public void fill(Workspace workspace, Distances distances, Batch out) {
        if (!anisotropy.isNone()) {
            throw new IllegalStateException("an anisotropic covariance is not a function of distance");
        }
        distances.covariance(workspace, shape, range.value(), variance.value(), out);
    }

    /**
     * Sets a batch to their derivatives in log ρ. That of a Matérn function of order ν above 1 is ν/(ν − 1)·(d/ρ)²
     * times the one of order ν − 1 with the same Bessel argument. Equation 2 of docs/methods/covariance.md.
     */
    public void fillRangeDerivative(Workspace workspace, Batch distances, Batch out, Batch scratch) {
        double order = shape.order();
        Distances apart = Distances.of(distances);
        if (shape.isMatern() && order > 1 && Double.isFinite(order)) {
            double ratio = order / (order - 1);
            with(Correlation.matern(order - 1))
                    .times(ratio, 1 / Math.sqrt(ratio))
                    .fill(workspace, apart, out);
            workspace.multiplyEntries(1 / range.value(), out, distances, 0, out);
            workspace.multiplyEntries(1 / range.value(), out, distances, 0, out);
        } else {
            times(1, Math.exp(RANGE_STEP)).fill(workspace, apart, out);
            times(1, Math.exp(-RANGE_STEP)).fill(workspace, apart, scratch);
            workspace.combine(0.5 / RANGE_STEP, out, -0.5 / RANGE_STEP, scratch, out);
        }
    }
}
