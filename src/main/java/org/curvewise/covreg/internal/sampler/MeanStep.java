package org.curvewise.covreg.internal.sampler;

import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Slice;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.numeric.LogDensities;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * Draws the mean one pattern at a time, with the signals integrated out. Each is a weighted regression on the basis,
 * and the SD of its weights is updated with those integrated out too.
 */
final class MeanStep {
    /** The SD of the prior of log a², which is centred on a process as large as the residuals. */
    static final double LOG_VARIANCE_SD = 3;

    /** Patterns lean on each other where the covariance changes much. Once the evidence is in, a pass costs little. */
    private static final int PASSES = 8;

    /** Fixed patterns are chosen to lean little. */
    private static final int FEW_PASSES = 2;

    /**
     * A chain's first draw must fit all of the mean. The factors would take up what it left, and never give it back.
     */
    private static final int FIRST_PASSES = 40;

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
    private final ObservedSums dictionarySums;
    private final ObservedSums patternSums;
    private final List<Slice> slices;
    private final @Nullable JointMeanDraw joint;
    private final int passes;
    private final int width;
    private final double[][] drawn;

    /** Πᵀ, D x p, which may be the likelihood's Θᵀ. */
    private final Batch patterns;

    /** σⱼ⁻²πⱼ, and then σⱼ⁻²πⱼ², 1 x p. */
    private final Batch weighted;

    /** σⱼ⁻²πⱼθⱼ in each column, L x p. */
    private final Batch weightedDictionary;

    /** σⱼ⁻²πⱼ times every pattern, D x p. */
    private final Batch weightedPatterns;

    /** qᵢ, what a pattern shares with the signal, L x n for each pattern. */
    private final Batch shared;

    /** Pᵢ⁻¹qᵢ of one pattern, L x n. */
    private final Batch solved;

    /** Scratch, L x n for each pattern. */
    private final Batch terms;

    /** Scratch, L² x n. */
    private final Batch spread;

    /** πᵀΣᵢ⁻¹π′ between one pattern and all, D x n for each pattern. Its own row is cᵢ. */
    private final Batch information;

    /** πᵀΣᵢ⁻¹rᵢ, D x n. */
    private final Batch scores;

    /** zᵢ of one pattern, and then the change in its function, 1 x n. */
    private final Batch score;

    /** The basis times c, w x n. */
    private final Batch weightedBasis;

    /** The regression's information, w x w, upper triangle. */
    private final Batch gram;

