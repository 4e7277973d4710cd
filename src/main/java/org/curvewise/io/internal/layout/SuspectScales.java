package org.curvewise.io.internal.layout;

import java.util.Arrays;
import java.util.List;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NumberText;

/** Points out a curve that is on a wholly different scale from all the rest, and so may be something else. */
public final class SuspectScales {
    private static final int FEWEST_CURVES = 3;
    private static final int SAMPLE = 100;
    private static final double LARGER = 10;
    /** Blanks and controls are often far smaller than the rest, and are meant. */
    private static final double SMALLER = 200;

    private SuspectScales() {}

    public static List<String> notes(Curves curves, Transform transform) {
        double[] sizes = new double[curves.size()];
        Arrays.setAll(sizes, curve -> size(curves.values(curve)));
        double[] sorted = Arrays.stream(sizes).filter(size -> size > 0).sorted().toArray();
        int last = sorted.length - 1;
        if (sorted.length < FEWEST_CURVES) {
            return List.of();
        }
        // The gap must also be wide beside the spread of the rest, and wider still for a fit to logarithms.
        double allowance = transform == Transform.LOG ? LARGER : 1;
        double bulk = sorted[3 * last / 4] / sorted[(last + 3) / 4];
        if (sorted[last] > Math.max(LARGER * allowance, bulk) * sorted[last - 1]) {
            return note(curves, sizes, sorted[last], "at most", sorted[last - 1]);
        }
        return sorted[1] > Math.max(SMALLER * allowance, bulk) * sorted[0]
                ? note(curves, sizes, sorted[0], "at least", sorted[1])
                : List.of();
    }

    /** The upper quartile of the absolute values, which a stray value does not move. It is 0 for too few values. */
    private static double size(double[] values) {
        double[] sample = new double[Math.min(values.length, SAMPLE)];
        int count = 0;
        for (int i = 0; i < sample.length; i++) {
            double value = values[(int) ((long) i * values.length / sample.length)];
            if (!Double.isNaN(value)) {
                sample[count++] = Math.abs(value);
            }
        }
        Arrays.sort(sample, 0, count);
        return count < 3 ? 0 : sample[3 * (count - 1) / 4];
    }

    private static List<String> note(Curves curves, double[] sizes, double size, String bound, double nearest) {
        int curve = 0;
        while (sizes[curve] != size) {
            curve++;
        }
        return List.of("warning: the curve " + MessageText.quote(curves.ids().get(curve))
                + " is on a different scale from all the rest: its values are typically near " + NumberText.format(size)
                + ", and theirs " + bound + " " + NumberText.format(nearest)
                + ". Check its units, and leave it out if it measures something else");
    }
}
