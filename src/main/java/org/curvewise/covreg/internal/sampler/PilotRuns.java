package org.curvewise.covreg.internal.sampler;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Sampling;
import org.curvewise.covreg.internal.data.RandomStreams;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.Summaries;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * A first run of each chain. It begins with some rows held out, which scatters the chains and lets the model be
 * compared with one whose covariance is constant.
 *
 * <p>With many series, the last dictionary column can settle on a group of them that explains far less than another
 * would, and no chain ever leaves such a mode. So a pilot whose likelihood is clearly lower than the best one's is run
 * again from a new point. None is ever a copy of another, so R-hat still compares independent chains.
 */
public final class PilotRuns {
    /** A warm-up that the user has made shorter than this leaves the pilots out. */
    private static final int ITERATIONS = 60;

    private static final int CONSTANT_ITERATIONS = 40;

    /** The iterations on all the rows, by whose later ones a pilot is judged. */
    private static final int JUDGED_ITERATIONS = 24;

    /** What counts as clearly lower, in SDs of the log likelihood from draw to draw. */
    private static final double GAP = 2.5;

    private static final int MOST_RESTARTS = 3;

    /** Fewer rows cannot spare any. */
    private static final int FEWEST_ROWS = 20;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final DataMatrices matrices;
    private final ChainStart start;
    private int streams;

    /** Where a pilot ended, and its log likelihood on the way. */
    record Pilot(double[] state, Estimate logLikelihood) {}

    /**
     * What the pilots found.
     *
     * @param starts the state from which each chain starts
     * @param restarted how many chains were started again
     * @param lower how many are still in a lower mode
     * @param gains for each row, its held-out log density less that under a constant covariance; or none
     */
    public record Result(List<double[]> starts, int restarted, int lower, double[] gains) {}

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
        if (sampling.warmup().orElse(ITERATIONS) < ITERATIONS) {
            return new Result(
                    each(chains, (workspace, chain, random) -> Snapshot.save(started(workspace, random)::transfer)),
                    0,
                    0,
                    new double[0]);
        }
        double[] gains = {};
        List<Pilot> pilots;
        if (constant == null || matrices.rows < FEWEST_ROWS) {
            pilots = fresh(chains);
        } else {
            List<HeldOutRun> varying = heldOut(Math.max(chains, HeldOutRun.FOLDS), matrices, ITERATIONS);
            double[] rival = HeldOutRun.pooled(heldOut(HeldOutRun.FOLDS, constant, CONSTANT_ITERATIONS));
            double[] own = HeldOutRun.pooled(varying);
            gains = IntStream.range(0, own.length)
                    .mapToDouble(row -> own[row] - rival[row])
                    .toArray();
            pilots = each(chains, (workspace, chain, random) -> {
                Sweep sweep = new Sweep(workspace, matrices, start.prior(), random);
                Snapshot.restore(varying.get(chain).state(), sweep::transfer);
                return judged(sweep, 0);
            });
        }
        return withRestarts(new ArrayList<>(pilots), gains);
    }

    /** Replaces each pilot that is clearly lower than the best by a new one. */
    Result withRestarts(List<Pilot> pilots, double[] gains) {
        Set<Integer> restarted = new HashSet<>();
        for (int round = 0; round < MOST_RESTARTS && !stragglers(pilots).isEmpty(); round++) {
            List<Integer> lower = stragglers(pilots);
            Iterator<Pilot> others = fresh(lower.size()).iterator();
            lower.forEach(chain -> pilots.set(chain, others.next()));
            restarted.addAll(lower);
        }
        return new Result(
                pilots.stream().map(Pilot::state).toList(),
                restarted.size(),
                stragglers(pilots).size(),
                gains);
    }

    /** The positions of the pilots that are clearly lower than the best. */
    static List<Integer> stragglers(List<Pilot> pilots) {
        double best = pilots.stream()
                .mapToDouble(pilot -> pilot.logLikelihood().mean())
                .max()
                .orElseThrow();
        double sd = pilots.stream()
                .mapToDouble(pilot -> pilot.logLikelihood().sd())
                .average()
                .orElseThrow();
        return IntStream.range(0, pilots.size())
                .filter(chain -> pilots.get(chain).logLikelihood().mean() < best - GAP * sd)
                .boxed()
                .toList();
    }

    private List<HeldOutRun> heldOut(int count, DataMatrices model, int iterations) {
        return each(
                count,
                (workspace, run, random) ->
                        HeldOutRun.of(workspace, start, model, run % HeldOutRun.FOLDS, iterations, random));
    }

    List<Pilot> fresh(int count) {
        return each(count, (workspace, chain, random) -> judged(started(workspace, random), ITERATIONS));
    }

    private Sweep started(Workspace workspace, Randoms random) {
        Sweep sweep = new Sweep(workspace, matrices, start.prior(), random);
        sweep.start(start.components());
        return sweep;
    }

    private static Pilot judged(Sweep sweep, int before) {
        double[] logLikelihoods = new double[2 * JUDGED_ITERATIONS / 3];
        for (int left = before + JUDGED_ITERATIONS - 1; left >= 0; left--) {
            Workers.checkInterrupt();
            sweep.advance(true);
            if (left < logLikelihoods.length) {
                logLikelihoods[left] = sweep.logLikelihood();
            }
        }
        return new Pilot(Snapshot.save(sweep::transfer), Summaries.estimate(logLikelihoods, 0.5));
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
