package org.curvewise.smooth.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurve;

/**
 * The gaps of consecutive curves on a grid that have about as many, and that one batched call can take.
 *
 * @param times for each curve, the times of its gaps, padded
 * @param places for each curve and each time, its position among those gaps, or −1
 */
public record GridGaps(int first, int count, Indices times, Indices places) {
    /** Curves whose numbers of gaps are within this factor are padded to one length. */
    private static final double PADDING = 1.25;

    /** Some curves in the order that {@link #of} needs: from the fewest gaps to the most. */
    public static List<ObservedCurve> sorted(List<ObservedCurve> curves) {
        return curves.stream()
                .sorted(Comparator.comparingInt(curve -> -curve.length()))
                .toList();
    }

    /** The gaps of sorted curves, of which none repeats a time, on a grid of so many times. */
    public static List<GridGaps> of(Workspace workspace, List<ObservedCurve> curves, int times) {
        List<GridGaps> gaps = new ArrayList<>();
        for (int first = 0, end = 0; first < curves.size(); first = end) {
            int fewest = times - curves.get(first).length();
            double most = fewest == 0 ? 0 : Math.max(4, PADDING * fewest);
            while (end < curves.size() && times - curves.get(end).length() <= most) {
                end++;
            }
            int length = times - curves.get(end - 1).length();
            int step = Math.min(end - first, workspace.batchLimit(2L * length * length + 1));
            for (int from = first; length > 0 && from < end; from += step) {
                gaps.add(of(workspace, curves.subList(from, Math.min(end, from + step)), from, length, times));
            }
        }
        return gaps;
    }

    private static GridGaps of(Workspace workspace, List<ObservedCurve> curves, int first, int length, int times) {
        int[] missing = new int[curves.size() * length];
        int[] places = new int[curves.size() * times];
        Arrays.fill(missing, -1);
        for (int i = 0; i < curves.size(); i++) {
            int[] points = curves.get(i).points();
            for (int time = 0, seen = 0; time < times; time++) {
                if (seen < points.length && points[seen] == time) {
                    places[i * times + time] = -1;
                    seen++;
                } else {
                    places[i * times + time] = time - seen;
                    missing[i * length + time - seen] = time;
                }
            }
        }
        return new GridGaps(
                first,
                curves.size(),
                workspace.indices(curves.size(), missing),
                workspace.indices(curves.size(), places));
    }

    /** The values of some curves as a table, a row for each, with zeros in the gaps. */
    public static double[] table(List<ObservedCurve> curves, int times) {
        double[] table = new double[curves.size() * times];
        for (int i = 0; i < curves.size(); i++) {
            for (int j = 0; j < curves.get(i).length(); j++) {
                table[i * times + curves.get(i).points()[j]] = curves.get(i).values()[j];
            }
        }
        return table;
    }

    /** This set's curves in a matrix with a row for every curve, as a batch of rows. */
    public Batch rowsOf(Batch matrix) {
        return matrix.regroup(1).slice(first, count);
    }
}
