package org.curvewise.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.curvewise.Checkpoints;
import org.curvewise.FitState;
import org.curvewise.Progress;
import org.curvewise.Sampling;
import org.curvewise.linalg.Workers;

/** Runs a sampler's chains in parallel: warm-up, then draws until they converge or reach the number asked for. */
public final class ChainRunner {
    private static final int FIRST_CHECK = 250;

    private final Sampler sampler;
    private final Sampling sampling;
    private final Workers workers;
    private final Progress progress;
    private final int warmup;
    private final List<RunningChain> chains = new ArrayList<>();

    private final Checkpoints checkpoints;

    /** The draws at the next check, and the worst quantities of the last. */
    private int draws;

    private List<String> suspects = List.of();

    private ChainRunner(
            Sampler sampler, Sampling sampling, Workers workers, Progress progress, Checkpoints checkpoints) {
        this.checkpoints = checkpoints;
        this.sampler = sampler;
        this.sampling = sampling;
        this.workers = workers;
        this.progress = progress;
        this.warmup = sampling.warmup().orElse(sampler.defaultWarmup());
        if (Set.copyOf(sampler.monitored()).size() < sampler.monitored().size()) {
            throw new IllegalStateException("monitored quantities share a name: " + sampler.monitored());
        }
    }

    /**
     * Samples. The result depends on the sampler and the settings alone, not on threads or time. Chains are started one
     * by one on the calling thread, and are closed however the run ends.
     *
     * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
     * @throws IllegalStateException if a monitored value is not finite
     */
    public static Run run(Sampler sampler, Sampling sampling, Workers workers, Progress progress) {
        return run(sampler, sampling, workers, progress, Checkpoints.NONE);
    }

    /** Samples likewise, from the last checkpoint if there is one. */
    public static Run run(
            Sampler sampler, Sampling sampling, Workers workers, Progress progress, Checkpoints checkpoints) {
        return new ChainRunner(sampler, sampling, workers, progress, checkpoints).startAndSample();
    }

    /** Recursive, so that each chain has a try-with-resources of its own and no failure to close hides another. */
    private Run startAndSample() {
        if (chains.size() == sampling.chains()) {
            return sample();
        }
        Workers.checkInterrupt();
        try (RunningChain chain = new RunningChain(sampler, sampling, warmup, chains.size())) {
            chains.add(chain);
            return startAndSample();
        }
    }

    private Run sample() {
        int limit = sampling.draws().orElse(sampler.maxDraws());
        draws = sampling.draws().orElse(Math.min(FIRST_CHECK, limit));
        checkpoints.load().ifPresent(this::restore);
        advance(new Stage("warm-up", chains, 0, warmup));
        while (true) {
            chains.forEach(chain -> chain.makeRoomFor(draws));
            advance(new Stage("sampling", chains, warmup, (long) warmup + draws));
            // While the worst quantities of the last full check still fail, the others need no diagnosis.
            Verdict verdict = suspects.isEmpty() || draws == limit ? null : new Verdict(diagnose(suspects));
            if (verdict == null || verdict.converged()) {
                Trace trace = diagnose(sampler.monitored());
                verdict = new Verdict(trace);
                if (verdict.converged() || draws == limit) {
                    return finish(trace, verdict);
                }
                suspects = verdict.worst();
            }
            draws = (int) Math.min(limit, Math.ceil(draws * verdict.growth()));
        }
    }

    private void advance(Stage stage) {
        while (!stage.run(workers, progress, checkpoints::isDue)) {
            FitState state = new FitState()
                    .put("next_check", new int[] {draws})
                    .put("suspects", suspects.toArray(String[]::new));
            chains.forEach(chain -> chain.save(state));
            checkpoints.save(state);
        }
    }

    private void restore(FitState state) {
        draws = state.ints("next_check")[0];
        suspects = List.of(state.strings("suspects"));
        chains.forEach(chain -> chain.restore(state));
    }

    private Trace diagnose(List<String> names) {
        List<String> monitored = sampler.monitored();
        double[][] rows = pooled(RunningChain::trace);
        double[][] columns = new double[names.size()][rows.length];
        for (int column = 0; column < columns.length; column++) {
            int quantity = monitored.indexOf(names.get(column));
            for (int row = 0; row < rows.length; row++) {
                columns[column][row] = rows[row][quantity];
            }
        }
        return Trace.of(names, chains.size(), rows.length / chains.size(), columns, workers);
    }

    private Run finish(Trace trace, Verdict verdict) {
        long divergences = chains.stream().mapToLong(RunningChain::divergences).sum();
        return new Run(
                verdict.convergence(chains.size(), warmup, draws),
                Stream.of(
                                verdict.warning(draws, sampling.draws().isPresent()),
                                Verdict.ofDivergences(divergences, (long) chains.size() * draws))
                        .flatMap(Optional::stream)
                        .toList(),
                divergences,
                pooledBlocks(),
                trace);
    }

    private double[][][] pooledBlocks() {
        double[][][] blocks = new double[sampler.blocks().size()][][];
        Arrays.setAll(blocks, block -> pooled(chain -> chain.block(block)));
        return blocks;
    }

    private double[][] pooled(Function<RunningChain, List<double[]>> part) {
        List<double[]> rows = new ArrayList<>();
        for (RunningChain chain : chains) {
            rows.addAll(part.apply(chain));
        }
        return rows.toArray(new double[0][]);
    }
}
