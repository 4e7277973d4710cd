package org.curvewise.covreg;

import java.util.List;
import org.curvewise.Estimates;
import org.curvewise.Table;
import org.curvewise.covreg.internal.posterior.CovregPosterior;
import org.curvewise.covreg.internal.posterior.MomentEstimates;
import org.curvewise.text.Counted;

/** Each series' mean and variance at some points, in the user's units. It is immutable. */
public final class Moments {
    private final CovregPosterior posterior;
    private final double[] points;

    /** Series by series, in the user's order. */
    private final Estimates means;

    private final Estimates variances;

    Moments(CovregPosterior posterior, double[] points, MomentEstimates estimates) {
        this.posterior = posterior;
        this.points = points;
        means = estimates.means();
        variances = estimates.variances();
    }

    /** The points, one after another. */
    public double[] points() {
        return points.clone();
    }

    /** The mean of a series, counted from 0, at each point. */
    public Estimates mean(int series) {
        return part(means, series);
    }

    /** Its variance, noise included. */
    public Estimates variance(int series) {
        return part(variances, series);
    }

    private int size() {
        return means.size() / posterior.layout().series();
    }

    private Estimates part(Estimates all, int series) {
        return Estimates.of(size(), point -> all.get(series * size() + point));
    }

    /** The tables {@code mean} and {@code variance}. */
    public List<Table> tables() {
        return List.of(table("mean", means), table("variance", variances));
    }

    private Table table(String name, Estimates values) {
        int dimension = points.length / size();
        return posterior
                .label(
                        Table.named(name, values.size())
                                .text("id", row -> posterior.data().ids().get(row / size())),
                        (row, k) -> points[row % size() * dimension + k])
                .estimates(values::get);
    }

    @Override
    public String toString() {
        return "means and variances of " + posterior.layout().series() + " series at " + Counted.of(size(), "point");
    }
}
