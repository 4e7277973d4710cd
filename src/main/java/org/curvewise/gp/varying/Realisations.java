package org.curvewise.gp.varying;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Independent realisations of a process with mean zero, padded to one length so that a batched call can take them.
 *
 * @param patterns the number of different lists of times: 1 if all share theirs, and otherwise {@code count}
 * @param points for each pattern, the position of each value's time among the pooled times, padded with −1
 * @param values for each realisation, its values, padded with zeros
 * @param further for each value likewise, a known variance that adds to its noise; or none. No times are then shared.
 */
public record Realisations(int count, int patterns, int length, int[] points, double[] values, double[] further) {
    /** Realisations with no noise but that of their process. */
    public Realisations(int count, int patterns, int length, int[] points, double[] values) {
        this(count, patterns, length, points, values, new double[0]);
    }

    /** The position among the pooled times of one value of one realisation, or −1 for padding. */
    public int point(int realisation, int index) {
        return points[(patterns == 1 ? 0 : realisation * length) + index];
    }

    /** The number of values, without the padding. */
    long observations() {
        return Arrays.stream(points).filter(point -> point >= 0).count() * (count / patterns);
    }

    /** Consecutive parts of one shape, with at most so many patterns. Empty realisations fill up the last. */
    List<Realisations> parts(int most) {
        if (patterns <= most) {
            return List.of(this);
        }
        int number = (count + most - 1) / most;
        int size = (count + number - 1) / number;
        List<Realisations> parts = new ArrayList<>();
        for (int from = 0; from < count; from += size) {
            int[] someTimes = Arrays.copyOfRange(points, from * length, (from + size) * length);
            Arrays.fill(someTimes, Math.min(size, count - from) * length, someTimes.length, -1);
            parts.add(new Realisations(
                    size,
                    size,
                    length,
                    someTimes,
                    Arrays.copyOfRange(values, from * length, (from + size) * length),
                    further.length == 0
                            ? further
                            : Arrays.copyOfRange(further, from * length, (from + size) * length)));
        }
        return parts;
    }
}
