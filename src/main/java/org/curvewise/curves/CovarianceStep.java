package org.curvewise.curves;

import java.util.Arrays;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.LogProduct;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Slice;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.InverseWishart;
import org.curvewise.random.Normals;

/** Draws δ and s, and then the covariance and mean of the leading coefficients, given every curve's. */
public final class CovarianceStep {
    private final Workspace workspace;
    private final SplitPrior prior;
    private final SplitPopulation population;
    private final Normals normals;
    private final InverseWishart covariance;
    private final Slice deltaSlice;
    private final Slice ridgeSlice;
    private final Slice scaleSlice;
    private final int leading;
    private final double[] buffer;
    /** S, the scatter of the leading coefficients about their mean, and later the precision of that mean, k x k. */
    private final Batch scatter;
    /** The Cholesky factor of s·I + S, k x k. */
    private final Batch factor;
    /** Σu, that times T, and the new mean, 1 x k each. */
    private final List<Batch> rows;

    public CovarianceStep(Workspace workspace, Normals normals, SplitPrior prior, SplitPopulation population) {
        this.workspace = workspace;
        this.normals = normals;
        this.prior = prior;
        this.population = population;
        leading = prior.leading();

        covariance = new InverseWishart(workspace, normals, leading);
        deltaSlice = new Slice(normals.random());
        ridgeSlice = new Slice(normals.random());
        scaleSlice = new Slice(normals.random());
        buffer = new double[leading * leading];
        scatter = workspace.matrix(leading, leading);
        factor = workspace.matrix(leading, leading);
        rows = List.of(workspace.matrix(1, leading), workspace.matrix(1, leading), workspace.matrix(1, leading));
    }

    /** Updates δ and s with Σ integrated out. Equation 17 of docs/methods/smooth.md. */
    public void drawWeightAndScale(LeadingSpectrum spectrum, boolean warmingUp) {
        if (prior.fixedDelta().isEmpty()) {
            deltaSlice.update(
                    population.logExcess,
                    value -> {
                        population.logExcess = value;
                        return prior.logDeltaDensity(value) + logGammaRatio() + logEvidence(spectrum);
                    },
                    warmingUp);
            // Where a few directions dominate, the data fix s itself, and not the mean covariance s/(δ − 2).
            double sum = population.logExcess + population.logScale;
            ridgeSlice.update(
                    population.logExcess,
                    value -> {
                        population.logExcess = value;
                        population.logScale = sum - value;
                        return prior.logDeltaDensity(value)
                                + SplitPrior.SCALE.logDensity(sum - value)
                                + logGammaRatio()
                                + logEvidence(spectrum);
                    },
                    warmingUp);
        }
        scaleSlice.update(
                population.logScale,
                value -> {
                    population.logScale = value;
                    return SplitPrior.SCALE.logDensity(value) + logEvidence(spectrum);
                },
                warmingUp);
    }

    /** S is the Gram matrix plus a term of rank two, so its determinant comes from the Gram matrix's spectrum. */
    private double logEvidence(LeadingSpectrum spectrum) {
        double scale = population.scale();
        LogProduct determinant = new LogProduct();
        double sums = 0;
        double cross = 0;
        double means = 0;
        for (int a = 0; a < leading; a++) {
            double variance = scale + spectrum.values[a];
            determinant.times(variance);
            sums += spectrum.sums[a] * spectrum.sums[a] / variance;
            cross += spectrum.sums[a] * spectrum.mean[a] / variance;
            means += spectrum.mean[a] * spectrum.mean[a] / variance;
        }
        determinant.times((1 - cross) * (1 - cross) + means * Math.max(0, prior.curves() - sums));
        double freedom = population.delta() + leading - 1;
        return (freedom * leading * Math.log(scale) - (freedom + prior.curves()) * determinant.log()) / 2;
    }

    private double logGammaRatio() {
        return GammaRatios.logProduct(population.delta(), prior.curves(), leading);
    }

    /**
     * Draws Σ and then m, which reach the population when the workspace next collects its results.
     * Equation 18 of docs/methods/smooth.md.
     */
    public void drawCovarianceAndMean(CurveSums sums) {
        double[] products = sums.products;
        double[] mean = population.mean;
        int width = leading + 1;
        for (int a = 0; a < leading; a++) {
            for (int b = 0; b < leading; b++) {
                buffer[a * leading + b] = products[a * width + b]
                        - products[a * width + leading] * mean[b]
                        - mean[a] * (products[b * width + leading] - prior.curves() * mean[b]);
            }
        }
        workspace.upload(buffer, scatter);
        workspace.factor(scatter, population.scale(), factor);
        covariance.draw(population.delta() + prior.curves(), factor);
        Batch root = covariance.precisionRoot();
        workspace.downloadLater(root, population.precisionRoot);

        if (!prior.hasMean()) {
            return;
        }

        Arrays.setAll(mean, a -> products[a * width + leading]);
        workspace.upload(mean, rows.get(0));
        workspace.product(rows.get(0), root, rows.get(1));
        workspace.product(rows.get(1), root.t(), rows.get(2));
        workspace.product(prior.curves(), root, root.t(), 0, scatter);
        workspace.factor(scatter, prior.meanPrecision(), factor);
        normals.drawFromPrecision(rows.get(2), factor, rows.get(0));
        workspace.downloadLater(rows.get(2), mean);
    }

    public void transfer(Snapshot snapshot) {
        deltaSlice.transfer(snapshot);
        ridgeSlice.transfer(snapshot);
        scaleSlice.transfer(snapshot);
    }
}
