package org.curvewise.covreg.internal.sampler;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.gp.LogDensities;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Slice;
import org.curvewise.mcmc.Snapshot;

/**
 * Draws the mean one pattern at a time, with the signals integrated out. Each is a weighted regression on the basis, and
 * the SD of its weights is updated with those integrated out too.
 */
final class MeanStep {
    /** The SD of the prior of log a², which is centred on a process as large as the residuals. */
    static final double LOG_VARIANCE_SD = 3;

    /** Each pattern's constant, weights and a, as {@link MeanModel} lays them out. */
    final double[] coefficients;

    /** The value of each pattern's function at each row, D x n. */
    final Batch functions;

    private final Workspace workspace;
    private final Normals normals;
    private final DataMatrices matrices;
    private final DataMatrices.Mean mean;
    private final RowLikelihood likelihood;
    private final SignalPosterior signals;
    private final List<Slice> slices;
    private final int width;
    private final double[] drawn;

    /** Πᵀ, D x p, which may be the likelihood's Θᵀ. */
private final Batch patterns;

/** σⱼ⁻²πⱼ, and then σⱼ⁻²πⱼ², 1 x p. */
    private final Batch weighted;

    /** σⱼ⁻²πⱼθⱼ in each column, L x p. */
    private final Batch weightedDictionary;

    /** qᵢ, what the pattern shares with the signal, L x n. */
    private final Batch shared;

    /** Pᵢ⁻¹qᵢ, L x n. */
    private final Batch solved;

    /** Scratch, L x n. */
    private final Batch terms;

    /** Scratch, L² x n. */
    private final Batch spread;

    /** Scratch, p x n. */
    private final Batch shift;

    /** cᵢ = πᵀΣᵢ⁻¹π, 1 x n. */
    private final Batch information;

    /** πᵀΣᵢ⁻¹rᵢ with the pattern's own part added back, and then the change in its function, 1 x n. */
    private final Batch score;

    /** The basis times c, w x n. */
    private final Batch weightedBasis;

    /** The regression's information, w x w, upper triangle. */
    private final Batch gram;

    /** The Cholesky factor of its precision, w x w. */
    private final Batch factor;

    /** Its score, 1 x w. */
    private final Batch projection;

    /** That score whitened, and then the draw, 1 x w. */
    private final Batch white;

    /** Standard normal draws, 1 x w. */
    private final Batch noise;

    MeanStep(
            Workspace workspace,
            Normals normals,
            DataMatrices matrices,
            DataMatrices.Mean mean,
            RowLikelihood likelihood,
            SignalPosterior signals) {
        this.workspace = workspace;
        this.normals = normals;
        this.matrices = matrices;
        this.mean = mean;
        this.likelihood = likelihood;
        this.signals = signals;
        int order = matrices.layout.dictionary();
        int series = matrices.layout.series();
        patterns = mean.patterns() == null ? likelihood.dictionary : mean.patterns();
int count = patterns.rows();
        width = mean.basis().columns();
        coefficients = new double[count * (width + 1)];
        IntStream.range(0, count).forEach(d -> coefficients[d * (width + 1) + width] = 1);
        slices = Stream.generate(() -> new Slice(normals.random())).limit(count).toList();
        drawn = new double[width];
        functions = workspace.matrix(count, matrices.rows);
        weighted = workspace.matrix(1, series);
        weightedDictionary = workspace.matrix(order, series);
        shared = workspace.matrix(order, matrices.rows);
        solved = workspace.matrix(order, matrices.rows);
        terms = workspace.matrix(order, matrices.rows);
        spread = workspace.matrix(order * order, matrices.rows);
        shift = workspace.matrix(series, matrices.rows);
        information = workspace.matrix(1, matrices.rows);
        score = workspace.matrix(1, matrices.rows);
        weightedBasis = workspace.matrix(width, matrices.rows);
        gram = workspace.matrix(width, width);
        factor = workspace.matrix(width, width);
        projection = workspace.matrix(1, width);
        white = workspace.matrix(1, width);
        noise = workspace.matrix(1, width);
    }

