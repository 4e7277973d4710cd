package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.DiagonalMetric;
import org.curvewise.mcmc.HamiltonianStep;
import org.curvewise.mcmc.LogDensity;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.StepSize;
import org.curvewise.random.Normals;

/**
 * The posterior of Θ and the noise SDs with the signals integrated out, and the Hamiltonian move that samples it.
 *
 * <p>With few series, the data show only the sum of a noise variance and of what the factors give that series alone.
 * Given the signals, the noise is fixed to within its own small error, and would take thousands of draws to cross that
 * ridge.
 *
 * <p>A noise SD moves as u = σ − w²/σ. The prior's wall near zero, against which trajectories in σ diverge, is a normal
 * tail in u, and larger SDs still move as themselves. Equation 31 of docs/methods/covreg.md.
 */
final class LoadingsAndNoise implements LogDensity {
    private static final double DURATION = 6;

    /** The mean number of leapfrog steps is at most so many for each dictionary column, and so many in all. */
    private static final int STEPS_PER_COLUMN = 3;

    private static final int MOST_STEPS = 24;
    /** w² over the prior's rate b<sub>σ</sub>. */
    private static final double WALL = 8;

    private static final double FIRST_STEP_SIZE = 0.1;
    private static final double ACCEPTANCE = 0.8;

    private final Workspace workspace;

    private final CovregPrior prior;
    private final ObservedSums overRows;
    private final RowLikelihood likelihood;
    private final SignalPosterior signals;
    private final Dictionary dictionary;
    private final HamiltonianStep step;
    private final int order;
    private final int series;
    /** w². */
    private final double wall;

    /** Θᵀ, and then u, (L + 1) x p. */
    private final Batch position;

    /** The gradient of the log posterior, (L + 1) x p. */
    private final Batch gradient;

    /** E(sᵢsᵢᵀ) in each column, L² x n. */
    private final Batch moments;

    /** The expected Sⱼ and then tⱼ, with a column for each series, (L² + L) x p. */
    private final Batch sums;

    /** Sⱼ, L² x p. A view of the sums. */
    private final Batch gram;

    /** tⱼ, L x p. A view of the sums. */
    private final Batch projections;

    /** The views of the position, Θᵀ and u, and those of the gradient. */
    private final Batch loadings;

    private final Batch coordinates;
    private final Batch loadingSlopes;
    private final Batch sdSlopes;

    /** φτ, the prior precisions of Θᵀ, L x p. */
    private final Batch priorPrecisions;

    /** The terms of Sⱼθⱼ, as L matrices of L x p. */
    private final Batch terms;

    /** tⱼ − Sⱼθⱼ, and then scratch, L x p. */
    private final Batch misfits;

    /** Ones, 1 x L. */
    private final Batch ones;

    /** Each 1 x p: σ⁻², the sums of squares Σᵢ rᵢⱼ² + 2b<sub>σ</sub>, nⱼ − 1, 1/√(u² + 4w²), and scratch. */
    private final Batch precisions;

    private final Batch squares;
    private final Batch counts;
    private final Batch inverseRoots;
    private final Batch row;

    private final double[] point;

    LoadingsAndNoise(
            Workspace workspace,
            Normals normals,
            DataMatrices matrices,
            CovregPrior prior,
            RowLikelihood likelihood,
            SignalPosterior signals,
            Dictionary dictionary) {
        this.workspace = workspace;

        this.prior = prior;
        this.likelihood = likelihood;
        this.signals = signals;
        this.dictionary = dictionary;
        wall = WALL * prior.noiseRate();
        order = matrices.layout.dictionary();
        series = matrices.layout.series();
        position = workspace.matrix(order + 1, series);
        gradient = workspace.matrix(order + 1, series);
        moments = workspace.matrix(order * order, matrices.rows);
        sums = workspace.matrix(order * (order + 1), series);
        overRows = new ObservedSums(workspace, matrices.ofSeries, order * order);
        gram = sums.rowRange(0, order * order);
        projections = sums.rowRange(order * order, order);
        point = new double[(order + 1) * series];
        loadings = position.rowRange(0, order);
        coordinates = position.rowRange(order, 1);
        loadingSlopes = gradient.rowRange(0, order);
        sdSlopes = gradient.rowRange(order, 1);
        priorPrecisions = workspace.matrix(order, series);
        terms = workspace.allocate(order, order, series);
        misfits = workspace.matrix(order, series);
        ones = workspace.constant(1, order, 1);
        precisions = workspace.matrix(1, series);
        squares = workspace.matrix(1, series);
        counts = workspace.matrix(
                1,
                series,
                Arrays.stream(matrices.counts).map(count -> count - 1).toArray());
        inverseRoots = workspace.matrix(1, series);
        row = workspace.matrix(1, series);
        step = new HamiltonianStep(
                workspace,
                normals.random(),
                this,
                new DiagonalMetric(workspace, normals, position, 1),
                new StepSize(FIRST_STEP_SIZE, ACCEPTANCE),
                new HamiltonianStep.Length(DURATION, Math.min(MOST_STEPS, STEPS_PER_COLUMN * order)));
    }

