package org.curvewise.check;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Checks;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;

/**
 * The errors with which a model predicts some values from the rest of the data. Each array has an entry for each value.
 *
 * @param levels the predictions, in the data's units
 * @param errors the values less their predictions, on the scale of the model
 * @param sds the SDs that the model gives those
 * @param covered which values lie inside the intervals that are reported
 */
public record PredictionErrors(double[] times, double[] levels, double[] errors, double[] sds, BitSet covered) {
    private static final int RANGES = 5;
    private static final int FEWEST_IN_RANGE = 20;
    private static final int MOST_RESIDUALS = 2000;

    /** The checks of intervals that should hold a given share of the values. */
    public Checks check(double level) {
        double z = Summaries.normalQuantile(level);
        return new Checks(
                coverage(times, IntStream.range(0, times.length).toArray(), z),
                by(times, z),
                by(levels, z),
                Arrays.stream(Grids.spread(times.length, MOST_RESIDUALS))
                        .mapToObj(i -> new Checks.Residual(times[i], levels[i], errors[i] / sds[i]))
                        .toList());
    }

    /** Ranges with about as many values each. Equal keys stay together. */
    private List<Checks.Coverage> by(double[] keys, double z) {
        double[] sorted = keys.clone();
        Arrays.sort(sorted);
        int ranges = Math.max(1, Math.min(RANGES, keys.length / FEWEST_IN_RANGE));
        double[] starts = Grids.union(IntStream.range(0, ranges)
                .mapToDouble(i -> sorted[(int) ((long) i * sorted.length / ranges)])
                .toArray());
        return IntStream.range(0, starts.length)
                .mapToObj(range -> coverage(
                        keys,
                        IntStream.range(0, keys.length)
                                .filter(i -> Grids.floor(starts, keys[i]) == range)
                                .toArray(),
                        z))
                .toList();
    }

    private Checks.Coverage coverage(double[] keys, int[] members, double z) {
        double from = Double.POSITIVE_INFINITY;
        double to = Double.NEGATIVE_INFINITY;
        double inside = 0;
        double insideModel = 0;
        double squares = 0;
        for (int i : members) {
            from = Math.min(from, keys[i]);
            to = Math.max(to, keys[i]);
            inside += covered.get(i) ? 1 : 0;
            insideModel += Math.abs(errors[i]) <= z * sds[i] ? 1 : 0;
            squares += errors[i] * errors[i];
        }
        int count = members.length;
        return new Checks.Coverage(from, to, count, inside / count, insideModel / count, Math.sqrt(squares / count));
    }
}
