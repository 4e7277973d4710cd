package org.curvewise.anova;

import java.util.Arrays;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;

/** The prior covariances of functions at some points. It is built once, and then read by every chain. */
final class Covariances {
    /** The share of each variance that is white noise. It keeps the smoothest matrices positive definite. */
    static final double FLOOR = 1e-9;

    /** The variance of the mean's regression coefficients and of the slopes, which are integrated out. */
    static final double VAGUE = 100;

    private final Correlation shape;
    private final Hyperprior prior;
    private final Batch distances;
    private final Batch constant;
    private final Batch regression;

    Covariances(Workspace workspace, Sites sites, double order, Hyperprior prior) {
        this.shape = Correlation.matern(order);
        this.prior = prior;
        distances = sites.points().distances(workspace, sites.points());
        int size = sites.size();
        double period = sites.domain().period();
        double[] phases = Arrays.stream(sites.coordinates())
                .map(time -> 2 * Math.PI * sites.domain().fold(time) / period)
                .toArray();
        double[] values = new double[period > 0 ? size * size : 0];
        // An intercept; and with a period, a cosine and a sine, whose products add up to one cosine.
        Arrays.setAll(values, i -> VAGUE * (1 + Math.cos(phases[i / size] - phases[i % size])));
        constant = workspace.constant(1, size, VAGUE);
        regression = period > 0 ? workspace.matrix(size, size, values) : constant;
    }

    int size() {
        return distances.rows();
    }

    Hyperprior prior() {
        return prior;
    }

    /** Fills in the sum of σ²·R over the scales, at any distances. The spare batch has the shape of the output. */
    void smooth(Workspace workspace, double[] point, Batch apart, Batch out, Batch spare) {
        workspace.covariance(shape, prior.range(point, 0), prior.variance(point, 0), apart, out);
        if (Hyperprior.scales(point) > 1) {
            workspace.covariance(shape, prior.range(point, 1), prior.variance(point, 1), apart, spare);
            workspace.add(1, spare, out);
        }
    }

    /** Fills the upper triangle of a term's covariance, and returns what must be added to its diagonal. */
    double build(Workspace workspace, Term.Kind kind, double[] point, Batch out, Batch spare) {
        if (kind == Term.Kind.COVARIATES) {
            workspace.copy(constant, out.upper());
        } else {
            smooth(workspace, point, distances, out.upper(), spare.upper());
        }
        if (kind == Term.Kind.MEAN) {
            workspace.add(1, regression, out.upper());
        }
        return white(point) + (kind == Term.Kind.FACTOR ? 0 : 1e-12 * VAGUE);
    }

    /** The variance that is independent from point to point. */
    double white(double[] point) {
        return prior.nugget(point) + FLOOR * prior.variance(point);
    }
}
