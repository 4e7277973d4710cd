package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.LogProduct;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Slice;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;

/**
 * Moves variance between each series' noise and the part of the factors that no other series shares, with the signals
 * integrated out.
 *
 * <p>With few series, the data show only the sum of the two. Given the signals, a noise variance is fixed to within its
 * own small error, and would take thousands of draws to cross what the data leave open.
 */
final class NoiseExchange {
    /** A typical noise variance, which weighs the prior of Θ in the choice of a direction. */
    private static final double TYPICAL_NOISE = 0.1;

    private final Workspace workspace;
    private final Normals normals;
    private final CovregPrior prior;
    private final RowLikelihood likelihood;
    private final SignalPosterior signals;
    private final Dictionary dictionary;
    private final ParameterLayout layout;
    private final int rows;
    private final int order;
    private final List<Slice> slices;

    /** A matrix of order L, and then its Cholesky factor. */
    private final Batch square;

    /** The draw w, and then u, 1 x L. */
    private final Batch vector;

    /** θθᵀ, θuᵀ and uuᵀ, and then θ and u, padded so that each multiplies a solved column, 5 x (L² + L). */
    private final Batch forms;

    /** Those forms of each row's signal, 5 x n. */
    private final Batch moments;

    private final double[] entries;
    private final double[] byRow;
    private final double[] values;
    private final double[] observed;
    private final double[] loadings;
    private final double[] direction;

    NoiseExchange(
            Workspace workspace,
            Normals normals,
            DataMatrices matrices,
            CovregPrior prior,
            RowLikelihood likelihood,
            SignalPosterior signals,
            Dictionary dictionary) {
        this.workspace = workspace;
        this.normals = normals;
        this.prior = prior;
        this.likelihood = likelihood;
        this.signals = signals;
        this.dictionary = dictionary;
        layout = matrices.layout;
        rows = matrices.rows;
        order = layout.dictionary();
        slices = Stream.generate(() -> new Slice(normals.random()))
                .limit(2L * layout.series())
                .toList();
        square = workspace.matrix(order, order);
        vector = workspace.matrix(1, order);
        forms = workspace.matrix(5, order * (order + 1));
        moments = workspace.matrix(5, rows);
        entries = new double[(int) forms.size()];
        byRow = new double[5 * rows];
        observed = workspace.download(matrices.observed);
        values = new double[observed.length];
        loadings = new double[order];
        direction = new double[order];
    }

    /** Moves the dictionary's Θ and these noise precisions in place. The signals must have their prior. */
    void move(double[] precisions, boolean adapt) {
        workspace.downloadLater(likelihood.values, values);
        double[] average = signals.averagePrior();
        for (int j = 0; j < layout.series(); j++) {
            int series = j;
            Arrays.setAll(loadings, l -> dictionary.loadings[l * layout.series() + series]);
            likelihood.setDictionary(dictionary.loadings);
            likelihood.setSystems(precisions);
            signals.update();
            double own = chooseDirection(j, precisions, average);
            leaveOut(j, 1 / precisions[j]);
            exchange(j, own, precisions, adapt);
        }
        dictionary.drawLocalPrecisions();
    }

    /**
     * Draws a direction u in which the series' row of Θ can change and leave its covariances with the others nearly as
     * they are. It does not depend on that row. Equation 31 of docs/methods/covreg.md.
     *
     * @return t, the row's present length in that direction
     */
    private double chooseDirection(int series, double[] precisions, double[] average) {
        double[] columnPrecisions = dictionary.columnPrecisions();
        Arrays.fill(entries, 0);
        for (int l = 0; l < order; l++) {
            for (int m = l; m < order; m++) {
                for (int j = 0; j < precisions.length; j++) {
                    entries[l * order + m] += j == series
                            ? 0
                            : (double) rows
                                    * layout.factors()
                                    * precisions[j]
                                    * dictionary.loadings[l * precisions.length + j]
                                    * dictionary.loadings[m * precisions.length + j];
                }
            }
            entries[l * (order + 1)] += TYPICAL_NOISE * columnPrecisions[l] / layout.factors();
        }
        workspace.upload(entries, square);
        workspace.choleskyLater(square, 0, square);
        normals.fill(vector);
        workspace.solveRight(vector, square.t());
        workspace.upload(average, square);
        workspace.choleskyLater(square, 0, square);
        workspace.solveFactored(vector, square);
        workspace.download(vector, direction);
        double squares = 0;
        double along = 0;
        for (int at = 0; at < order * order; at++) {
            squares += direction[at / order] * average[at] * direction[at % order];
            along += direction[at / order] * average[at] * loadings[at % order];
        }
        double length = Math.sqrt(squares);
        Arrays.setAll(direction, l -> direction[l] / length);
        return along / length;
    }

