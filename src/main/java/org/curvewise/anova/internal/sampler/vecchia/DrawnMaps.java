package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.curvewise.anova.internal.data.Term;

/**
 * One draw of a {@link MapDrawer}, in its parts. As a row, it has those one after another.
 *
 * @param functions each term's free functions
 * @param values those at the points that were wanted, map after map
 */
public record DrawnMaps(List<double[]> functions, double[] errorSquares, double[] values) {
    /** Zeros. */
    static DrawnMaps empty(List<Term> terms, int points, List<int[]> wanted) {
        return new DrawnMaps(
                terms.stream().map(term -> new double[term.size() * points]).toList(),
                new double[points],
                new double[wanted.stream().mapToInt(own -> own.length).sum()]);
    }

    /** The arrays, in the order of a row. */
    List<double[]> parts() {
        double[][] parts = Arrays.copyOf(functions.toArray(double[][]::new), functions.size() + 2);
        parts[functions.size()] = errorSquares;
        parts[functions.size() + 1] = values;
        return List.of(parts);
    }

    /** The length of a row. */
    int size() {
        return parts().stream().mapToInt(part -> part.length).sum();
    }

    void read(double[] row) {
        int at = 0;
        for (double[] part : parts()) {
            System.arraycopy(row, at, part, 0, part.length);
            at += part.length;
        }
    }

    /** Reads only some rising positions of a row, given the value of each by its place among them. */
    void read(int[] positions, IntToDoubleFunction value) {
        int start = 0;
        int i = 0;
        for (double[] part : parts()) {
            for (; i < positions.length && positions[i] < start + part.length; i++) {
                part[positions[i] - start] = value.applyAsDouble(i);
            }
            start += part.length;
        }
    }
}
