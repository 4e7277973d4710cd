package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.DiagonalMetric;
import org.curvewise.mcmc.HamiltonianStep;
import org.curvewise.mcmc.LogDensity;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.StepSize;

/**
 * The posterior of Θ and the noise SDs with the signals integrated out, and the Hamiltonian move that samples it.
 *
 * <p>Two series that share a factor can pass noise from one to the other, if their loadings change to match. A {@link
 * NoiseExchange} moves one series at a time, and cannot follow that.
 */
final class LoadingsAndNoise implements LogDensity {
    private static final double DURATION = 6;

    /** The mean number of leapfrog steps is at most so many for each dictionary column, and so many in all. */
    private static final int STEPS_PER_COLUMN = 3;

    private static final int MOST_STEPS = 24;
    private static final double FIRST_STEP_SIZE = 0.1;
    private static final double ACCEPTANCE = 0.8;

    private final Workspace workspace;
    private final DataMatrices matrices;
    private final CovregPrior prior;
    private final ObservedSums overRows;
    private final RowLikelihood likelihood;
    private final SignalPosterior signals;
    private final Dictionary dictionary;
    private final HamiltonianStep step;
    private final int order;
    private final int series;

    /** Θᵀ, and then σ, whose sign does not matter, (L + 1) x p. */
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

    private final double[] point;
    private final double[] slopes;
    private final double[] precisions;
    private final double[] fetched;

    LoadingsAndNoise(
            Workspace workspace,
            Normals normals,
            DataMatrices matrices,
            CovregPrior prior,
            RowLikelihood likelihood,
            SignalPosterior signals,
            Dictionary dictionary) {
        this.workspace = workspace;
        this.matrices = matrices;
        this.prior = prior;
        this.likelihood = likelihood;
        this.signals = signals;
        this.dictionary = dictionary;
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
        slopes = new double[point.length];
        precisions = new double[series];
        fetched = new double[order * point.length];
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
            System.arraycopy(point, 0, dictionary.loadings, 0, order * series);
            System.arraycopy(precisions, 0, noisePrecisions, 0, series);
        }
    }

    /** Puts the position at the dictionary's Θ and these noise precisions. */
    void place(double[] noisePrecisions) {
        System.arraycopy(dictionary.loadings, 0, point, 0, order * series);
        for (int j = 0; j < series; j++) {
            point[order * series + j] = 1 / Math.sqrt(noisePrecisions[j]);
        }
        workspace.upload(point, position);
    }

    @Override
    public Batch position() {
        return position;
    }

    /**
     * The gradient is that of the regressions on the signals, in expectation. Equation 36 of docs/methods/covreg.md.
     */
    @Override
    public Batch evaluate() {
        workspace.download(position, point);
        Arrays.setAll(precisions, j -> 1 / (point[order * series + j] * point[order * series + j]));
        likelihood.setDictionary(point);
        likelihood.setSystems(precisions);
        signals.update();
        DataMatrices.outer(workspace, signals.means, moments);
        workspace.add(1, signals.covariances, moments);
        overRows.sum(moments, gram);
        workspace.product(signals.means, likelihood.values.t(), projections);
        workspace.download(sums, fetched);
        for (int j = 0; j < series; j++) {
            double residualSquares = likelihood.squares[j];
            for (int l = 0; l < order; l++) {
                double fitted = 0;
                for (int m = 0; m < order; m++) {
                    fitted += fetched[(l * order + m) * series + j] * point[m * series + j];
                }
                double projection = fetched[(order * order + l) * series + j];
                int at = l * series + j;
                residualSquares += point[at] * (fitted - 2 * projection);
                slopes[at] = precisions[j] * (projection - fitted) - dictionary.precisions[at] * point[at];
            }
            slopes[order * series + j] =
                    (precisions[j] * residualSquares - matrices.counts[j] + prior.elasticityOfSd(precisions[j]))
                            / point[order * series + j];
        }
        workspace.upload(slopes, gradient);
        return gradient;
    }

    @Override
    public double logPrior() {
        double sum = 0;
        for (int at = 0; at < order * series; at++) {
            sum -= dictionary.precisions[at] * point[at] * point[at] / 2;
        }
        for (double precision : precisions) {
            sum += prior.logDensityOfSd(1 / Math.sqrt(precision));
        }
        return sum;
    }

    @Override
    public double logLikelihood() {
        return signals.logLikelihood();
    }

    /** Saves or restores what the move has learnt in warm-up. */
    void transfer(Snapshot snapshot) {
        step.transfer(snapshot);
    }
}
