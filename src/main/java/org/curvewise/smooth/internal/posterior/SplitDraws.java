package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.SplitPrior;
import org.curvewise.gp.varying.ProcessEstimate;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.Run;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.NoiseWhitening;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.CurveBasis;
import org.curvewise.smooth.internal.sampler.RandomStreams;
import org.curvewise.smooth.internal.sampler.SmoothSampler;
import org.jspecify.annotations.Nullable;

/**
 * The draws of the default model. The chains hold the process at its mode. Its uncertainty joins here: each draw takes
 * the shape of its noise, and the covariance of the independent part of its details, from a draw of the process.
 *
 * <p>Equation 25 of docs/methods/smooth.md.
 */
public final class SplitDraws implements PopulationDraws {
    /**
     * The draws of the process that the populations take in turn, with the mode. The count is prime, so that no stride
     * favours some.
     */
    private static final int PROCESSES = 17;

    private static final int NOISE_DRAWS = 1000;
    /** The multiply-adds that the fitted curves' estimates may take, which sets how many draws they average over. */
    private static final double AVERAGING_WORK = 3e10;

    private static final int FEWEST_AVERAGED = 72;
    private static final int MOST_AVERAGED = 256;
    private static final int VARIANCE_DRAWS = 24;
    private static final double RIDGE = 1e-6;

    private final CurveBasis basis;
    private final ProcessEstimate estimate;
    private final double[] pivotTimes;
    private final KeptDraws populations;
    private final float[] means;
    private final int averagedDraws;
    private final long seed;
    private final int rank;
    private final int leading;
    private final List<VaryingProcess> processes;
    private @Nullable List<double[]> roots;

    private SplitDraws(
            CurveBasis basis,
            ProcessEstimate estimate,
            double[] pivotTimes,
            KeptDraws populations,
            float[] means,
            int averagedDraws,
            long seed) {
        this.basis = basis;
        this.estimate = estimate;
        this.pivotTimes = pivotTimes;
        this.populations = populations;
        this.means = means;
        this.averagedDraws = averagedDraws;
        this.seed = seed;
        rank = basis.rank();
        leading = (populations.size() - SmoothSampler.VARIANCES) / rank - 1;
        processes = new ArrayList<>(estimate.draws(PROCESSES - 1, Randoms.keyed(seed, RandomStreams.PROCESSES)));
        processes.add(estimate.process());
    }

    /** The draws of a run on some curves. */
    public static SplitDraws of(Run run, CurveBasis basis, ProcessEstimate estimate, ObservedCurves curves, long seed) {
        double[] candidates = CurveProcess.candidates(curves);
        double[] pivotTimes = Arrays.stream(
                        basis.basis().pivotsAmong(basis.profiles().warped(candidates)))
                .mapToDouble(i -> candidates[i])
                .toArray();
        double work = CurveConditioning.work(curves, basis.rank(), NoiseWhitening.isNeeded(curves, estimate.process()));
        return new SplitDraws(
                basis,
                estimate,
                pivotTimes,
                KeptDraws.of(run.block(SmoothSampler.POPULATIONS)),
                KeptDraws.of(run.block(SmoothSampler.MEANS)).values(),
                (int) Math.max(FEWEST_AVERAGED, Math.min(MOST_AVERAGED, AVERAGING_WORK / work)),
                seed);
    }

    ProcessEstimate estimate() {
        return estimate;
    }

    /** The process at its mode. */
    public VaryingProcess process() {
        return estimate.process();
    }

    @Override
    public Optional<VaryingProcess> persistent() {
        return Optional.of(process()).filter(own -> own.noiseRange() > 0);
    }

    @Override
    public int draws() {
        return populations.count();
    }

    @Override
    public int averagedDraws() {
        return averagedDraws;
    }

    @Override
    public int varianceStride() {
        return Math.max(1, Math.min(draws(), averagedDraws) / VARIANCE_DRAWS);
    }

    @Override
    public float[] means() {
        return means;
    }

    @Override
    public double meanWeight() {
        return SplitPrior.MEAN_WEIGHT;
    }

    @Override
    public long seed() {
        return seed;
    }

    /** v + κ·tr Σ, as for a detail with slopes. Equation 28 of docs/methods/smooth.md. */
    @Override
    public double unseenVariance() {
        int[] used = Grids.spread(draws(), 32);
        double sum = 0;
        for (int draw : used) {
            double[] values = populations.get(draw, 0, populations.size());
            sum += values[1];
            for (int i = 0; i < leading * leading; i++) {
                sum += values[2] * Math.pow(values[SmoothSampler.VARIANCES + i / leading * rank + i % leading], 2);
            }
        }
        return sum / used.length;
    }

