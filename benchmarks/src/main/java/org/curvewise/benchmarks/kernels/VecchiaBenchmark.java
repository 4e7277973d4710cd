package org.curvewise.benchmarks.kernels;

import java.util.BitSet;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.DoubleStream;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.gp.Points;
import org.curvewise.gp.vecchia.NeighbourSearch;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.gp.vecchia.VecchiaLikelihood;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Randoms;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;

/** Times one Vecchia likelihood of scattered points, with a Matérn component of order 2 and a nugget. */
@State(Scope.Benchmark)
public class VecchiaBenchmark {
    private static final int POINTS = 100_000;
    private static final int NEIGHBOURS = 30;
    private static final int THREADS = 2;

    private final Correlation shape = Correlation.matern(2);
    private final PlacedCovariance covariance = new PlacedCovariance(
            List.of(PlacedCovariance.Part.isotropic(new PlacedCovariance.Scale(1, new double[0]), 0.1, 2)),
            List.of(new PlacedCovariance.Scale(0.1, new double[0])),
            0,
            0);
    private Workers workers;
    private Workspace workspace;
    private VecchiaLikelihood likelihood;
    private Batch values;

    /** The study that runs it. */
    @Command(
            name = "vecchia",
            description = "Time one likelihood of 100,000 points with 30 neighbours, on two threads.")
    public static final class Study implements Callable<Integer> {
        @Override
        public Integer call() throws RunnerException {
            OptionsBuilder options = new OptionsBuilder();
            options.include(VecchiaBenchmark.class.getName())
                    .mode(Mode.AverageTime)
                    .forks(1)
                    .warmupIterations(3)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(5)
                    .measurementTime(TimeValue.seconds(1))
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT);
            new Sheet("Mean seconds")
                    .row(new Runner(options.build())
                            .runSingle()
                            .getPrimaryResult()
                            .getScore());
            return 0;
        }
    }

    @Setup
    public void prepare() {
        workers = new Workers(THREADS);
        workspace = CpuBackend.best(workers).open();
        Randoms random = Randoms.stream(1, 0);
        Points points = new Points(
                2, DoubleStream.generate(random::uniform).limit(2 * POINTS).toArray());
        NeighbourSearch search = new NeighbourSearch(points, workers);
        BitSet none = new BitSet();
        BitSet all = new BitSet();
        all.set(0, POINTS);
        likelihood = new VecchiaLikelihood(
                workspace, points, search.sweeping(search.predecessors(none, search.order(none, all), NEIGHBOURS)));
        values = likelihood.store(
                List.of(DoubleStream.generate(random::normal).limit(POINTS).toArray()));
    }

    @Benchmark
    public double run() {
        return likelihood.whiten(workspace, shape, covariance, values).logLikelihood();
    }

    @TearDown
    public void close() {
        workspace.close();
        workers.close();
    }
}
