package org.curvewise.anova.internal.sampler.vecchia;

import java.util.List;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.linalg.Correlation;
import org.curvewise.random.Randoms;

/**
 * The covariance of each term and then of the error, with the posterior of its parameters. A single map has just one
 * process, whose nugget is the error and whose rest is the mean.
 */
public record Processes(Correlation shape, List<MapProcess> sources) {
    /** The least variance of a single map's error, which keeps its equations solvable. */
    private static final double LEAST_NOISE = 1e-9;

    /** With one range so many times another, the nearest points are not those that say most. */
    private static final double STRETCHED = 4;

    /** The metric of a single map's finest component if that is far from isotropic, and otherwise nothing. */
    public double[] stretchedMetric() {
        Component finest = sources.get(0).mode().finest();
        return isSingle() && finest.anisotropy().ratio() > STRETCHED
                ? finest.metric(sources.get(0).dimension())
                : new double[0];
    }

    public boolean isSingle() {
        return sources.size() == 1;
    }

    /** Those of a single map, with an allowance added to the covariance of its mean. */
    Processes widened(PlacedCovariance allowance) {
        MapProcess only = sources.get(0);
        return new Processes(shape, List.of(only.holding(only.held().plus(1, allowance))));
    }

    /** The stationary covariance of each term and then of the error, at the modes. */
    List<Covariance> atModes() {
        return bySource(sources.stream().map(MapProcess::mode).toList());
    }

    /** A draw of the same, from Laplace's approximation. */
    List<Covariance> draw(Randoms random) {
        return bySource(
                sources.stream().map(each -> each.estimate().draw(random)).toList());
    }

    private List<Covariance> bySource(List<Covariance> own) {
        return isSingle()
                ? List.of(
                        own.get(0).withNugget(null),
                        Covariance.NONE.withNugget(own.get(0).nugget()))
                : own;
    }

    /** The whole covariance of each source, at the modes. */
    public List<PlacedCovariance> covariances() {
        List<PlacedCovariance> all =
                sources.stream().map(each -> each.placed(each.mode())).toList();
        if (!isSingle()) {
            return all;
        }
        PlacedCovariance whole = all.get(0);
        return List.of(
                new PlacedCovariance(whole.components(), List.of(), whole.constant(), whole.slope()),
                new PlacedCovariance(
                        List.of(), List.of(new PlacedCovariance.Scale(Math.sqrt(whiteError()), new double[0])), 0, 0));
    }

    /** The variance of a single map's error. */
    double whiteError() {
        return LEAST_NOISE + sources.get(0).mode().nuggetVariance();
    }

    /** The sum of some covariances, each times a weight. */
    static PlacedCovariance weighted(double[] weights, List<PlacedCovariance> covariances) {
        PlacedCovariance sum = PlacedCovariance.ZERO;
        for (int source = 0; source < covariances.size(); source++) {
            sum = sum.plus(weights[source], covariances.get(source));
        }
        return sum;
    }
}
