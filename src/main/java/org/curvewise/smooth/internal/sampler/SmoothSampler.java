package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.observation.NoiseWhitening;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.CurveBasis;

/** The posterior of the default model, for the chain runner. */
public final class SmoothSampler implements Sampler {
    /** The block that holds whole populations: σ², v, κ, and then the k rows of T⁻¹Λ and the mean, r values each. */
    public static final int POPULATIONS = 0;
    /** The block that holds the mean alone. It is small, so more draws are kept, which bands need. */
    public static final int MEANS = 1;
    /** The number of variances at the start of a population. */
    public static final int VARIANCES = 3;

    /** The name of δ. */
    public static final String DELTA = "delta";

    /** The names of the noise's variance, v, s, κk and δ. Those that are held come last, and are not monitored. */
    private static final List<String> PARAMETERS =
            List.of(SmoothMonitor.NOISE, "detail_variance", SmoothMonitor.SCALE, "slope_variance", DELTA);

    private static final double MOST_WORK = 4e12;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final SplitPrior prior;
    private final CurveSteps.Data data;
    private final SmoothMonitor monitor;
    /** The mean variance of the noise, and of the signal, under the fitted process, in the units of the data. */
    private final double noiseUnit;

    private final double signalUnit;
    /** The SD of log σ² in the results, where the chains hold it. */
    private final double noiseError;
    /** That which the range of persistent noise adds. Populations take it from the draws of the process. */
    private final double noiseAlongRidge;
    /** The covariance of the details at the monitored times, when v is one. */
    private final double[] detailCovariance;

    /** Lays the curves out in a workspace, which must stay open while the chains run. */
    public SmoothSampler(
            FitInProgress inProgress,
            Backend backend,
            Workspace workspace,
            CurveBasis curveBasis,
            CurveProcess fitted,
            ObservedCurves curves,
            double[] grid,
            OptionalDouble delta) {
        this.inProgress = inProgress;
        this.backend = backend;
        VaryingProcess process = fitted.estimate().process();
        noiseError = fitted.noiseError();
        noiseAlongRidge = fitted.estimate().noiseAlongRidge();
        double[] times = curves.times();
        double[] noiseSds = process.noiseSds(times);
        Batch basis = curveBasis.basisAt(workspace, times);
        CurveBasis.weigh(workspace, Arrays.stream(noiseSds).map(sd -> 1 / sd).toArray(), basis);
        ObservedCurves residuals =
                curveBasis.residuals(workspace, curves).dividedBy((curve, j) -> noiseSds[curve.points()[j]]);
        VaryingProcess stillToWhiten = process;
        if (NoiseWhitening.isShared(curves, process)) {
            residuals = NoiseWhitening.applyShared(workspace, residuals, process, basis);
            stillToWhiten = new VaryingProcess(process.stationary(), process.profiles());
        }
        SamplingPlan plan = SamplingPlan.of(workspace, curves, basis, fitted, delta);
        data = plan.onGrid()
                ? new GridCurves(workspace, plan.prior(), residuals, basis)
                : new OwnTimeCurves(workspace, plan.prior(), residuals, basis, stillToWhiten);
        basis.close();
        workspace.finish();
        prior = inProgress.isRehearsal() ? plan.prior() : plan.tuned(() -> pilot(plan.prior()));

        double unit = curveBasis.units().sd() * curveBasis.units().sd();
        noiseUnit = unit * meanSquare(curves, noiseSds);
        signalUnit = unit * meanSquare(curves, process.signalSds(times));
        monitor = new SmoothMonitor(
                workspace,
                curveBasis,
                grid,
                data.monitoredSources(),
                PARAMETERS.subList(0, prior.held() != null ? 2 : delta.isPresent() ? 4 : 5));
        Batch details = monitor.basis().rowRange(prior.leading(), prior.details());
        Batch covariance = workspace.matrix(details.columns(), details.columns());
        workspace.product(details.t(), details, covariance);
        detailCovariance = workspace.download(covariance);
        workspace.finish();
    }

    private SplitPrior.Held pilot(SplitPrior chosen) {
        Workspace workspace = backend.open();
        try {
            return Sweep.pilot(
                    workspace,
                    Randoms.keyed(inProgress.seed(), RandomStreams.PILOT),
                    chosen,
                    data,
                    inProgress.engine().progress());
        } finally {
            inProgress.close(workspace);
        }
    }

    /** δ, if the chains hold it. */
    public OptionalDouble heldDelta() {
        SplitPrior.Held held = prior.held();
        return held == null || prior.fixedDelta().isPresent()
                ? prior.fixedDelta()
                : OptionalDouble.of(2 + Math.exp(held.logExcess()));
    }

    /** s in the units of the data, if the chains hold it. */
    public OptionalDouble heldScale() {
        SplitPrior.Held held = prior.held();
        return held == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(signalUnit * Math.exp(held.logExcess() + held.logScale()));
    }

