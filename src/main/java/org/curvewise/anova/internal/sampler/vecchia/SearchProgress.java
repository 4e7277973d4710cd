package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.curvewise.fitting.FinishedSteps;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.vecchia.FisherScoring;

/**
 * What checkpoints keep of one search for the covariances. A search always takes the same steps in the same order, so
 * one that is resumed goes through them again, and is handed the results of those that were finished.
 */
public final class SearchProgress {
    private final FinishedSteps finished;
    private final String name;
    private int steps;

    /** The progress of a fit's search of a given number. */
    public SearchProgress(FinishedSteps finished, int number) {
        this.finished = finished;
        name = "search " + number + " ";
    }

    /** The result of the next step. */
    double[] next(Supplier<double[]> step) {
        return finished.recall(name + steps++, step);
    }

    /** The same of a climb under some structure. */
    FisherScoring.Top climb(Covariance structure, Supplier<FisherScoring.Top> climb) {
        int size = structure.size();
        double[] packed = next(() -> {
            FisherScoring.Top top = climb.get();
            return DoubleStream.concat(
                            DoubleStream.of(top.height(), top.settled() ? 1 : 0),
                            DoubleStream.concat(
                                    Arrays.stream(top.estimate().mode().point()),
                                    Arrays.stream(top.estimate().spread())))
                    .toArray();
        });
        return new FisherScoring.Top(
                new CovarianceEstimate(
                        structure.at(Arrays.copyOfRange(packed, 2, 2 + size)),
                        Arrays.copyOfRange(packed, 2 + size, packed.length)),
                packed[0],
                packed[1] > 0);
    }

    /**
     * The values in the holes after the next draw of them. Only the latest are kept, and stand in for any earlier ones,
     * since all the steps that read those are finished.
     */
    double[] holes(Supplier<double[]> draw) {
        int step = steps++;
        double[] latest = finished.find(name + "holes")
                .filter(saved -> saved[0] >= step)
                .orElseGet(() -> finished.keep(
                        name + "holes",
                        DoubleStream.concat(DoubleStream.of(step), Arrays.stream(draw.get()))
                                .toArray()));
        return Arrays.copyOfRange(latest, 1, latest.length);
    }

    /** The number of steps so far. */
    int steps() {
        return steps;
    }
}
