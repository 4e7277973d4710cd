package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import org.apache.commons.math3.special.Gamma;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.LogDensity;

/**
 * The posterior of the population with the curves integrated out, for Hamiltonian steps. Its coordinates are nearly
 * independent and of about unit size in the prior, so directions that the data hardly see cost nothing. They are
 * Bartlett's triangle √s·T with its diagonal standardised, m, Γ/√κ, β, and the logarithms of five scalars.
 *
 * <p>Equation 23 of docs/methods/smooth.md.
 */
final class PopulationDensity implements LogDensity {
    /** The order of the scalars among the coordinates. */
    private static final int NOISE = 0;

    private static final int DETAIL = 1;
    private static final int SLOPES = 2;
    private static final int SCALE = 3;
    private static final int DELTA = 4;
    private static final int SCALARS = 5;
    /** A trajectory that takes a logarithm this far has diverged, and rounding could make its end look likely. */
    private static final double FARTHEST = 30;

    /** The density turns its coordinates into a population on the host, so they are kept there. */
    private final Workspace host;

    private final SplitPrior prior;
    private final SplitPopulation population;
    private final MarginalLikelihood likelihood;
    private final int leading;
    /** Where m, Γ, β and the scalars start among the coordinates. */
    private final int meanAt;

    private final int slopesAt;
    private final int interceptsAt;
    private final int scalarsAt;
    private final double[] point;
    private final double[] slope;
    /** The coordinates, 1 x their number. */
    private final Batch position;
    /** The gradient in them, likewise. */
    private final Batch gradient;

    private double logPrior;
    private double logLikelihood;

    PopulationDensity(
            Workspace workspace, SplitPrior prior, SplitPopulation population, MarginalLikelihood likelihood) {
        host = workspace.host();
        this.prior = prior;
        this.population = population;
        this.likelihood = likelihood;
        leading = prior.leading();
        meanAt = leading * (leading + 1) / 2;
        slopesAt = meanAt + leading;
        interceptsAt = slopesAt + population.slopes.length;
        scalarsAt = interceptsAt + prior.details();
        point = new double[scalarsAt + SCALARS];
        slope = new double[point.length];

        position = host.matrix(1, point.length);
        gradient = host.matrix(1, point.length);
    }

    /** Sets the position to the population. */
    void readPopulation() {
        double root = Math.sqrt(population.scale());
        for (int a = 0, at = 0; a < leading; a++) {
            for (int b = a; b < leading; b++) {
                double entry = root * population.precisionRoot[a * leading + b];
                point[at++] = a == b ? Math.sqrt(freedom(a)) * Math.log(entry / Math.sqrt(freedom(a))) : entry;
            }
        }
        System.arraycopy(population.mean, 0, point, meanAt, leading);
        double slopeSd = Math.sqrt(population.slopeVariance());
        for (int i = 0; i < population.slopes.length; i++) {
            point[slopesAt + i] = population.slopes[i] / slopeSd;
        }
        System.arraycopy(population.intercepts, 0, point, interceptsAt, prior.details());
        point[scalarsAt + NOISE] = population.logNoise;
        point[scalarsAt + DETAIL] = population.logDetail;
        point[scalarsAt + SLOPES] = population.logSlopes;
        point[scalarsAt + SCALE] = population.logScale;
        point[scalarsAt + DELTA] = population.logExcess;
        host.upload(point, position);
    }

    /** The degrees of freedom of the square of a diagonal entry of Bartlett's triangle. */
    private double freedom(int row) {
        return population.delta() + row;
    }

    /** Sets the population to the position. */
    void writePopulation() {
        host.download(position, point);
        population.logNoise = point[scalarsAt + NOISE];
        population.logDetail = point[scalarsAt + DETAIL];
        population.logSlopes = point[scalarsAt + SLOPES];
        population.logScale = point[scalarsAt + SCALE];
        if (prior.fixedDelta().isEmpty()) {
            population.logExcess = point[scalarsAt + DELTA];
        }
        double root = Math.sqrt(population.scale());
        for (int a = 0, at = 0; a < leading; a++) {
            for (int b = a; b < leading; b++, at++) {
                population.precisionRoot[a * leading + b] = (a == b
                                ? Math.sqrt(freedom(a)) * Math.exp(point[at] / Math.sqrt(freedom(a)))
                                : point[at])
                        / root;
            }
        }
        System.arraycopy(point, meanAt, population.mean, 0, leading);
        double slopeSd = Math.sqrt(population.slopeVariance());
        for (int i = 0; i < population.slopes.length; i++) {
            population.slopes[i] = slopeSd * point[slopesAt + i];
        }
        System.arraycopy(point, interceptsAt, population.intercepts, 0, prior.details());
        population.upload();
    }

