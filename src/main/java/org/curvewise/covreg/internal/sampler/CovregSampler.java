package org.curvewise.covreg.internal.sampler;

import java.util.Iterator;
import java.util.List;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;

/** The posterior, for the chain runner. */
public record CovregSampler(
        FitInProgress inProgress,
        Backend backend,
        DataMatrices matrices,
        CovregPrior prior,
        Iterator<double[]> starts,
        CovregMonitor monitor,
        int[] incompleteRows)
        implements Sampler {
    /** The block of draws, as {@link ParameterLayout} says, each followed by the incomplete rows' signals
     * and the values there of the mean's functions.
     */
    public static final int DRAWS = 0;

    private static final int MOST_KEPT = 1200;

    @Override
    public List<String> monitored() {
        return monitor.quantities().names();
    }

    @Override
    public List<Block> blocks() {
        int size = matrices.layout.size() + (matrices.layout.dictionary() + patterns()) * incompleteRows.length;
        return List.of(new Block(
                size, Math.min(MOST_KEPT, 2 * Block.within(size, MOST_KEPT).capacity())));
    }

    private int patterns() {
        return matrices.mean == null || matrices.mean.patterns() == null
                ? 0
                : matrices.mean.patterns().rows();
    }

    @Override
    public int defaultWarmup() {
        return matrices.mean == null ? 100 : 60;
    }

    @Override
    public int maxDraws() {
        return (double) matrices.layout.weights() * matrices.rows > 1e6 ? 5_000 : 20_000;
    }

    @Override
    public Chain start(Randoms random) {
        return Chain.in(backend, workspace -> new CovregChain(workspace, random));
    }

    private final class CovregChain implements Chain {
        private final Workspace workspace;
        private final Sweep sweep;
        private final CovregMonitor.Reading reading = monitor.new Reading();
        private final double[] signals = new double[matrices.layout.dictionary() * matrices.rows];

        private final double[] means = new double[patterns() * matrices.rows];

        CovregChain(Workspace workspace, Randoms random) {
            this.workspace = workspace;
            sweep = new Sweep(workspace, matrices, prior, random);
            Snapshot.restore(starts.next(), sweep::transfer);
        }

        @Override
        public void advance(boolean warmingUp) {
            sweep.advance(warmingUp);
        }

        @Override
        public boolean diverged() {
            return sweep.diverged();
        }

        @Override
        public void monitor(double[] values) {
            reading.read(sweep, values);
        }

        @Override
        public void record(int block, double[] values) {
            sweep.record(values);
            if (incompleteRows.length > 0) {
                workspace.download(sweep.signals.values, signals);
                if (sweep.mean != null && means.length > 0) {
                    workspace.download(sweep.mean.functions, means);
                }
            }
            int at = matrices.layout.size();
            for (int row : incompleteRows) {
                for (int from = row; from < signals.length; from += matrices.rows) {
                    values[at++] = signals[from];
                }
                for (int from = row; from < means.length; from += matrices.rows) {
                    values[at++] = means[from];
                }
            }
        }

        @Override
        public void transfer(Snapshot snapshot) {
            sweep.transfer(snapshot);
        }

        @Override
        public void close() {
            inProgress.close(workspace);
        }
    }
}
