package org.curvewise.smooth.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The likelihood of the population, given curves with times of their own whose coefficients are all integrated out.
 *
 * <p>With ω = 1/(σ² + v·γ), a curve's weighted residuals are −F·(d, 1), where F = diag(√ω)·(D·Λᵀ − [0, y]). So one
 * Cholesky factor of FᵀF plus the prior precision of d holds the curve's likelihood and the distribution of its d.
 *
 * <p>Equation 22 of docs/methods/smooth.md.
 */
final class MarginalLikelihood {
    private final Workspace workspace;
    private final OwnTimeCurves data;
    private final SplitPopulation population;
    private final int width;
    private final double[] buffer;
    /** The sums of ω and of ωγ, each times every column of F∘FW, and then the two sums alone. */
    private final double[] weightedSquares;

    private final double[] weightSums = new double[2];

    /** √ω, 1 x rows. */
    private final Batch rootWeightRow;

    /** The top left of Λ, transposed, which is all that is not zero above its last row, (k + w₁) x (k + 1). */
    private final Batch slopes;
    /** The mean of the coefficients, 1 x r, a view of Λ. */
    private final Batch mean;
    /** A number for each row, 1 x rows: the mean's fit less y, or the last column of √ω·F·W. */
    private final Batch alongRows;
    /** √ω, rows x 1. */
    private final Batch rootWeights;
    /** F, rows x (k + 1). */
    private final Batch effects;
    /** F·W, rows x (k + 1). */
    private final Batch images;
    /** T with a one added to its diagonal, (k + 1) x (k + 1). */
    private final Batch priorRoot;
    /** That times its transpose, (k + 1) x (k + 1). */
    private final Batch priorPrecision;
    /** The last row of each factor, n x [1 x (k + 1)], a view. */
    private final Batch lastRows;
    /** (0, …, 0, 1), 1 x (k + 1). */
    private final Batch lastUnit;
    /** I, (k + 1) x (k + 1). */
    private final Batch identity;
    /** The inverse of each factor, n x [(k + 1) x (k + 1)]. */
    private final Batch inverses;
    /** W = E (d, 1)(d, 1)ᵀ for each curve, n x [(k + 1) x (k + 1)]. */
    private final Batch moments;
    /** n identity matrices side by side, (k + 1) x n(k + 1), and the sum of the W, (k + 1) x (k + 1). */
    private final List<Batch> summing;
    /** ω and ωγ, 2 x rows, their products with F∘FW, 2 x (k + 1), and their sums, 1 x 2. */
    private final List<Batch> variances;
    /** The gradients in the slopes, (k + w₁) x (k + 1), and in the mean, 1 x r. */
    private final List<Batch> gradients;

    private final List<Views> parts = new ArrayList<>();

    /**
     * U for each curve, with a one in place of its last entry, n x [(k + 1) x (k + 1)]. So U⁻¹(ξ, 1) is a draw of (d,
     * 1).
     */
    final Batch factors;

    /** The gradient in the first k + w₁ columns of Λ, transposed, (k + w₁) x (k + 1). */
    final double[] loadingGradient;
    /** The gradient in the last row of Λ, the mean. */
    final double[] meanGradient;
    /** Σ W, (k + 1) x (k + 1). */
    final double[] summedMoments;
    /** The gradient in log σ². */
    double noiseGradient;
    /** The gradient in log v. */
    double detailGradient;

    /** One part's matrices of F, F·W, U and W. */
    private record Views(Batch effects, Batch images, Batch factors, Batch moments) {}

    MarginalLikelihood(Workspace workspace, OwnTimeCurves data, SplitPopulation population) {
        this.workspace = workspace;
        this.data = data;
        this.population = population;
        width = data.prior.leading() + 1;
        int rows = data.values.length;
        int curves = data.curves.size();
        buffer = new double[width * data.regressors.columns() + width * width];
        weightedSquares = new double[2 * width];
        rootWeightRow = workspace.matrix(1, rows);
        double[] last = new double[width];
        last[width - 1] = 1;
        lastUnit = workspace.matrix(1, width, last);
        rootWeights = workspace.matrix(rows, 1);
        slopes = workspace.matrix(data.regressors.columns(), width);
        mean = population.loadings.rowRange(width - 1, 1);
        alongRows = workspace.matrix(1, rows);
        effects = workspace.matrix(rows, width);
        images = workspace.matrix(rows, width);
        priorRoot = workspace.matrix(width, width);
        priorPrecision = workspace.matrix(width, width);
        factors = workspace.allocate(curves, width, width);
        lastRows = factors.rowRange(width - 1, 1);
        identity = workspace.identity(width);
        inverses = workspace.allocate(curves, width, width);
        moments = workspace.allocate(curves, width, width);
        workspace.copy(identity, inverses);
        summing = List.of(workspace.transpose(inverses.stacked()), moments.stacked(), workspace.matrix(width, width));
        variances = List.of(workspace.matrix(2, rows), workspace.matrix(2, width), workspace.matrix(1, 2));
        gradients = List.of(workspace.matrix(slopes.rows(), width), workspace.matrix(1, data.prior.rank()));
        loadingGradient = new double[(int) slopes.size()];
        meanGradient = new double[data.prior.rank()];
        summedMoments = new double[width * width];
        for (OwnTimeCurves.Part part : data.parts) {
            parts.add(new Views(
                    part.of(effects),
                    part.of(images),
                    factors.slice(part.first(), part.count()),
                    moments.slice(part.first(), part.count())));
        }
    }