    @Override
    public Batch position() {
        return position;
    }

    @Override
    public Batch evaluate() {
        writePopulation();
        DoubleSupplier height = likelihood.evaluate();
        likelihood.differentiate();
        boolean near = Arrays.stream(point, scalarsAt, point.length).allMatch(value -> Math.abs(value) < FARTHEST);
        logLikelihood = near ? height.getAsDouble() : Double.NEGATIVE_INFINITY;
        logPrior = population.logVariancePrior();
        slope[scalarsAt + NOISE] = likelihood.noiseGradient + SplitPrior.NOISE.slope(population.logNoise);
        slope[scalarsAt + DETAIL] = likelihood.detailGradient + SplitPrior.DETAIL.slope(population.logDetail);
        slope[scalarsAt + SLOPES] = SplitPrior.SLOPES.slope(population.logSlopes);
        differentiateMean();
        differentiateTriangle();
        differentiateRegression();
        host.upload(slope, gradient);
        return gradient;
    }

    private void differentiateMean() {
        int rank = prior.rank();
        for (int a = 0; a < leading; a++) {
            double sum = -prior.meanPrecision() * population.mean[a];
            logPrior += sum * population.mean[a] / 2;
            for (int j = 0; j < rank; j++) {
                sum += population.hostLoadings()[a * rank + j] * likelihood.meanGradient[j];
            }
            slope[meanAt + a] = sum;
        }
    }

    /** Each curve adds log det T − tr(TᵀWT)/2 to the gradients, for its second moment W. */
    private void differentiateTriangle() {
        double[] triangle = population.precisionRoot;
        double root = Math.sqrt(population.scale());
        double inLogScale = -prior.curves() * leading / 2.0;
        double inDelta = 0;
        for (int a = 0, at = 0; a < leading; a++) {
            for (int b = a; b < leading; b++, at++) {
                double pull = 0;
                for (int c = 0; c <= b; c++) {
                    pull += likelihood.summedMoments[a * (leading + 1) + c] * triangle[c * leading + b];
                }
                inLogScale += pull * triangle[a * leading + b] / 2;
                double entry = root * triangle[a * leading + b];
                logPrior -= entry * entry / 2;
                slope[at] = -entry - pull / root;
                if (a == b) {
                    double freedom = freedom(a);
                    double inLogEntry = freedom + prior.curves() + entry * slope[at];
                    double logHalfSquare = Math.log(entry * entry / 2);
                    logPrior += freedom * logHalfSquare / 2 - Gamma.logGamma(freedom / 2) - Math.log(freedom) / 2;
                    slope[at] = inLogEntry / Math.sqrt(freedom);
                    inDelta += (inLogEntry - 1 - slope[at] * point[at]) / (2 * freedom)
                            + (logHalfSquare - digamma(freedom / 2)) / 2;
                }
            }
        }
        double excess = population.delta() - 2;
        logPrior += SplitPrior.SCALE.logDensity(population.logScale) + prior.logDeltaDensity(population.logExcess);
        slope[scalarsAt + SCALE] = inLogScale * excess * Math.exp(population.logScale) / population.scale()
                + SplitPrior.SCALE.slope(population.logScale);
        slope[scalarsAt + DELTA] = prior.fixedDelta().isPresent()
                ? 0
                : inLogScale + inDelta * excess + prior.deltaSlope(population.logExcess);
    }

    /** The library's recursion does not end for NaN, which a trajectory that has diverged may give. */
    private static double digamma(double value) {
        return Double.isFinite(value) ? Gamma.digamma(value) : Double.NaN;
    }

    private void differentiateRegression() {
        double slopeSd = Math.sqrt(population.slopeVariance());
        for (int j = 0; j < prior.details(); j++) {
            double ofMean = likelihood.meanGradient[leading + j];
            double intercept = population.intercepts[j];
            slope[interceptsAt + j] = ofMean - SplitPrior.MEAN_WEIGHT * intercept;
            logPrior -= SplitPrior.MEAN_WEIGHT * intercept * intercept / 2;
            for (int a = 0, at = slopesAt + j * leading; a < leading && j < prior.regressed(); a++, at++) {
                double pull = slopeSd
                        * (likelihood.loadingGradient[(leading + j) * (leading + 1) + a] + population.mean[a] * ofMean);
                slope[at] = pull - point[at];
                slope[scalarsAt + SLOPES] += pull * point[at] / 2;
                logPrior -= point[at] * point[at] / 2;
            }
        }
    }

    @Override
    public DoubleSupplier logDensity() {
        double sum = logPrior + logLikelihood;
        return () -> sum;
    }

    double logPrior() {
        return logPrior;
    }

    double logLikelihood() {
        return logLikelihood;
    }
}
