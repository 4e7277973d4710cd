package org.curvewise.covreg;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.covreg.internal.posterior.CovregPosterior;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Summaries;
import org.curvewise.text.Counted;

/** The covariances and correlations among some series at some points, in the user's units. It is immutable. */
public final class Covariances {
    private final CovregPosterior posterior;
    private final List<String> ids;
    private final double[] points;

    /** By point and first series: the covariances with each series up to itself, and then the correlations. */
    private final Estimates[][] estimates;

    Covariances(Engine engine, CovregPosterior posterior, List<String> ids, Interval interval, double[] points) {
        this.posterior = posterior;
        this.ids = List.copyOf(ids);
        this.points = points;
        List<String> all = posterior.data().ids();
        int[] chosen = ids.stream()
                .mapToInt(id -> {
                    InputException.require(all.contains(id), "there is no series '" + id + "' in the fit");
                    return all.indexOf(id);
                })
                .toArray();
        InputException.require(chosen.length > 0 && Set.copyOf(ids).size() == chosen.length, "name each series once");
        double[][] basis;
        try (Workspace workspace = engine.backend(new Workload(1, 1)).open()) {
            basis = posterior.basis(workspace, points);
        }
        FitInProgress.requireHeap(
                chosen.length
                        * (4.0 * chosen.length * basis.length
                                + posterior.draws().count()
                                        * (posterior.layout().factors() + 9.0)),
                "choose fewer series or points");
        estimates = new Estimates[basis.length][chosen.length];
        for (int point = 0; point < basis.length; point++) {
            double[] at = basis[point];
            Gaussian[] draws = new Gaussian[posterior.draws().count()];
            engine.workers()
                    .forEach(
                            draws.length,
                            draw -> draws[draw] = new Gaussian(posterior.layout(), posterior.at(draw, at, chosen)));
            Estimates[] rows = estimates[point];
            engine.workers()
                    .forEach(
                            chosen.length,
                            i -> rows[i] = Estimates.of(2 * (i + 1), j -> {
                                double[] values = Arrays.stream(draws)
                                        .mapToDouble(
                                                draw -> j <= i ? draw.covariance(i, j) : draw.correlation(i, j - i - 1))
                                        .toArray();
                                return interval == Interval.HPD
                                        ? Summaries.shortest(values, posterior.level())
                                        : Summaries.estimate(values, posterior.level());
                            }));
        }
    }

    /** The series, in the order that the methods below count them. */
    public List<String> ids() {
        return ids;
    }

    /** The covariance of two series, noise included, at one of the points. All are counted from 0. */
    public Estimate covariance(int point, int first, int second) {
        return estimates[point][Math.max(first, second)].get(Math.min(first, second));
    }

    /** Their correlation. */
    public Estimate correlation(int point, int first, int second) {
        return estimates[point][Math.max(first, second)].get(first + second + 1);
    }

    /** The tables {@code covariance} and {@code correlation}, with every ordered pair. */
    public List<Table> tables() {
        int size = ids.size();
        int pairs = size * size;
        int dimension = points.length / estimates.length;
        Function<String, Table> keys = name -> posterior
                .label(Table.named(name, estimates.length * pairs), (row, k) -> points[row / pairs * dimension + k])
                .text("id1", row -> ids.get(row / size % size))
                .text("id2", row -> ids.get(row % size));
        return List.of(
                keys.apply("covariance").estimates(row -> covariance(row / pairs, row / size % size, row % size)),
                keys.apply("correlation").estimates(row -> correlation(row / pairs, row / size % size, row % size)));
    }

    @Override
    public String toString() {
        return "covariances and correlations of " + ids.size() + " series at " + Counted.of(estimates.length, "point");
    }
}
