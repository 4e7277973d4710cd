package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.fitting.FinishedSteps;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.gp.vecchia.FisherScoring;
import org.curvewise.observation.ObservedValue;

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

    /** The same of a climb in so many dimensions. */
    FisherScoring.Top climb(int size, Supplier<FisherScoring.Top> climb) {
        double[] packed = next(() -> {
            FisherScoring.Top top = climb.get();
            return DoubleStream.concat(
                            DoubleStream.of(top.height(), top.settled() ? 1 : 0),
                            DoubleStream.concat(
                                    Arrays.stream(top.mode().point()),
                                    Arrays.stream(top.mode().covariance())))
                    .toArray();
        });
        return new FisherScoring.Top(
                new PosteriorMode(
                        Arrays.copyOfRange(packed, 2, 2 + size), Arrays.copyOfRange(packed, 2 + size, packed.length)),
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

    /** Ends this search in favour of another, which lacks some outliers and has a given metric. */
    public void supersede(Set<ObservedValue> outliers, double[] metric) {
        finished.keep(name + "metric", metric);
        finished.keep(
                name + "outliers",
                outliers.stream()
                        .flatMapToDouble(value -> DoubleStream.of(value.curve(), value.index()))
                        .toArray());
    }

    public boolean isSuperseded() {
        return finished.find(name + "outliers").isPresent();
    }

    /** The outliers that a superseded search found. */
    public Set<ObservedValue> outliers() {
        double[] pairs = finished.find(name + "outliers").orElseThrow();
        return IntStream.range(0, pairs.length / 2)
                .mapToObj(i -> new ObservedValue((int) pairs[2 * i], (int) pairs[2 * i + 1]))
                .collect(Collectors.toSet());
    }

    /** The metric that it left for the next. */
    public double[] metric() {
        return finished.find(name + "metric").orElseThrow();
    }
}