    /** Whether the patterns are the columns of Θ, so that the mean must be placed again whenever Θ moves. */
boolean isInDictionary() {
return mean.patterns() == null;
}

/** Makes a mean in the dictionary part of some signals, and gives the likelihood the values whole again. */
void moveInto(Batch signalValues) {
workspace.add(1, functions, signalValues);
workspace.copy(matrices.values, likelihood.values);
likelihood.sumSquares();
}

/** Takes the mean that the coefficients give from the likelihood's values. */
    void place() {
        for (int d = 0; d < slices.size(); d++) {
            System.arraycopy(coefficients, d * (width + 1), drawn, 0, width);
            workspace.upload(drawn, white);
            workspace.product(white, mean.basisByFunction(), functions.rowRange(d, 1));
        }
        workspace.copy(matrices.values, likelihood.values);
        workspace.product(-1, patterns.t(), functions, 1, likelihood.values);
        workspace.multiplyEntries(1, likelihood.values, matrices.observed, 0, likelihood.values);
        likelihood.sumSquares();
    }

    /** Draws every pattern. The likelihood must have its systems, and the signals their prior. */
    void draw(boolean adapt) {
        signals.update();
        for (int d = 0; d < slices.size(); d++) {
            Batch pattern = patterns.rowRange(d, 1);
            Batch function = functions.rowRange(d, 1);
            gatherEvidence(pattern, function);
            drawCoefficients(d, adapt);
            workspace.multiply(-1, function, score);
            workspace.product(white, mean.basisByFunction(), function);
            workspace.add(1, function, score);
            workspace.product(pattern.t(), score, shift);
            workspace.multiplyEntries(-1, shift, matrices.observed, 1, likelihood.values);
            workspace.multiplyEntries(-1, solved, score, 1, signals.means);
        }
        place();
    }

    /** Equation 32 of docs/methods/covreg.md. */
    private void gatherEvidence(Batch pattern, Batch function) {
        workspace.multiplyEntries(1, pattern, likelihood.precisions, 0, weighted);
        workspace.multiplyEntries(1, likelihood.dictionary, weighted, 0, weightedDictionary);
        workspace.product(weightedDictionary, matrices.observed, shared);
        workspace.gather(shared, matrices.second, null, spread);
        workspace.multiplyEntries(1, spread, signals.covariances, 0, spread);
        workspace.product(mean.overColumns(), spread, solved);
        workspace.product(weighted, likelihood.values, score);
        workspace.multiplyEntries(1, shared, signals.means, 0, terms);
        workspace.product(-1, mean.ones(), terms, 1, score);
        workspace.multiplyEntries(1, weighted, pattern, 0, weighted);
        workspace.product(weighted, matrices.observed, information);
        workspace.multiplyEntries(1, shared, solved, 0, terms);
        workspace.product(-1, mean.ones(), terms, 1, information);
        workspace.multiplyEntries(1, information, function, 1, score);
        workspace.multiplyEntries(1, mean.basisByFunction(), information, 0, weightedBasis);
        workspace.product(weightedBasis, mean.basis(), gram.upper());
        workspace.product(score, mean.basis(), projection);
    }

    /** Equation 33 of docs/methods/covreg.md. */
    private void drawCoefficients(int pattern, boolean adapt) {
        int from = pattern * (width + 1);
        double logVariance =
                slices.get(pattern).update(2 * Math.log(coefficients[from + width]), this::logDensity, adapt);
        normals.fill(noise);
        workspace.add(1, noise, white);
        workspace.solveRight(white, factor.t());
        workspace.download(white, drawn);
        System.arraycopy(drawn, 0, coefficients, from, width);
        coefficients[from + width] = Math.exp(logVariance / 2);
    }

    /** The log posterior of log a². The constant's prior variance is one. */
    private double logDensity(double logVariance) {
        double precision = Math.exp(-logVariance);
        workspace.combine(1, gram, 1 - precision, mean.corner(), factor.upper());
        if (workspace.cholesky(factor, precision, factor, null) > 0) {
            return Double.NEGATIVE_INFINITY;
        }
        workspace.copy(projection, white);
        workspace.solveRight(white, factor);
        return LogDensities.normalPrior(logVariance, 0, LOG_VARIANCE_SD)
                + (workspace.squaredNorm(white) - workspace.logDeterminant(factor) - (width - 1) * logVariance) / 2;
    }

    /** Saves or restores the coefficients, which must then be placed. */
    void transfer(Snapshot snapshot) {
        snapshot.values(coefficients);
        slices.forEach(slice -> slice.transfer(snapshot));
    }
}
