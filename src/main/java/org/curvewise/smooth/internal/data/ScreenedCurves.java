package org.curvewise.smooth.internal.data;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.data.Curves;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.Link;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.WorkingValues;

/**
 * The user's curves, with the scale on which they are modelled and the values that are set aside.
 *
 * @param outliers the values that a model has set aside
 * @param codes the values that stand for a missing one, which are set aside too
 * @param working what stands for the values that were not measured on that scale
 */
public record ScreenedCurves(
        Curves curves, Link link, Set<ObservedValue> outliers, FillCodes codes, WorkingValues working) {

    /** The values that count, of some consecutive curves. A curve that has none is among them. */
    public ObservedCurves observed(int from, int to) {
        return working.in(ObservedCurves.of(curves, from, to, link.transform(), codes))
                .withAllCurvesWithout(outliers);
    }

    /** The times at which one curve has an empty value, which are those of its imputed values. */
    public double[] missingTimes(int curve) {
        double[] times = curves.times(curve);
        double[] values = curves.values(curve);
        return IntStream.range(0, times.length)
                .filter(j -> Double.isNaN(values[j]))
                .mapToDouble(j -> times[j])
                .toArray();
    }

    /** The positions of one curve's outliers and codes among its points. */
    public int[] outlierIndices(int curve) {
        double[] values = outliers.isEmpty() && codes.isEmpty() ? new double[0] : curves.values(curve);
        return IntStream.range(0, values.length)
                .filter(j -> codes.has(values[j]) || outliers.contains(new ObservedValue(curve, j)))
                .toArray();
    }

    /** The times of those values. */
    public double[] outlierTimes(int curve) {
        double[] times = curves.times(curve);
        return Arrays.stream(outlierIndices(curve)).mapToDouble(j -> times[j]).toArray();
    }

    public void save(FitState state) {
        curves.save(state);
        codes.save(state);
        link.save(state);
        working.save(state);
        state.put(
                "outliers",
                IntStream.range(0, curves.size())
                        .flatMap(curve -> Arrays.stream(outlierIndices(curve)).flatMap(j -> IntStream.of(curve, j)))
                        .toArray());
    }

    public static ScreenedCurves restore(FitState state) {
        int[] pairs = state.has("outliers") ? state.ints("outliers") : new int[0];
        return new ScreenedCurves(
                Curves.restore(state),
                Link.restore(state),
                IntStream.range(0, pairs.length / 2)
                        .mapToObj(i -> new ObservedValue(pairs[2 * i], pairs[2 * i + 1]))
                        .collect(Collectors.toSet()),
                FillCodes.restore(state),
                WorkingValues.restore(state));
    }
}
