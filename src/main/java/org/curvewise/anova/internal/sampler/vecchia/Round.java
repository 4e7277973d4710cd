package org.curvewise.anova.internal.sampler.vecchia;

import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;

/** What the host gets of the draws that were made together. A draw is one row, as {@link DrawnMaps} lays it out. */
final class Round {
    /** Those of every value of a row. */
    final RunningMoments moments;

    /** The draws that were wanted whole, by their numbers in the round. */
    final Map<Integer, double[]> whole = new TreeMap<>();

    /** For each watched position, its value in each draw. */
    final double[] watchedValues;

    /** The solves that gave up. */
    int failures;

    private final int width;
    private final int[] watched;

    /** An empty round of so many draws, each of so many values. The watched positions rise. */
    Round(int width, int size, int[] watched, BitSet wantedWhole) {
        this.width = width;
        this.watched = watched;
        moments = new RunningMoments(size, width);
        watchedValues = new double[watched.length * width];
        wantedWhole.stream().forEach(draw -> whole.put(draw, new double[size]));
    }

    /** Writes all of a draw if it was wanted whole, and otherwise only its watched values. */
    void read(int draw, DrawnMaps out) {
        double[] row = whole.get(draw);
        if (row != null) {
            out.read(row);
        } else {
            out.read(watched, i -> watchedValues[i * width + draw]);
        }
    }
}