    /** Moves the dictionary's Θ and these noise precisions in place. The signals must have their prior. */
    void move(double[] noisePrecisions, boolean adapt) {
        place(noisePrecisions);
        if (step.advance(adapt)) {
            workspace.download(position, point);
            System.arraycopy(point, 0, dictionary.loadings, 0, order * series);
            System.arraycopy(precisionsAt(point), 0, noisePrecisions, 0, series);
        }
    }

    /** Puts the position at the dictionary's Θ and these noise precisions. */
    void place(double[] noisePrecisions) {
        System.arraycopy(dictionary.loadings, 0, point, 0, order * series);
        for (int j = 0; j < series; j++) {
            point[order * series + j] = (1 - wall * noisePrecisions[j]) / Math.sqrt(noisePrecisions[j]);
        }
        workspace.upload(point, position);
        workspace.upload(dictionary.precisions, priorPrecisions);
        workspace.upload(
                Arrays.stream(likelihood.squares)
                        .map(sum -> sum + 2 * prior.noiseRate())
                        .toArray(),
                squares);
    }

    private double[] precisionsAt(double[] place) {
        return Arrays.stream(place, order * series, place.length)
                .map(coordinate -> Math.pow(sdAt(coordinate), -2))
                .toArray();
    }

    private double sdAt(double coordinate) {
        return (coordinate + Math.sqrt(coordinate * coordinate + 4 * wall)) / 2;
    }

    @Override
    public Batch position() {
        return position;
    }

    /**
     * The gradient is that of the regressions on the signals, in expectation. Equation 31 of docs/methods/covreg.md.
     */
    @Override
    public Batch evaluate() {
        // 1/σ = (√(u² + 4w²) − u)/2w².
        workspace.multiplyEntries(1, coordinates, coordinates, 0, row);
        workspace.inverseRoots(1, row, 4 * wall, inverseRoots);
        workspace.multiplyEntries(1, row, inverseRoots, 0, row);
        workspace.add(4 * wall, inverseRoots, row);
        workspace.combine(0.5 / wall, row, -0.5 / wall, coordinates, row);
        workspace.multiplyEntries(1, row, row, 0, precisions);
        likelihood.setSystems(loadings, precisions);
        signals.update();
        DataMatrices.outer(workspace, signals.means, moments);
        workspace.add(1, signals.covariances, moments);
        overRows.sum(moments, gram);
        workspace.product(signals.means, likelihood.values.t(), projections);
        workspace.multiplyEntries(-1, gram.regroup(order), loadings.regroup(1), 0, terms);
        workspace.mix(ones, terms, 0, misfits);
        workspace.add(1, projections, misfits);
        workspace.multiplyEntries(1, misfits, precisions, 0, loadingSlopes);
        workspace.multiplyEntries(-1, priorPrecisions, loadings, 1, loadingSlopes);
        differentiateSds();
        return gradient;
    }

    /**
     * σ times the slope in σ is (Q + 2b)/σ² − n − (2a + 1), where Q is the expected sum of squared residuals. Under a
     * half-Cauchy prior the last term is divided by 1 + σ⁻². The slope in u is that plus 1 − u/r, all over r = √(u² +
     * 4w²), with the Jacobian σ/r.
     */
    private void differentiateSds() {
        workspace.add(1, projections, misfits);
        workspace.multiplyEntries(1, misfits, loadings, 0, misfits);
        workspace.copy(squares, row);
        workspace.product(-1, ones, misfits, 1, row);
        workspace.multiply(-1, counts, sdSlopes);
        workspace.multiplyEntries(1, row, precisions, 1, sdSlopes);
        workspace.inverseRoots(prior.halfCauchy() ? 1 : 0, precisions, 1, row);
        workspace.multiplyEntries(-(2 * prior.noiseShape() + 1), row, row, 1, sdSlopes);
        workspace.multiplyEntries(-1, coordinates, inverseRoots, 1, sdSlopes);
        workspace.multiplyEntries(1, sdSlopes, inverseRoots, 0, sdSlopes);
    }

    @Override
    public DoubleSupplier logDensity() {
        double[] place = new double[point.length];
        workspace.downloadLater(position, place);
        DoubleSupplier ofRows = signals.logLikelihood();
        return () -> {
            workspace.collect();
            double sum = ofRows.getAsDouble() + likelihood.ofNoise(precisionsAt(place));
            for (int at = 0; at < order * series; at++) {
                sum -= dictionary.precisions[at] * place[at] * place[at] / 2;
            }
            for (int at = order * series; at < place.length; at++) {
                double sd = sdAt(place[at]);
                sum += prior.logDensityOfSd(sd) - Math.log1p(wall / (sd * sd));
            }
            return sum;
        };
    }

    /** Whether the last trajectory diverged. */
    boolean diverged() {
        return step.diverged();
    }

    /** Saves or restores what the move has learnt in warm-up. */
    void transfer(Snapshot snapshot) {
        step.transfer(snapshot);
    }
}