    /** Works out the moments of θᵀs and uᵀs in each row given the other series, by taking this one out of them. */
    private void leaveOut(int series, double noise) {
        int width = order * (order + 1);
        Arrays.fill(entries, 0);
        for (int at = 0; at < order * order; at++) {
            entries[at] = loadings[at / order] * loadings[at % order];
            entries[width + at] = loadings[at / order] * direction[at % order];
            entries[2 * width + at] = direction[at / order] * direction[at % order];
        }
        System.arraycopy(loadings, 0, entries, 4 * width - order, order);
        System.arraycopy(direction, 0, entries, 5 * width - order, order);
        workspace.upload(entries, forms);
        workspace.product(forms, signals.moments, moments);
        workspace.download(moments, byRow);
        for (int i = 0; i < rows; i++) {
            double own = byRow[i];
            double cross = byRow[rows + i];
            double gain = observed[series * rows + i] / (noise - own);
            double residual = values[series * rows + i] - byRow[3 * rows + i];
            byRow[i] += gain * own * own;
            byRow[rows + i] += gain * own * cross;
            byRow[2 * rows + i] += gain * cross * cross;
            byRow[3 * rows + i] -= gain * own * residual;
            byRow[4 * rows + i] -= gain * cross * residual;
        }
    }

    /**
     * Turns (t, σ) about the origin, which keeps their sum of squares and has a Jacobian of one. Then σ moves alone.
     */
    private void exchange(int series, double own, double[] precisions, boolean adapt) {
        double[] columnPrecisions = dictionary.columnPrecisions();
        double before = 1 / Math.sqrt(precisions[series]);
        double radius = Math.hypot(own, before);
        double angle = slices.get(2 * series)
                .update(
                        Math.atan2(own, before),
                        each -> Math.abs(each) < Math.PI / 2
                                ? logDensity(
                                        series,
                                        radius * Math.sin(each) - own,
                                        radius * Math.cos(each),
                                        columnPrecisions)
                                : Double.NEGATIVE_INFINITY,
                        adapt);
        double step = radius * Math.sin(angle) - own;
        double logSd = slices.get(2 * series + 1)
                .update(
                        Math.log(radius * Math.cos(angle)),
                        each -> logDensity(series, step, Math.exp(each), columnPrecisions) + each,
                        adapt);
        precisions[series] = Math.exp(-2 * logSd);
        for (int l = 0; l < order; l++) {
            dictionary.loadings[l * layout.series() + series] += step * direction[l];
        }
    }

    /**
     * The log posterior of θ + step·u and σ, with the local precisions integrated out. Equation 31 of
     * docs/methods/covreg.md.
     */
    private double logDensity(int series, double step, double sd, double[] columnPrecisions) {
        double deviance = 0;
        LogProduct variances = new LogProduct();
        for (int i = 0, at = series * rows; i < rows; i++, at++) {
            if (observed[at] > 0) {
                double variance = sd * sd + byRow[i] + step * (2 * byRow[rows + i] + step * byRow[2 * rows + i]);
                double residual = values[at] - byRow[3 * rows + i] - step * byRow[4 * rows + i];
                deviance += residual * residual / variance;
                variances.times(variance);
            }
        }
        deviance += variances.log();
        double freedom = prior.degreesOfFreedom();
        for (int l = 0; l < order; l++) {
            double loading = loadings[l] + step * direction[l];
            deviance += (freedom + 1) * Math.log1p(columnPrecisions[l] * loading * loading / freedom);
        }
        return -deviance / 2 + prior.logDensityOfSd(sd);
    }

    /** Saves or restores what the move has learnt in warm-up. */
    void transfer(Snapshot snapshot) {
        slices.forEach(slice -> slice.transfer(snapshot));
    }
}