    /** Sets the factors, and asks for the log likelihood of the population as last uploaded, less a constant, or −∞. */
    DoubleSupplier evaluate() {
        double noise = population.noiseVariance();
        double detail = population.detailVariance();
        workspace.inverseRoots(detail, data.informationColumn, noise, rootWeights);
        double[] logRootWeights = new double[1];
        workspace.logProductsLater(rootWeights, logRootWeights);
        for (int j = 0; j < slopes.rows(); j++) {
            for (int a = 0; a < width; a++) {
                buffer[j * width + a] = a < width - 1 ? population.hostLoadings()[a * meanGradient.length + j] : 0;
            }
        }
        workspace.upload(buffer, slopes);
        workspace.product(data.regressors, slopes, effects);
        workspace.copy(data.valueRow, alongRows);
        workspace.product(1, mean, data.design.t(), -1, alongRows);
        workspace.product(1, alongRows.t(), lastUnit, 1, effects);
        workspace.multiplyEntries(1, effects, rootWeights, 0, effects);

        Arrays.fill(buffer, 0, width * width, 0);
        for (int a = 0; a < width - 1; a++) {
            System.arraycopy(population.precisionRoot, a * (width - 1), buffer, a * width, width - 1);
        }
        buffer[width * width - 1] = 1;
        workspace.upload(buffer, priorRoot);
        workspace.product(priorRoot, priorRoot.t(), priorPrecision);
        workspace.copy(priorPrecision, factors);
        for (Views part : parts) {
            workspace.product(1, part.effects().t(), part.effects(), 1, part.factors());
        }
        IntSupplier failures = workspace.choleskyLater(factors, 0, factors);
        DoubleSupplier squares = workspace.squaredNormLater(lastRows);
        workspace.copy(lastUnit, lastRows);
        DoubleSupplier logDeterminant = workspace.logDeterminantLater(factors);
        double rest = data.outsideCount * Math.log(noise)
                + data.outsideSquares() / noise
                - factors.count() * population.logPrecisionDeterminant();
        return () -> failures.getAsInt() > 0
                ? Double.NEGATIVE_INFINITY
                : logRootWeights[0] - (rest + logDeterminant.getAsDouble() + squares.getAsDouble()) / 2;
    }

    /** Sets the gradients at the population that was last evaluated. Each is the mean, over d, of that given d. */
    void differentiate() {
        workspace.copy(identity, inverses);
        workspace.solveLeft(factors, inverses);
        workspace.product(inverses, inverses.t(), moments);
        workspace.product(summing.get(0), summing.get(1), summing.get(2));
        workspace.downloadLater(summing.get(2), summedMoments);
        for (Views part : parts) {
            workspace.product(part.effects(), part.moments(), part.images());
        }

        Batch weights = variances.get(0);
        workspace.inverseRoots(
                population.detailVariance(),
                data.onesAndInformation.rowRange(1, 1),
                population.noiseVariance(),
                rootWeightRow);
        workspace.multiplyEntries(1, data.onesAndInformation, rootWeightRow, 0, weights);
        workspace.multiplyEntries(1, weights, rootWeightRow, 0, weights);
        workspace.product(data.onesAndInformation.rowRange(0, 1), weights.t(), variances.get(2));
        workspace.downloadLater(variances.get(2), weightSums);
        workspace.multiplyEntries(1, effects, images, 0, effects);
        workspace.product(weights, effects, variances.get(1));
        workspace.downloadLater(variances.get(1), weightedSquares);
        workspace.multiplyEntries(1, images, rootWeights, 0, images);
        workspace.product(-1, data.regressors.t(), images, 0, gradients.get(0));
        workspace.downloadLater(gradients.get(0), loadingGradient);
        workspace.product(lastUnit, images.t(), alongRows);
        workspace.product(-1, alongRows, data.design, 0, gradients.get(1));
        workspace.downloadLater(gradients.get(1), meanGradient);
        workspace.collect();
        differentiateVariances();
    }

    private void differentiateVariances() {
        double total = population.noiseVariance();
        double inNoise = (data.outsideSquares() / total - data.outsideCount) / total - weightSums[0];
        double inDetail = -weightSums[1];
        for (int a = 0; a < width; a++) {
            inNoise += weightedSquares[a];
            inDetail += weightedSquares[width + a];
        }
        noiseGradient = data.prior.holdsNoise() ? 0 : Math.exp(population.logNoise) * inNoise / 2;
        detailGradient = Math.exp(population.logDetail) * inDetail / 2;
    }
}
