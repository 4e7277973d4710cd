package org.curvewise.mcmc;

import java.util.Arrays;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.InputException;

/**
 * Exact pointwise estimates from draws that come one at a time. Of each value it holds only two sums and the draws in
 * its two tails. It is for one thread at a time.
 */
public final class StreamingSummary {
    /** Draws wait in batches, so that each value's tails are fetched from memory once a batch. */
    private static final int BATCH = 16;

    private final int size;
    private final int draws;
    private final int tail;
    private final Quantile lower;
    private final Quantile upper;
    private final double[][] batch;
    private final double[] firsts;
    private final double[] sums;
    private final double[] squares;

    /** For each value, two heaps with the largest on top: of its lowest draws, and of its highest draws negated. */
    private final double[] heaps;

    private int added;

    /** A summary of exactly {@code draws} draws of {@code size} values. */
    public StreamingSummary(int size, int draws, double level) {
        this.size = size;
        this.draws = draws;
        tail = tailLength(draws, level);
        lower = Quantile.of((1 - level) / 2, draws);
        upper = Quantile.of((1 + level) / 2, draws);
        heaps = new double[Math.multiplyExact(size, 2 * tail)];
        Arrays.fill(heaps, Double.POSITIVE_INFINITY);
        batch = new double[Math.min(BATCH, draws)][size];
        firsts = new double[size];
        sums = new double[size];
        squares = new double[size];
    }

    /** The memory that such a summary holds, apart from its result. It is proportional to {@code size}. */
    public static long bytes(int size, int draws, double level) {
        return (2L * tailLength(draws, level) + Math.min(BATCH, draws) + 3) * size * Double.BYTES;
    }

    private static int tailLength(int draws, double level) {
        Summaries.checkLevel(level);
        Summaries.checkDraws(draws);
        return Math.max(
                Quantile.of((1 - level) / 2, draws).above() + 1,
                draws - Quantile.of((1 + level) / 2, draws).below());
    }

    /** Adds a draw of every value. The caller may then reuse the array. */
    public void add(double[] values) {
        if (values.length != size) {
            throw new InputException("a draw must have " + size + " values, not " + values.length);
        }
        if (added == draws) {
            throw new IllegalStateException("all " + draws + " draws have been added");
        }
        if (added == 0) {
            System.arraycopy(values, 0, firsts, 0, size);
        }
        int row = added++ % BATCH;
        System.arraycopy(values, 0, batch[row], 0, size);
        if (row == BATCH - 1 || added == draws) {
            for (int value = 0; value < size; value++) {
                absorb(value, row + 1);
            }
        }
    }

    /** The estimates, once every draw has been added. */
    public Estimates result() {
        if (added < draws) {
            throw new IllegalStateException("only " + added + " of " + draws + " draws have been added");
        }
        return Estimates.of(size, this::estimate);
    }

    private void absorb(int value, int rows) {
        int lows = 2 * tail * value;
        int highs = lows + tail;
        double first = firsts[value];
        double sum = sums[value];
        double square = squares[value];
        for (int row = 0; row < rows; row++) {
            double draw = batch[row][value];
            double shifted = draw - first;
            sum += shifted;
            square += shifted * shifted;
            if (draw < heaps[lows]) {
                replaceTop(lows, draw);
            }
            if (-draw < heaps[highs]) {
                replaceTop(highs, -draw);
            }
        }
        sums[value] = sum;
        squares[value] = square;
    }

    private void replaceTop(int heap, double draw) {
        int hole = 0;
        for (int child = 1; child < tail; child = 2 * hole + 1) {
            if (child + 1 < tail) {
                // The sign bit picks the larger child without a branch, which would be mispredicted half the time.
                child += (int) (Double.doubleToRawLongBits(heaps[heap + child] - heaps[heap + child + 1]) >>> 63);
            }
            if (heaps[heap + child] <= draw) {
                break;
            }
            heaps[heap + hole] = heaps[heap + child];
            hole = child;
        }
        heaps[heap + hole] = draw;
    }

    private Estimate estimate(int value) {
        double[] lowest = sortedHeap(2 * tail * value);
        double[] negatedHighest = sortedHeap(2 * tail * value + tail);
        double high =
                upper.between(-negatedHighest[draws - 1 - upper.below()], -negatedHighest[draws - 1 - upper.above()]);
        return Summaries.fromSums(draws, firsts[value], sums[value], squares[value], lower.in(lowest), high);
    }

    private double[] sortedHeap(int heap) {
        double[] sorted = Arrays.copyOfRange(heaps, heap, heap + tail);
        Arrays.sort(sorted);
        return sorted;
    }
}
