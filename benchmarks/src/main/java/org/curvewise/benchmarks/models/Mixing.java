package org.curvewise.benchmarks.models;

import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.curvewise.Convergence;
import org.curvewise.Progress;
import org.curvewise.Sampling;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.ChainRunner;
import org.curvewise.mcmc.Run;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;

/** A table of effective draws a second, and the running of a rival sampler with the product's runner and backend. */
final class Mixing {
    private final Sheet sheet =
            new Sheet("Sampler", "Draws a chain", "Seconds", "Largest R-hat", "Least ESS", "ESS a second");

    void row(String name, Convergence convergence, double seconds) {
        sheet.row(
                name,
                convergence.draws(),
                seconds,
                convergence.maxRhat(),
                convergence.minEss(),
                convergence.minEss() / seconds);
    }

    /** Runs four chains, with a fifth as much warm-up as draws. */
    void run(String name, int draws, BiFunction<Workspace, Randoms, Rival> start) {
        try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors());
                Backend backend = CpuBackend.best(workers)) {
            Sampler sampler = new Sampler() {
                @Override
                public List<String> monitored() {
                    return IntStream.range(0, Rival.MONITORED)
                            .mapToObj(Integer::toString)
                            .toList();
                }

                @Override
                public List<Block> blocks() {
                    return List.of();
                }

                @Override
                public int defaultWarmup() {
                    return draws / 5;
                }

                @Override
                public int maxDraws() {
                    return draws;
                }

                @Override
                public Chain start(Randoms random) {
                    return start.apply(backend.open(), random);
                }
            };
            long began = System.nanoTime();
            Run run = ChainRunner.run(
                    sampler, new Sampling(1, 4, OptionalInt.empty(), OptionalInt.of(draws)), workers, Progress.NONE);
            row(name, run.convergence(), (System.nanoTime() - began) / 1e9);
        }
    }

    /**
     * A chain that is only monitored: it keeps no blocks and is never saved. Places that it leaves alone are constant.
     */
    interface Rival extends Chain {
        int MONITORED = 40;

        @Override
        default void record(int block, double[] values) {
            throw new UnsupportedOperationException();
        }

        @Override
        default void transfer(Snapshot snapshot) {
            throw new UnsupportedOperationException();
        }

        @Override
        default void close() {}
    }
}
