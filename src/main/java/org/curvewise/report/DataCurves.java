package org.curvewise.report;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.anova.AnovaFit;
import org.curvewise.numeric.Grids;

/**
 * The observed curves of a fit of {@code anova}, as many as there is room for, with each one's level of every factor.
 */
final class DataCurves {
    private static final int MOST_CURVES = 300;
    private static final int MOST_VALUES = 50_000;

    private DataCurves() {}

    static List<JsonObject> of(AnovaFit fit) {
        FitState state = fit.state();
        String[] ids = state.strings("data.ids");
        int[] ends = state.ints("data.lengths").clone();
        Arrays.parallelPrefix(ends, Integer::sum);
        List<String> unusual = state.has("unusual.ids") ? List.of(state.strings("unusual.ids")) : List.of();
        int[] shown = IntStream.concat(
                        IntStream.range(0, ids.length)
                                .filter(curve -> unusual.contains(ids[curve]))
                                .limit(MOST_CURVES / 10),
                        Arrays.stream(Grids.spread(ids.length, MOST_CURVES)))
                .distinct()
                .toArray();
        Set<List<Double>> setAside = setAside(state);
        double[] times = state.doubles("data.points");
        int[] points = state.ints("data.indices");
        double[] values = state.doubles("data.values");
        return Arrays.stream(shown)
                .mapToObj(curve -> {
                    int first = curve == 0 ? 0 : ends[curve - 1];
                    int[] own = Arrays.stream(Grids.spread(ends[curve] - first, MOST_VALUES / shown.length))
                            .map(j -> first + j)
                            .filter(at -> !setAside.contains(List.of((double) curve, (double) points[at], values[at])))
                            .toArray();
                    return new JsonObject()
                            .put("id", ids[curve])
                            .put("levels", levels(state, curve))
                            .plot("times", JsonObject.pick(at -> times[points[at]], own))
                            .plot("values", JsonObject.pick(at -> values[at], own));
                })
                .toList();
    }

    /** The curve, point and value of each outlier. One of those would flatten the picture of all the others. */
    private static Set<List<Double>> setAside(FitState state) {
        int[] curves = state.has("outliers.curves") ? state.ints("outliers.curves") : new int[0];
        return IntStream.range(0, curves.length)
                .mapToObj(i -> List.of(
                        (double) curves[i],
                        (double) state.ints("outliers.points")[i],
                        state.doubles("outliers.values")[i]))
                .collect(Collectors.toSet());
    }

    /** Pairs of a factor and the curve's level. */
    private static List<List<String>> levels(FitState state, int curve) {
        String prefix = "data.factor.";
        return state.entries().keySet().stream()
                .filter(name -> name.startsWith(prefix))
                .map(name -> List.of(name.substring(prefix.length()), state.strings(name)[curve]))
                .toList();
    }
}
