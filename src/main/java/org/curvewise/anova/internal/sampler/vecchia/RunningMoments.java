package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.List;
import org.curvewise.mcmc.Snapshot;

/** The sums and squares of every draw of a row, of which too few can be kept to give their mean and SD closely. */
public final class RunningMoments {
    final double[] sums;
    final double[] squares;
    private double count;

    /** Zeros, to be filled with the sums of so many draws. */
    RunningMoments(int size, int draws) {
        sums = new double[size];
        squares = new double[size];
        count = draws;
    }

    /** The moments of the draws of several chains. */
    static RunningMoments pooled(List<RunningMoments> chains) {
        RunningMoments all = new RunningMoments(chains.get(0).sums.length, 0);
        chains.forEach(all::add);
        return all;
    }

    void add(RunningMoments others) {
        count += others.count;
        for (int i = 0; i < sums.length; i++) {
            sums[i] += others.sums[i];
            squares[i] += others.squares[i];
        }
    }

    public double mean(int position) {
        return sums[position] / count;
    }

    public double sd(int position) {
        return Math.sqrt(Math.max(0, squares[position] - sums[position] * mean(position)) / Math.max(1, count - 1));
    }

    /**
     * Shifts and scales a stretch of some kept draws, in place, so that each value has the mean and SD of all the
     * draws.
     *
     * @param at where the stretch starts in a kept draw
     * @param position where it starts in a row
     */
    void match(double[][] kept, int at, int position, int length) {
        double[] means = new double[length];
        double[] spreads = new double[length];
        for (double[] draw : kept) {
            Arrays.setAll(means, i -> means[i] + draw[at + i] / kept.length);
        }
        for (double[] draw : kept) {
            Arrays.setAll(spreads, i -> spreads[i] + (draw[at + i] - means[i]) * (draw[at + i] - means[i]));
        }
        Arrays.setAll(spreads, i -> spreads[i] > 0 ? sd(position + i) / Math.sqrt(spreads[i] / (kept.length - 1)) : 0);
        for (double[] draw : kept) {
            for (int i = 0; i < length; i++) {
                draw[at + i] = mean(position + i) + spreads[i] * (draw[at + i] - means[i]);
            }
        }
    }

    void transfer(Snapshot snapshot) {
        count = snapshot.value(count);
        snapshot.values(sums);
        snapshot.values(squares);
    }
}
