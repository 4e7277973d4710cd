package org.curvewise.observation;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The observed part of one curve.
 *
 * @param source its position in the user's data
 * @param indices the position of each value among that curve's points there
 * @param points the position of each value's time among the pooled times
 */
public record ObservedCurve(int source, int[] indices, int[] points, double[] values, Sites sites) {
    /** A curve whose values were all measured. */
    public ObservedCurve(int source, int[] indices, int[] points, double[] values) {
        this(source, indices, points, values, Sites.NONE);
    }

    public int length() {
        return points.length;
    }

    /** Whether two of the values have the same time. */
    public boolean repeatsTimes() {
        return IntStream.range(1, points.length).anyMatch(j -> points[j] == points[j - 1]);
    }

    /** Where one of the values is in the user's data. */
    public ObservedValue value(int position) {
        return new ObservedValue(source, indices[position]);
    }

    /** The curve with only the values at some positions. */
    public ObservedCurve select(IntStream positions) {
        int[] kept = positions.toArray();
        return kept.length == length()
                ? this
                : new ObservedCurve(
                        source,
                        Arrays.stream(kept).map(j -> indices[j]).toArray(),
                        Arrays.stream(kept).map(j -> points[j]).toArray(),
                        Arrays.stream(kept).mapToDouble(j -> values[j]).toArray(),
                        sites.select(kept));
    }
}
