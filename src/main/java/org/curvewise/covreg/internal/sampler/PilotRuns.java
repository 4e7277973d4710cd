package org.curvewise.covreg.internal.sampler;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Sampling;
import org.curvewise.covreg.internal.data.RandomStreams;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * A first run of each chain. It begins with some rows held out, which scatters the chains and lets the model be
 * compared with one whose covariance is constant.
 */
public final class PilotRuns {
    /** A warm-up that the user has made shorter than this leaves the pilots out. */
    private static final int ITERATIONS = 60;

    private static final int CONSTANT_ITERATIONS = 40;

    /** The iterations on all the rows that end a pilot. */
    private static final int LAST_ITERATIONS = 24;
    /** Fewer rows cannot spare any. */
    private static final int FEWEST_ROWS = 20;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final DataMatrices matrices;
    private final ChainStart start;
    private int streams;

    /**
     * What the pilots found.
     *
     * @param starts the state from which each chain starts
     * @param gains for each row, its held-out log density less that under a constant covariance; or none
     */
    public record Result(List<double[]> starts, double[] gains) {}

    public PilotRuns(FitInProgress inProgress, Backend backend, DataMatrices matrices, ChainStart start) {
        this.inProgress = inProgress;
        this.backend = backend;
        this.matrices = matrices;
        this.start = start;
    }

    /**
     * Runs the pilots.
     *
     * @param constant the same data under a constant covariance, or null if there is nothing to compare
     */
    public Result run(Sampling sampling, @Nullable DataMatrices constant) {
        inProgress.engine().progress().update("pilot runs", 0, 1);
        int chains = sampling.chains();
        boolean brief = sampling.warmup().orElse(ITERATIONS) < ITERATIONS;
        if (brief || constant == null || matrices.rows < FEWEST_ROWS) {
            int iterations = brief ? 0 : ITERATIONS + LAST_ITERATIONS;
            return new Result(
                    each(chains, (workspace, chain, random) -> after(iterations, started(workspace, random))),
                    new double[0]);
        }
        List<HeldOutRun> varying = heldOut(Math.max(chains, HeldOutRun.FOLDS), matrices, ITERATIONS);
        double[] rival = HeldOutRun.pooled(heldOut(HeldOutRun.FOLDS, constant, CONSTANT_ITERATIONS));
        double[] own = HeldOutRun.pooled(varying);
        return new Result(
                each(chains, (workspace, chain, random) -> {
                    Sweep sweep = new Sweep(workspace, matrices, start.prior(), random);
                    Snapshot.restore(varying.get(chain).state(), sweep::transfer);
                    return after(LAST_ITERATIONS, sweep);
                }),
                IntStream.range(0, own.length)
                        .mapToDouble(row -> own[row] - rival[row])
                        .toArray());
    }

    private List<HeldOutRun> heldOut(int count, DataMatrices model, int iterations) {
        return each(
                count,
                (workspace, run, random) ->
                        HeldOutRun.of(workspace, start, model, run % HeldOutRun.FOLDS, iterations, random));
    }

    private Sweep started(Workspace workspace, Randoms random) {
        Sweep sweep = new Sweep(workspace, matrices, start.prior(), random);
        sweep.start(start.components());
        return sweep;
    }

    /** A chain's state after so many iterations of warm-up. */
    private static double[] after(int iterations, Sweep sweep) {
        for (int i = 0; i < iterations; i++) {
            Workers.checkInterrupt();
            sweep.advance(true);
        }
        return Snapshot.save(sweep::transfer);
    }

    private interface Task<T> {
        T run(Workspace workspace, int index, Randoms random);
    }

    /** Runs some tasks at once, each in a workspace and on a random stream of its own. */
    private <T> List<T> each(int count, Task<T> task) {
        long first = RandomStreams.PILOTS - streams;
        streams += count;
        return inProgress.engine().workers().map(count, index -> {
            try (Workspace workspace = backend.open()) {
                return task.run(workspace, index, Randoms.keyed(inProgress.seed(), first - index));
            }
        });
    }
}
