package org.curvewise;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.IntFunction;

/** An immutable list of estimates, stored compactly: usually one function's values, point by point. */
public final class Estimates extends AbstractList<Estimate> implements RandomAccess {
    private final double[] values;

    Estimates(double[] values) {
        this.values = values;
    }

    /** Collects {@code size} estimates, asking for each once, in order. */
    public static Estimates of(int size, IntFunction<Estimate> source) {
        double[] values = new double[Math.multiplyExact(4, size)];
        for (int i = 0; i < size; i++) {
            Estimate estimate = source.apply(i);
            values[4 * i] = estimate.mean();
            values[4 * i + 1] = estimate.sd();
            values[4 * i + 2] = estimate.lower();
            values[4 * i + 3] = estimate.upper();
        }
        return new Estimates(values);
    }

    /** A compact copy of a list. */
    public static Estimates copyOf(List<Estimate> estimates) {
        return of(estimates.size(), estimates::get);
    }

    @Override
    public Estimate get(int index) {
        return new Estimate(values[4 * index], values[4 * index + 1], values[4 * index + 2], values[4 * index + 3]);
    }

    @Override
    public int size() {
        return values.length / 4;
    }

    /** The mean, SD and ends of each estimate in turn. The array is shared. */
    double[] values() {
        return values;
    }

    /** The posterior means alone. */
    public double[] means() {
        return stream().mapToDouble(Estimate::mean).toArray();
    }

    /** The count, and the estimates themselves if there are few, or else the first and the last. */
    @Override
    public String toString() {
        return size()
                + (size() == 1 ? " estimate: " : " estimates: ")
                + (size() <= 3 ? super.toString() : "[" + get(0) + ", ..., " + get(size() - 1) + "]");
    }
}