    /** The Cholesky factor of its precision A, w x w for each pattern. */
    private final Batch factors;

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
        joint = mean.patterns() == null && count * width <= JointMeanDraw.MOST_COEFFICIENTS
                ? new JointMeanDraw(workspace, normals, mean, count)
                : null;
        passes = joint != null ? 1 : mean.patterns() == null ? PASSES : FEW_PASSES;
        dictionarySums = new ObservedSums(workspace, matrices.ofRows, order);
        patternSums = new ObservedSums(workspace, matrices.ofRows, count);
        drawn = new double[count][width];
        functions = workspace.matrix(count, matrices.rows);
        weighted = workspace.matrix(1, series);
        weightedDictionary = workspace.matrix(order, series);
        weightedPatterns = workspace.matrix(count, series);
        shared = workspace.allocate(count, order, matrices.rows);
        solved = workspace.matrix(order, matrices.rows);
        terms = workspace.allocate(count, order, matrices.rows);
        spread = workspace.matrix(order * order, matrices.rows);
        information = workspace.allocate(count, count, matrices.rows);
        scores = workspace.matrix(count, matrices.rows);
        score = workspace.matrix(1, matrices.rows);
        weightedBasis = workspace.matrix(width, matrices.rows);
        gram = workspace.matrix(width, width);
        factors = workspace.allocate(count, width, width);
        projection = workspace.matrix(1, width);
        white = workspace.matrix(1, width);
        noise = workspace.matrix(1, width);
    }

    /** Whether the patterns are the columns of Θ, so that the mean must be placed again whenever Θ moves. */
    boolean isInDictionary() {
        return mean.patterns() == null;
    }

    /** Makes a mean in the dictionary that of the signals, and gives the likelihood the values whole again. */
    void moveIntoSignals() {
        signals.shiftPrior(functions);
        workspace.copy(matrices.values, likelihood.values);
        likelihood.sumSquares();
    }

    /** Takes the mean that the coefficients give from the likelihood's values. */
    void place() {
        for (int d = 0; d < slices.size(); d++) {
            System.arraycopy(coefficients, d * (width + 1), drawn[d], 0, width);
            workspace.upload(drawn[d], white);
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
        gatherEvidence();
        boolean first = adapt && !isInDictionary() && coefficients[0] == 0;
        for (int pass = 0; pass < (first ? FIRST_PASSES : passes); pass++) {
            for (int d = 0; d < slices.size(); d++) {
                Batch function = functions.rowRange(d, 1);
                Batch own = information.slice(d, 1).rowRange(d, 1);
                workspace.copy(scores.rowRange(d, 1), score);
                workspace.multiplyEntries(1, own, function, 1, score);
                workspace.product(score, mean.basis(), projection);
                if (pass == 0) {
                    workspace.multiplyEntries(1, mean.basisByFunction(), own, 0, weightedBasis);
                    workspace.product(weightedBasis, mean.basis(), gram.upper());
                    if (first) {
                        startSd(d, own);
                    } else {
                        updateSd(d, adapt);
                    }
                }
                drawCoefficients(d);
                workspace.multiply(-1, function, score);
                workspace.product(white, mean.basisByFunction(), function);
                workspace.add(1, function, score);
                workspace.multiplyEntries(-1, information.slice(d, 1), score, 1, scores);
            }
        }
        workspace.collect();
        for (int d = 0; d < drawn.length; d++) {
            System.arraycopy(drawn[d], 0, coefficients, d * (width + 1), width);
        }
        if (joint != null) {
            joint.draw(information, scores, coefficients);
        }
        place();
    }

    /** Equation 32 of docs/methods/covreg.md. */
    private void gatherEvidence() {
        for (int d = 0; d < slices.size(); d++) {
            workspace.multiplyEntries(1, patterns.rowRange(d, 1), likelihood.precisions, 0, weighted);
            workspace.multiplyEntries(1, likelihood.dictionary, weighted, 0, weightedDictionary);
            dictionarySums.sum(weightedDictionary, shared.slice(d, 1));
            workspace.multiplyEntries(1, patterns, weighted, 0, weightedPatterns);
            patternSums.sum(weightedPatterns, information.slice(d, 1));
        }
        workspace.multiplyEntries(1, patterns, likelihood.precisions, 0, weightedPatterns);
        workspace.product(weightedPatterns, likelihood.values, scores);
        subtractShared(signals.means, scores);
        for (int d = 0; d < slices.size(); d++) {
            workspace.multiplyEntries(
                    1,
                    shared.slice(d, 1),
                    signals.covariances.regroup(solved.rows()),
                    0,
                    spread.regroup(solved.rows()));
            workspace.product(mean.overColumns(), spread, solved);
            subtractShared(solved, information.slice(d, 1));
        }
    }

    /** Takes from each pattern's row the product of its qᵢ with a vector in each column. */
    private void subtractShared(Batch vectors, Batch out) {
        workspace.multiplyEntries(1, shared, vectors, 0, terms);
        workspace.product(-1, mean.ones(), terms, 1, out.regroup(1));
    }

    /** Starts a at the size of what the pattern has to fit, which is z/c, and leaves the factor of A. */
    private void startSd(int pattern, Batch own) {
        double variance = 1 + workspace.squaredNorm(score) / (workspace.squaredNorm(own) + Double.MIN_NORMAL);
        coefficients[pattern * (width + 1) + width] = Math.sqrt(variance);
        logDensity(Math.log(variance), factors.slice(pattern, 1));
    }

    /** Updates a, and leaves the factor of A. Equation 33 of docs/methods/covreg.md. */
    private void updateSd(int pattern, boolean adapt) {
        int at = pattern * (width + 1) + width;
        Batch factor = factors.slice(pattern, 1);
        coefficients[at] = Math.exp(slices.get(pattern)
                        .update(2 * Math.log(coefficients[at]), logVariance -> logDensity(logVariance, factor), adapt)
                / 2);
    }

    /** The log posterior of log a². The constant's prior variance is one. */
    private double logDensity(double logVariance, Batch factor) {
        double precision = Math.exp(-logVariance);
        workspace.combine(1, gram, 1 - precision, mean.corner(), factor.upper());
        IntSupplier failures = workspace.choleskyLater(factor, precision, factor);
        workspace.copy(projection, white);
        workspace.solveRight(white, factor);
        DoubleSupplier logDeterminant = workspace.logDeterminantLater(factor);
        double squares = workspace.squaredNorm(white);
        return failures.getAsInt() > 0
                ? Double.NEGATIVE_INFINITY
                : LogDensities.normalPrior(logVariance, 0, LOG_VARIANCE_SD)
                        + (squares - logDeterminant.getAsDouble() - (width - 1) * logVariance) / 2;
    }

    /** Equation 33 of docs/methods/covreg.md. */
    private void drawCoefficients(int pattern) {
        workspace.copy(projection, white);
        normals.drawFromPrecision(white, factors.slice(pattern, 1), noise);
        workspace.downloadLater(white, drawn[pattern]);
    }

    /** Saves or restores the coefficients, which must then be placed. */
    void transfer(Snapshot snapshot) {
        snapshot.values(coefficients);
        slices.forEach(slice -> slice.transfer(snapshot));
    }
}
