package org.curvewise.covreg.internal.posterior;

import static org.curvewise.fitting.SavedSizes.ESTIMATE;
import static org.curvewise.fitting.SavedSizes.require;
import static org.curvewise.fitting.SavedSizes.requireLength;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.covreg.internal.prior.ProcessBasis;
import org.curvewise.data.Series;
import org.curvewise.mcmc.Trace;

/** Refuses a saved fit whose arrays do not have the sizes that its data and its model call for. */
public final class SavedShapes {
    private SavedShapes() {}

    /** Checks the state from which a posterior was restored. */
    public static void check(FitState state, CovregPosterior posterior) {
        Series data = posterior.data();
        ParameterLayout layout = posterior.layout();
        int series = data.ids().size();
        int dimension = data.predictors().size();
        require(series > 0 && dimension > 0 && data.rows() > 0, "data.rows");
        requireLength(state, "data.rows", (long) data.rows() * (series + dimension));
        require(
                Arrays.equals(
                        IntStream.of(posterior.places()).sorted().toArray(),
                        IntStream.range(0, series).toArray()),
                "places");
        requireLength(state, "centres", series);
        requireLength(state, "scales", series);
        require(posterior.level() > 0 && posterior.level() < 1, "level");
        checkBasis(state, "", posterior.processBasis(), dimension);
        MeanModel mean = posterior.mean();
        if (mean != null) {
            checkBasis(state, "mean.", mean.basis(), dimension);
            require(
                    mean.isInDictionary()
                            ? mean.count() == layout.dictionary()
                            : mean.patterns().length == (long) mean.count() * series,
                    "mean.patterns");
        }
        require(layout.dictionary() > 0 && layout.factors() > 0, "shape");
        require(posterior.draws().count() > 0, "draws.count");
        requireLength(state, "draws", (long) posterior.draws().count() * layout.size());
        long moments = ESTIMATE * series * (data.points().length / dimension);
        requireLength(state, "means", moments);
        requireLength(state, "variances", moments);
        requireLength(state, "imputed", ESTIMATE * missing(data));
        Trace.restore(state);
    }

    private static void checkBasis(FitState state, String prefix, ProcessBasis basis, int dimension) {
        long rank = basis.rank();
        require(rank > 0 && state.ints(prefix + "basis.pivots.dimension")[0] == dimension, prefix + "basis.pivots");
        requireLength(state, prefix + "basis.kernel", 2);
        requireLength(state, prefix + "spans", dimension);
        requireLength(state, prefix + "basis.pivots", rank * dimension);
        requireLength(state, prefix + "basis.factor", rank * rank);
        requireLength(state, prefix + "turn", rank * rank);
    }

    private static long missing(Series data) {
        return IntStream.range(0, data.rows())
                .mapToLong(row -> IntStream.range(0, data.ids().size())
                        .filter(series -> Double.isNaN(data.value(row, series)))
                        .count())
                .sum();
    }
}
