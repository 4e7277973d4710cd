package org.curvewise.observation;

import java.util.Arrays;
import org.curvewise.FitState;

/**
 * The working values of some curves and their {@link Sites}, by the place of each value in the user's data. A value
 * that was measured has a variance of zero, and keeps its own size.
 */
public record WorkingValues(double[][] values, double[][] variances, double[][] normals) {
    /** Every value was measured. */
    public static final WorkingValues NONE = new WorkingValues(new double[0][], new double[0][], new double[0][]);

    /** Those that some of so many curves have. */
    public static WorkingValues of(ObservedCurves working, int curves) {
        return working.hasSites()
                ? new WorkingValues(
                        table(working, curves, (curve, j) -> curve.values()[j]),
                        table(working, curves, (curve, j) -> curve.sites().variance(j)),
                        table(
                                working,
                                curves,
                                (curve, j) -> curve.sites().isEmpty()
                                        ? 0
                                        : curve.sites().normals()[j]))
                : NONE;
    }

    private static double[][] table(ObservedCurves working, int curves, ObservedCurves.EachValue entry) {
        double[][] table = new double[curves][0];
        for (ObservedCurve curve : working.withoutEmpty().curves()) {
            table[curve.source()] = new double[curve.indices()[curve.length() - 1] + 1];
            for (int j = 0; j < curve.length(); j++) {
                table[curve.source()][curve.indices()[j]] = entry.at(curve, j);
            }
        }
        return table;
    }

    /** Some of those curves, with the working values in place of what stood for them. */
    public ObservedCurves in(ObservedCurves given) {
        if (values.length == 0) {
            return given;
        }
        return given.withSites(curve -> {
                    double[] own = pick(variances, curve);
                    return Arrays.stream(own).anyMatch(variance -> variance > 0)
                            ? new Sites(own, pick(normals, curve))
                            : Sites.NONE;
                })
                .mapEach((curve, j) ->
                        curve.sites().variance(j) > 0 ? values[curve.source()][curve.indices()[j]] : curve.values()[j]);
    }

    private static double[] pick(double[][] table, ObservedCurve curve) {
        double[] own = table[curve.source()];
        return Arrays.stream(curve.indices())
                .mapToDouble(index -> index < own.length ? own[index] : 0)
                .toArray();
    }

    public void save(FitState state) {
        if (values.length > 0) {
            state.put(
                            "working.lengths",
                            Arrays.stream(values).mapToInt(own -> own.length).toArray())
                    .put("working.values", flat(values))
                    .put("working.variances", flat(variances))
                    .put("working.normals", flat(normals));
        }
    }

    private static double[] flat(double[][] table) {
        return Arrays.stream(table).flatMapToDouble(Arrays::stream).toArray();
    }

    public static WorkingValues restore(FitState state) {
        return state.has("working.lengths")
                ? new WorkingValues(
                        rows(state, "working.values"), rows(state, "working.variances"), rows(state, "working.normals"))
                : NONE;
    }

    private static double[][] rows(FitState state, String name) {
        int[] lengths = state.ints("working.lengths");
        double[] all = state.doubles(name);
        double[][] table = new double[lengths.length][];
        for (int curve = 0, at = 0; curve < lengths.length; at += lengths[curve++]) {
            table[curve] = Arrays.copyOfRange(all, at, at + lengths[curve]);
        }
        return table;
    }
}
