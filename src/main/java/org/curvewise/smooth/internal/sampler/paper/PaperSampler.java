package org.curvewise.smooth.internal.sampler.paper;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.CurveBasis;
import org.curvewise.smooth.internal.prior.PaperPrior;
import org.curvewise.smooth.internal.prior.PopulationPrior;
import org.curvewise.smooth.internal.sampler.SmoothMonitor;

/** The posterior of the model as published, for the chain runner. */
public final class PaperSampler implements Sampler {
    /** The block that holds whole populations, in the form of {@link DrawLayout}. */
    public static final int POPULATIONS = 0;

    /** The block that holds the mean alone. It is small, so more draws are kept, which bands need. */
    public static final int MEANS = 1;

    private static final double MOST_WORK = 4e12;

    private final Backend backend;
    private final CurvePlans plans;
    private final PopulationPrior prior;
    private final SmoothMonitor monitor;
    private final FitInProgress inProgress;
    private final Indices monitoredRows;
    /** The variance in the units of the data that is one here. */
    private final double unit;

    /** Lays the curves out in a workspace, which must stay open while the chains run. */
    public PaperSampler(
            FitInProgress inProgress,
            Backend backend,
            Workspace workspace,
            PaperPrior chosen,
            ObservedCurves curves,
            double[] grid) {
        this.inProgress = inProgress;
        this.backend = backend;
        CurveBasis curveBasis = chosen.curveBasis();
        prior = chosen.prior();
        unit = curveBasis.units().sd() * curveBasis.units().sd();
        plans = new CurvePlans(
                workspace,
                curveBasis.residuals(workspace, curves),
                curveBasis.basisAt(workspace, curves.times()),
                curves.curves().size() <= FilledGrid.MOST_CURVES
                        ? FilledGrid.MOST_CURVES
                        : MonitoredQuantities.VALUES_PER_FUNCTION);
        int[] sources = plans.sources();
        int[] whole = IntStream.range(0, sources.length)
                .filter(row -> sources[row] >= 0)
                .toArray();
        int[] rows = Arrays.stream(MonitoredQuantities.spread(whole.length))
                .map(i -> whole[i])
                .toArray();
        monitoredRows = workspace.indices(1, rows);
        monitor = new SmoothMonitor(
                workspace,
                curveBasis,
                grid,
                Arrays.stream(rows).map(row -> sources[row]).toArray(),
                List.of(SmoothMonitor.NOISE, SmoothMonitor.SCALE));
        workspace.finish();
    }

    /** The rows of the stack that a draw is made from: the deviations, and the mean. */
    public int stackRows() {
        return plans.rows() + 1;
    }

    @Override
    public List<String> monitored() {
        return monitor.names();
    }

    @Override
    public List<Block> blocks() {
        int size = DrawLayout.drawSize(plans.rank(), plans.rows() + 1);
        return List.of(Block.within(size, 1000), new Block(plans.rank(), 4000));
    }

    @Override
    public int defaultWarmup() {
        return Math.min(1000, 200 + plans.data().curves().size());
    }

    @Override
    public int maxDraws() {
        return 1000 * (int) Math.max(5, Math.min(250, MOST_WORK / plans.work() / 4000));
    }

    @Override
    public Chain start(Randoms random) {
        return Chain.in(backend, workspace -> new PaperChain(workspace, random));
    }

    private final class PaperChain implements Chain {
        private final Workspace workspace;
        private final PaperSweep sweep;
        private final SmoothMonitor.Reading reading = monitor.newReading();
        /** The Cholesky factor of Σ times Bᵀ, r x times. */
        private final Batch roots;
        /** The monitored curves' coefficients, q x r. */
        private final Batch coefficients;
        /** √c times the mean that the stack's deviations are measured from, 1 x r, a view. */
        private final Batch stackMean;
        /** The mean, the covariance and the curves at the monitored times, and a view of each. */
        private final List<Batch> atTimes;

        private final double[] buffer;

        PaperChain(Workspace workspace, Randoms random) {
            this.workspace = workspace;
            sweep = new PaperSweep(workspace, plans, prior, random);
            int size = monitor.basis().columns();
            int curves = monitoredRows.length();
            roots = workspace.matrix(plans.rank(), size);
            coefficients = workspace.matrix(curves, plans.rank());
            stackMean = sweep.stack().rowRange(plans.rows(), 1);
            Batch all = workspace.matrix(1 + size + curves, size);
            atTimes = List.of(all, all.rowRange(0, 1), all.rowRange(1, size), all.rowRange(1 + size, curves));
            buffer = new double[Math.max((int) all.size(), plans.rank() * plans.rank())];
            sweep.disperse();
        }

        @Override
        public void advance(boolean warmingUp) {
            sweep.advance(warmingUp);
        }

        @Override
        public void monitor(double[] values) {
            Population population = sweep.population();
            workspace.product(population.mean(), monitor.basis(), atTimes.get(1));
            workspace.copy(monitor.basis(), roots);
            workspace.solveLeft(population.covariance().precisionRoot(), roots);
            workspace.product(roots.t(), roots, atTimes.get(2));
            workspace.gather(sweep.stack(), monitoredRows, null, coefficients);
            workspace.add(1 / Math.sqrt(prior.meanWeight()), stackMean, coefficients);
            workspace.product(coefficients, monitor.basis(), atTimes.get(3));
            workspace.download(atTimes.get(0), buffer);
            DoubleBuffer.wrap(buffer)
                    .get(reading.mean())
                    .get(reading.covariance())
                    .get(reading.curves());
            reading.parameters()[0] = unit * population.noiseVariance();
            reading.parameters()[1] = unit * sweep.scale();
            monitor.read(reading, values);
        }

        @Override
        public void record(int block, double[] values) {
            if (block == MEANS) {
                workspace.download(sweep.population().mean(), values);
            } else {
                DrawLayout.record(workspace, sweep, buffer, values);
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