    private static double meanSquare(ObservedCurves curves, double[] atTimes) {
        double[] counts = curves.counts();
        return IntStream.range(0, counts.length)
                        .mapToDouble(i -> counts[i] * atTimes[i] * atTimes[i])
                        .sum()
                / curves.observations();
    }

    public SplitPrior prior() {
        return prior;
    }

    /** Whether the curves are taken as one table, which Gibbs steps alone can sample. */
    public boolean isOnGrid() {
        return data instanceof GridCurves;
    }

    /** The names of the scalar parameters. */
    public List<String> parameters() {
        return monitor.parameters();
    }

    @Override
    public List<String> monitored() {
        return monitor.names();
    }

    @Override
    public List<Block> blocks() {
        return List.of(
                Block.within(VARIANCES + (prior.leading() + 1) * prior.rank(), 1000), new Block(prior.rank(), 4000));
    }

    @Override
    public int defaultWarmup() {
        return 100;
    }

    @Override
    public int maxDraws() {
        return 1000 * (int) Math.max(5, Math.min(250, MOST_WORK / data.work() / 4000));
    }

    @Override
    public Chain start(Randoms random) {
        return Chain.in(backend, workspace -> new SmoothChain(workspace, random));
    }

    private final class SmoothChain implements Chain {
        private final Workspace workspace;
        private final Randoms random;
        private final Sweep sweep;
        private final SplitPopulation population;
        private final SmoothMonitor.Reading reading = monitor.newReading();
        private final double[] buffer;
        /**
         * T⁻¹ times the top of Λ, whose Gram matrix is the learnt part of the covariance, then the mean, (k + 1) x r.
         */
        private final Batch roots;
        /** Its first k rows. */
        private final Batch leadingRoots;
        /** Λ at the monitored times, (k + 1) x times, and then the monitored curves at them, in one batch. */
        private final Batch atTimes;
        /** The first k rows of that, its first k + 1 rows, and the rest. */
        private final List<Batch> parts;
        /** The monitored curves' coefficients, q x r. */
        private final Batch coefficients;

        SmoothChain(Workspace workspace, Randoms random) {
            this.workspace = workspace;
            this.random = random;
            sweep = new Sweep(workspace, random, prior, data);
            population = sweep.population();
            int leading = prior.leading();
            int curves = data.monitoredSources().length;
            roots = workspace.matrix(leading + 1, prior.rank());
            leadingRoots = roots.rowRange(0, leading);
            atTimes = workspace.matrix(leading + 1 + curves, monitor.basis().columns());
            parts = List.of(
                    atTimes.rowRange(0, leading),
                    atTimes.rowRange(0, leading + 1),
                    atTimes.rowRange(leading + 1, curves));
            coefficients = workspace.matrix(curves, prior.rank());
            buffer = new double[(int) Math.max(atTimes.size(), roots.size())];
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
            workspace.product(population.loadings, monitor.basis(), parts.get(1));
            workspace.solveLeft(population.root, parts.get(0));
            workspace.upload(sweep.monitored(), coefficients);
            workspace.product(coefficients, monitor.basis(), parts.get(2));
            workspace.download(atTimes, buffer);
            int size = atTimes.columns();
            int leading = prior.leading();
            double detail = population.detailVariance();
            System.arraycopy(buffer, leading * size, reading.mean(), 0, size);
            System.arraycopy(buffer, (leading + 1) * size, reading.curves(), 0, reading.curves().length);
            for (int entry : monitor.covarianceEntries()) {
                double sum = detail * detailCovariance[entry];
                for (int a = 0; a < leading; a++) {
                    sum += buffer[a * size + entry / size] * buffer[a * size + entry % size];
                }
                reading.covariance()[entry] = sum;
            }
            double[] parameters = {
                noiseUnit * noiseVariance() * (noiseAlongRidge > 0 ? Math.exp(noiseAlongRidge * random.normal()) : 1),
                detail,
                signalUnit * population.scale(),
                leading * population.slopeVariance(),
                population.delta()
            };
            System.arraycopy(parameters, 0, reading.parameters(), 0, reading.parameters().length);
            monitor.read(reading, values);
        }

        private double noiseVariance() {
            return prior.holdsNoise() ? Math.exp(noiseError * population.logNoise) : population.noiseVariance();
        }

        @Override
        public void record(int block, double[] values) {
            if (block == MEANS) {
                System.arraycopy(population.hostLoadings(), prior.leading() * prior.rank(), values, 0, values.length);
                return;
            }
            values[0] = noiseVariance();
            values[1] = population.detailVariance();
            values[2] = population.slopeVariance();
            workspace.copy(population.loadings, roots);
            workspace.solveLeft(population.root, leadingRoots);
            workspace.download(roots, buffer);
            System.arraycopy(buffer, 0, values, VARIANCES, values.length - VARIANCES);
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