    private double noiseMultiplier(int draw) {
        return populations.get(draw, 0, 1)[0];
    }

    @Override
    public double[] noiseVariances(double[] times) {
        double multiplier = IntStream.range(0, draws())
                .mapToDouble(this::noiseMultiplier)
                .average()
                .orElseThrow();
        double[] variances = new double[times.length];
        for (VaryingProcess process : processes) {
            double[] sds = process.noiseSds(times);
            Arrays.setAll(variances, i -> variances[i] + multiplier * sds[i] * sds[i] / PROCESSES);
        }
        return variances;
    }

    @Override
    public double[][] noiseSdDraws(double[] times) {
        List<VaryingProcess> drawn = estimate.draws(NOISE_DRAWS, Randoms.keyed(seed, RandomStreams.PROCESSES));
        double[][] draws = new double[NOISE_DRAWS][];
        for (int i = 0; i < NOISE_DRAWS; i++) {
            double multiplier = Math.sqrt(noiseMultiplier((int) ((long) i * draws() / NOISE_DRAWS)));
            double[] sds = drawn.get(i).noiseSds(times);
            Arrays.setAll(sds, j -> multiplier * sds[j]);
            draws[i] = sds;
        }
        return draws;
    }

    /**
     * For each process, the Cholesky factor of its covariance, whose last w rows are the details given the leading
     * ones.
     */
    private synchronized List<double[]> roots(Workspace workspace) {
        if (roots == null) {
            roots = new ArrayList<>();
            for (VaryingProcess process : processes) {
                try (Batch covariance = basis.covarianceUnder(workspace, process, pivotTimes)) {
                    // A factorisation that rounding defeats leaves the identity, which is the factor at the mode.
                    workspace.cholesky(covariance, RIDGE, covariance, null);
                    roots.add(workspace.download(covariance));
                }
            }
        }
        return roots;
    }

    @Override
    public Replay replay(Workspace workspace, double[] times) {
        List<double[]> factors = roots(workspace);
        List<double[]> shapes =
                processes.stream().map(process -> process.noiseSds(times)).toList();
        Batch root = workspace.matrix(rank, rank);
        Batch leadingRows = root.rowRange(0, leading);
        Batch detailRows = root.rowRange(leading, rank - leading);
        Batch factor = workspace.matrix(rank, rank);
        Batch drawnRows = estimate.ridge().length > 0 ? workspace.matrix(leading, rank) : leadingRows;
        Batch mean = workspace.matrix(1, rank);
        double[] sds = new double[times.length];
        return new Replay() {
            private double noiseRange;

            @Override
            public double noiseRange() {
                return noiseRange;
            }

            @Override
            public void load(int draw) {
                Workers.checkInterrupt();
                double[] variances = populations.get(draw, 0, SmoothSampler.VARIANCES);
                workspace.upload(populations.get(draw, SmoothSampler.VARIANCES, leading * rank), drawnRows);
                workspace.upload(populations.get(draw, SmoothSampler.VARIANCES + leading * rank, rank), mean);
                workspace.upload(factors.get(draw % PROCESSES), factor);
                workspace.multiply(Math.sqrt(variances[1]), factor.rowRange(leading, rank - leading), detailRows);
                if (estimate.ridge().length > 0) {
                    // What persistent noise gains, the curves lose in every direction.
                    workspace.product(drawnRows, factor, leadingRows);
                }
                noiseRange = processes.get(draw % PROCESSES).noiseRange();
                double[] shape = shapes.get(draw % PROCESSES);
                double multiplier = Math.sqrt(variances[0]);
                Arrays.setAll(sds, i -> multiplier * shape[i]);
            }

            @Override
            public Batch mean() {
                return mean;
            }

            @Override
            public Batch root() {
                return root;
            }

            @Override
            public double[] noiseSds() {
                return sds;
            }
        };
    }

    @Override
    public void save(FitState state) {
        estimate.save(state);
        populations.save(state, "split.populations");
        state.put("split.means", means).put("split.pivots", pivotTimes).put("split.averaged", new int[] {averagedDraws
        });
    }

    static boolean isIn(FitState state) {
        return state.has("split.populations");
    }

    static SplitDraws restore(FitState state, CurveBasis basis, long seed) {
        return new SplitDraws(
                basis,
                ProcessEstimate.restore(state, basis.domain()),
                state.doubles("split.pivots"),
                KeptDraws.restore(state, "split.populations"),
                state.floats("split.means"),
                state.ints("split.averaged")[0],
                seed);
    }
}
