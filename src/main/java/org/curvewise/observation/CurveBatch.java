package org.curvewise.observation;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.curvewise.gp.varying.Realisations;
import org.curvewise.numeric.Grids;

/**
 * Curves that one batched call can handle: either all observed at the same times, or all of about the same length.
 *
 * @param shared whether they have the same times and no working values, and so share one factorisation
 * @param length the longest curve's length, to which the others are padded
 */
public record CurveBatch(List<ObservedCurve> curves, boolean shared, int length) {
    private static final int MOST_SHARED = 16;
    private static final int SHORTEST_CLASS = 4;

    /** Sorts curves into batches, whose number does not grow with the number of curves. */
    public static List<CurveBatch> of(List<ObservedCurve> curves) {
        Map<IntBuffer, List<ObservedCurve>> patterns = new LinkedHashMap<>();
        Map<Integer, List<ObservedCurve>> classes = new TreeMap<>();
        for (ObservedCurve curve : curves) {
            (curve.sites().isEmpty()
                            ? patterns.computeIfAbsent(IntBuffer.wrap(curve.points()), key -> new ArrayList<>())
                            : classes.computeIfAbsent(lengthClass(curve), key -> new ArrayList<>()))
                    .add(curve);
        }
        List<CurveBatch> batches = new ArrayList<>();
        for (List<ObservedCurve> alike : patterns.values()) {
            if (alike.size() > 1 && alike.size() * MOST_SHARED >= curves.size()) {
                batches.add(padded(alike, true));
            } else {
                classes.computeIfAbsent(lengthClass(alike.get(0)), key -> new ArrayList<>())
                        .addAll(alike);
            }
        }
        classes.values().forEach(similar -> batches.add(padded(similar, false)));
        return batches;
    }

    private static int lengthClass(ObservedCurve curve) {
        return Integer.highestOneBit(Math.max(SHORTEST_CLASS, curve.length()) - 1);
    }

    private static CurveBatch padded(List<ObservedCurve> curves, boolean shared) {
        return new CurveBatch(
                curves,
                shared,
                Math.max(
                        1, curves.stream().mapToInt(ObservedCurve::length).max().orElse(0)));
    }

    public int size() {
        return curves.size();
    }

    /** The number of factorisations that the batch needs. */
    public int patterns() {
        return shared ? 1 : size();
    }

    /** Consecutive parts of at most the given size, all padded to this batch's length. */
    public List<CurveBatch> parts(int most) {
        List<CurveBatch> parts = new ArrayList<>();
        for (int from = 0, step = Math.min(most, size()); from < size(); from += step) {
            parts.add(new CurveBatch(curves.subList(from, Math.min(size(), from + step)), shared, length));
        }
        return parts;
    }

    /** At most so many of the curves, evenly spread. */
    public CurveBatch thinned(int most) {
        return new CurveBatch(
                Arrays.stream(Grids.spread(size(), most)).mapToObj(curves::get).toList(), shared, length);
    }

    /** The curves as realisations of a process. */
    public Realisations realisations() {
        return new Realisations(size(), patterns(), length, points(), values(), siteVariances());
    }

    /** The points of each pattern, padded with -1. */
    public int[] points() {
        int[] points = new int[patterns() * length];
        Arrays.fill(points, -1);
        for (int i = 0; i < patterns(); i++) {
            System.arraycopy(
                    curves.get(i).points(), 0, points, i * length, curves.get(i).length());
        }
        return points;
    }

    /** The values of each curve, padded with zeros. */
    public double[] values() {
        return table(ObservedCurve::values);
    }

    /** The variances of their sites likewise, or none if no curve has any. */
    public double[] siteVariances() {
        return curves.stream().allMatch(curve -> curve.sites().isEmpty())
                ? new double[0]
                : table(curve -> curve.sites().variances());
    }

    private double[] table(Function<ObservedCurve, double[]> row) {
        double[] values = new double[size() * length];
        for (int i = 0; i < size(); i++) {
            double[] own = row.apply(curves.get(i));
            System.arraycopy(own, 0, values, i * length, own.length);
        }
        return values;
    }
}
