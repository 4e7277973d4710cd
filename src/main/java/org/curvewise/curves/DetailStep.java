package org.curvewise.curves;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleUnaryOperator;
import org.curvewise.linalg.LogProduct;
import org.curvewise.mcmc.Slice;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;

/** Draws the variances κ, v and σ², and then the regression of the details on the leading coefficients. */
public final class DetailStep {
    private final SplitPrior prior;
    private final SplitPopulation population;
    private final Randoms random;
    private final Slice slopeSlice;
    private final Slice detailSlice;
    private final Slice noiseSlice;
    private final int leading;
    /** Σzu along each eigenvector, with the intercept taken from z, w₁ x k. */
    private final double[] products;
    /** Σz², likewise. */
    private final double[] squares;

    private final double[] normals;
    private double noiseSquares;

    public DetailStep(Randoms random, SplitPrior prior, SplitPopulation population) {
        this.random = random;
        this.prior = prior;
        this.population = population;
        leading = prior.leading();
        slopeSlice = new Slice(random);
        detailSlice = new Slice(random);
        noiseSlice = new Slice(random);
        products = new double[prior.regressed() * leading];
        squares = new double[prior.details()];
        normals = new double[leading];
    }

    /** Takes the present intercepts from the measurements. It comes before the draws below. */
    public void centre(CurveSums sums, LeadingSpectrum spectrum) {
        noiseSquares = sums.noiseSquares.getAsDouble();
        for (int j = 0; j < squares.length; j++) {
            double level = sums.gains[j] * population.intercepts[j];
            squares[j] = sums.squares[j] - level * (2 * total(sums, j) - prior.curves() * level);
            for (int a = 0; a < slopesOf(j); a++) {
                products[j * leading + a] = spectrum.products[j * leading + a] - level * spectrum.sums[a];
            }
        }
    }

    private int slopesOf(int detail) {
        return detail < prior.regressed() ? leading : 0;
    }

    /** Σz for one detail. */
    private double total(CurveSums sums, int detail) {
        return sums.products[(leading + detail) * (leading + 1) + leading];
    }

    /** Updates κ with the slopes integrated out. Equation 19 of docs/methods/smooth.md. */
    public void drawSlopeVariance(CurveSums sums, LeadingSpectrum spectrum, boolean warmingUp) {
        slopeSlice.update(
                population.logSlopes, densityOf(value -> population.logSlopes = value, sums, spectrum), warmingUp);
    }

    /** Updates v and σ² likewise. Equation 19 of docs/methods/smooth.md. */
    public void drawVariances(CurveSums sums, LeadingSpectrum spectrum, boolean warmingUp) {
        detailSlice.update(
                population.logDetail, densityOf(value -> population.logDetail = value, sums, spectrum), warmingUp);
        noiseSlice.update(
                population.logNoise, densityOf(value -> population.logNoise = value, sums, spectrum), warmingUp);
    }

    /** The density as a function of one scalar, which it leaves at the last value tried. */
    private DoubleUnaryOperator densityOf(DoubleConsumer scalar, CurveSums sums, LeadingSpectrum spectrum) {
        return value -> {
            scalar.accept(value);
            return logDensity(sums, spectrum);
        };
    }

    private double logDensity(CurveSums sums, LeadingSpectrum spectrum) {
        double noise = population.noiseVariance();
        double detail = population.detailVariance();
        double slope = population.slopeVariance();
        LogProduct residualVariances = new LogProduct();
        LogProduct inflations = new LogProduct();
        double deviance = sums.noiseCount * Math.log(noise) + noiseSquares / noise;
        for (int j = 0; j < squares.length; j++) {
            double information = sums.gains[j] * sums.gains[j];
            double variance = detail * information + (sums.noisy ? noise : 0);
            double ratio = slope * information / variance;
            double explained = 0;
            for (int a = 0; a < slopesOf(j); a++) {
                double inflation = 1 + ratio * spectrum.values[a];
                inflations.times(inflation);
                explained += products[j * leading + a] * products[j * leading + a] / inflation;
            }
            residualVariances.times(variance);
            deviance += Math.max(0, squares[j] - ratio * explained) / variance;
        }
        return population.logVariancePrior()
                - (deviance + prior.curves() * residualVariances.log() + inflations.log()) / 2;
    }

    /** Draws each detail's slopes, and then its intercept. Equation 20 of docs/methods/smooth.md. */
    public void drawRegression(CurveSums sums, LeadingSpectrum spectrum) {
        double noise = sums.noisy ? population.noiseVariance() : 0;
        double detail = population.detailVariance();
        double slopePrecision = 1 / population.slopeVariance();
        double[] vectors = prior.curves() < leading ? spectrum.vectors() : new double[0];
        for (int j = 0; j < squares.length; j++) {
            double gain = sums.gains[j];
            double weight = gain / (detail * gain * gain + noise);
            double fitted = 0;
            drawNormals(slopesOf(j), vectors);
            for (int a = 0; a < slopesOf(j); a++) {
                double precision = slopePrecision + weight * gain * spectrum.values[a];
                double slope = weight * products[j * leading + a] / precision + normals[a] / Math.sqrt(precision);
                population.slopes[j * leading + a] = slope;
                fitted += slope * spectrum.sums[a];
            }
            if (prior.hasMean()) {
                double precision = SplitPrior.MEAN_WEIGHT + prior.curves() * weight * gain;
                population.intercepts[j] =
                        weight * (total(sums, j) - gain * fitted) / precision + random.normal() / Math.sqrt(precision);
            }
        }
        spectrum.turnBack(population.slopes);
    }

    /**
     * Standard normal draws along the eigenvectors. With few curves, those of the null space are arbitrary, and differ
     * between backends. Given the eigenvectors, this draws before turning to them, so that the slopes do not.
     */
    private void drawNormals(int count, double[] vectors) {
        Arrays.fill(normals, 0);
        for (int b = 0; b < count; b++) {
            double draw = random.normal();
            if (vectors.length == 0) {
                normals[b] = draw;
            }
            for (int a = 0; a * leading < vectors.length; a++) {
                normals[a] += vectors[a * leading + b] * draw;
            }
        }
    }

    public void transfer(Snapshot snapshot) {
        slopeSlice.transfer(snapshot);
        detailSlice.transfer(snapshot);
        noiseSlice.transfer(snapshot);
    }
}
