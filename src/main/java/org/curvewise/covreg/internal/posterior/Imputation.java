package org.curvewise.covreg.internal.posterior;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.covreg.internal.data.RandomStreams;
import org.curvewise.covreg.internal.data.StandardisedSeries;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.fitting.Standardisation;
import org.curvewise.mcmc.Summaries;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/** Predictions of the missing values, each given the rest of its row. */
public final class Imputation {
    private Imputation() {}

    /**
     * The predictions, series by series and within each by row. Equation 28 of docs/methods/covreg.md.
     *
     * @param draws whole draws, each followed by the signals and the mean's functions at the incomplete rows
     */
    public static Estimates of(
            FitInProgress inProgress,
            StandardisedSeries standardised,
            ParameterLayout layout,
            @Nullable MeanModel mean,
            double[][] draws) {
        int dictionary = layout.dictionary();
        // A mean in the dictionary is part of the signals.
        MeanModel apart = mean == null || mean.isInDictionary() ? null : mean;
        int stride = dictionary + (apart == null ? 0 : apart.count());
        int[] incomplete = standardised.incompleteRows();
        List<List<Estimate>> bySeries = new ArrayList<>(Collections.nCopies(layout.series(), List.of()));
        inProgress.engine().workers().forEach(layout.series(), user -> {
            int j = standardised.places()[user];
            Standardisation units = standardised.units().get(j);
            Randoms random = Randoms.keyed(inProgress.seed(), RandomStreams.IMPUTATION + j);
            bySeries.set(
                    user,
                    IntStream.range(0, incomplete.length)
                            .filter(gap -> Double.isNaN(standardised.values()[j][incomplete[gap]]))
                            .mapToObj(gap -> {
                                double[] values = new double[draws.length];
                                int from = layout.size() + gap * stride;
                                for (int d = 0; d < draws.length; d++) {
                                    values[d] = Math.sqrt(draws[d][layout.noiseStart() + j]) * random.normal();
                                    for (int l = 0; l < dictionary; l++) {
                                        values[d] += draws[d][layout.weights() + l * layout.series() + j]
                                                * draws[d][from + l];
                                    }
                                    values[d] += apart == null ? 0 : apart.ofSeries(j, draws[d], from + dictionary);
                                }
                                return Summaries.estimate(values, inProgress.level())
                                        .rescale(units.centre(), units.sd());
                            })
                            .toList());
        });
        return Estimates.copyOf(bySeries.stream().flatMap(List::stream).toList());
    }
}
