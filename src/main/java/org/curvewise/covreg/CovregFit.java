package org.curvewise.covreg;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.curvewise.Estimates;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.covreg.internal.CovregFitting;
import org.curvewise.covreg.internal.posterior.CovregPosterior;
import org.curvewise.covreg.internal.posterior.MomentEstimates;
import org.curvewise.covreg.internal.posterior.SavedShapes;
import org.curvewise.data.Series;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Trace;
import org.curvewise.numeric.Grids;

/** A fitted covariance regression. With several predictors, points are given one after another. */
public final class CovregFit implements Fit {
    /** The {@linkplain FitSummary#method method} of these fits. */
    public static final String METHOD = CovregFitting.METHOD;

    private final FitSummary summary;
    private final FitState state;
    private final Execution execution;
    private final CovregPosterior posterior;

    private CovregFit(FitSummary summary, FitState state, Execution execution) {
        this.summary = summary;
        this.state = state;
        this.execution = execution;
        posterior = CovregPosterior.restore(state, summary.seed());
        SavedShapes.check(state, posterior);
    }

    /** Rebuilds a saved fit. Its predictions will run as {@code execution} says. */
    public static CovregFit restore(FitSummary summary, FitState state, Execution execution) {
        summary.requireMethod(METHOD);
        return new CovregFit(summary, state, execution);
    }

    @Override
    public FitSummary summary() {
        return summary;
    }

    /** The data, as they were given. */
    public Series data() {
        return posterior.data();
    }

    /** The means and variances at the data's distinct points. */
    public Moments moments() {
        return new Moments(posterior, data().points(), MomentEstimates.restore(state));
    }

    /** The means and variances at any points. */
    public Moments moments(double... points) {
        try (Engine engine = new Engine(execution)) {
            double[] own = points.clone();
            return new Moments(posterior, own, MomentEstimates.of(engine, posterior, own));
        }
    }

    /** The covariances and correlations of all series at any points, with equal-tailed intervals. */
    public Covariances predict(double... points) {
        return predict(data().ids(), Interval.EQUAL_TAILED, points);
    }

    /** The covariances and correlations of the named series at any points. */
    public Covariances predict(List<String> series, Interval interval, double... points) {
        try (Engine engine = new Engine(execution)) {
            return new Covariances(engine, posterior, series, interval, points.clone());
        }
    }

    /** The posterior draws of the distribution of all series at one point. Each is worked out when it is asked for. */
    public List<Gaussian> draws(double... point) {
        InputException.require(point.length == data().predictors().size(), "give one value of each predictor");
        double[] basis = basis(point)[0];
        int[] all = IntStream.range(0, posterior.layout().series()).toArray();
        return new AbstractList<>() {
            @Override
            public Gaussian get(int draw) {
                return new Gaussian(posterior.layout(), posterior.at(Objects.checkIndex(draw, size()), basis, all));
            }

            @Override
            public int size() {
                return posterior.draws().count();
            }
        };
    }

    /** At most so many evenly spaced posterior draws of the covariance at some points, in their compact form. */
    public List<Factored> factored(int most, double... points) {
        double[][] basis = basis(points);
        return Arrays.stream(Grids.spread(posterior.draws().count(), most))
                .mapToObj(draw -> posterior.factored(draw, basis, Factored::new))
                .toList();
    }

    private double[][] basis(double[] points) {
        try (Engine engine = new Engine(execution);
                Workspace workspace = engine.backend(new Workload(1, 1)).open()) {
            return posterior.basis(workspace, points);
        }
    }

    /** Predictions of the missing values given the rest of their rows, series by series, and within each by row. */
    public Estimates imputed() {
        return state.estimates("imputed");
    }

    @Override
    public List<Table> tables() {
        Series data = data();
        int rows = data.rows();
        int[] gaps = IntStream.range(0, data.ids().size() * rows)
                .filter(at -> Double.isNaN(data.value(at % rows, at / rows)))
                .toArray();
        List<Table> tables = new ArrayList<>(moments().tables());
        tables.add(posterior
                .label(
                        Table.named("imputed", gaps.length)
                                .text("id", row -> data.ids().get(gaps[row] / rows)),
                        (row, k) -> data.point(gaps[row] % rows)[k])
                .estimates(imputed()::get));
        tables.add(Trace.restore(state).table());
        return tables;
    }

    @Override
    public FitState state() {
        return state.copy();
    }

    @Override
    public String toString() {
        return summary.describe();
    }
}
