package org.curvewise.surfaces;

import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.Standardisation;
import org.curvewise.mcmc.Summaries;
import org.curvewise.text.Counted;

/** Surfaces with predictions, noise included, of their missing values. It is immutable. */
public final class Restored {
    private final Surfaces data;
    private final Standardisation standardisation;
    private final double z;

    /** The standardised mean and variance of each gap in turn, and the first gap of each surface. */
    private final double[] moments;

    private final int[] starts;

    Restored(Surfaces data, Standardisation standardisation, double level, double[] moments) {
        this.data = data;
        this.standardisation = standardisation;
        this.moments = moments;
        z = Summaries.normalQuantile(level);
        starts = new int[data.size() + 1];
        IntStream.range(0, data.size()).forEach(i -> starts[i + 1] = starts[i] + gaps(i).length);
    }

    private int[] gaps(int surface) {
        double[] values = data.values(surface);
        return IntStream.range(0, values.length)
                .filter(k -> Double.isNaN(values[k]))
                .toArray();
    }

    /** The surfaces, as they were given. */
    public Surfaces data() {
        return data;
    }

    /** One surface's missing values, in the order of its points. */
    public Estimates imputed(int surface) {
        return Estimates.of(starts[surface + 1] - starts[surface], gap -> estimate(starts[surface] + gap));
    }

    /** One surface's values, with the predicted mean in place of each missing one. */
    public double[] values(int surface) {
        double[] values = data.values(surface);
        int gap = starts[surface];
        for (int point : gaps(surface)) {
            values[point] = estimate(gap++).mean();
        }
        return values;
    }

    private Estimate estimate(int gap) {
        return Summaries.normal(
                standardisation.original(moments[2 * gap]), standardisation.sd() * Math.sqrt(moments[2 * gap + 1]), z);
    }

    /** The table {@code imputed}. */
    public Table table() {
        int[] owners = new int[moments.length / 2];
        double[] places = new double[moments.length];
        for (int i = 0, gap = 0; i < data.size(); i++) {
            double[] points = data.points(i);
            for (int point : gaps(i)) {
                owners[gap] = i;
                System.arraycopy(points, 2 * point, places, 2 * gap++, 2);
            }
        }
        return Table.named("imputed", owners.length)
                .text("id", row -> data.ids().get(owners[row]))
                .time("x", TimeScale.NUMBER, row -> places[2 * row])
                .time("y", TimeScale.NUMBER, row -> places[2 * row + 1])
                .estimates(this::estimate);
    }

    @Override
    public String toString() {
        return Counted.of(data.size(), "surface") + " with " + Counted.of(data.missing(), "predicted value");
    }
}
