package org.curvewise.smooth.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.curves.CovarianceStep;
import org.curvewise.curves.CurveSums;
import org.curvewise.curves.DetailStep;
import org.curvewise.curves.LeadingSpectrum;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each step for the population, alone, must keep the joint distribution of parameters and the curves' sums. A step that
 * integrates a parameter out is judged on statistics without it.
 */
class PopulationStepsTest {
    private static final int REPLICATES = 4000;
    private static final int LEADING = Design.LEADING;
    private static final int DETAILS = Design.RANK - LEADING;
    private static final int RESIDUALS = 3;

    private final Randoms random = Randoms.stream(41, 0);

    @ParameterizedTest
    @ValueSource(ints = {2, 9})
    void weightAndScale(int curves) {
        assertInvariant(curves, true, Replicate::moveWeightAndScale, Replicate::scaleStatistics);
    }

    @Test
    void covarianceAndMean() {
        assertInvariant(4, true, now -> now.covariance.drawCovarianceAndMean(now.sums), Replicate::leadingStatistics);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void variances(boolean noisy) {
        assertInvariant(6, noisy, Replicate::moveVariances, Replicate::varianceStatistics);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void regression(boolean noisy) {
        assertInvariant(
                4, noisy, now -> now.details.drawRegression(now.sums, now.spectrum), Replicate::regressionStatistics);
    }

    private void assertInvariant(
            int curves, boolean noisy, Consumer<Replicate> move, Function<Replicate, Map<String, Double>> statistics) {
        SplitPrior prior = Design.grid(curves, 1).prior();
        JointDistribution test = new JointDistribution();
        try (Workers workers = new Workers(1)) {
            for (int i = 0; i < REPLICATES; i++) {
                try (Workspace workspace = CpuBackend.best(workers).open()) {
                    Replicate replicate = new Replicate(workspace, prior, noisy);
                    Map<String, Double> before = statistics.apply(replicate);
                    move.accept(replicate);
                    test.add(before, statistics.apply(replicate));
                }
            }
        }
        assertEquals(Map.of(), test.failures());
    }

    /** Parameters from the prior, curves from them, and steps that start there. */
    private final class Replicate {
        final SplitPrior prior;
        final SplitPopulation population;
        final List<RealVector> curves = new ArrayList<>();
        final CurveSums sums;
        final LeadingSpectrum spectrum;
        final CovarianceStep covariance;
        final DetailStep details;

        Replicate(Workspace workspace, SplitPrior prior, boolean noisy) {
            this.prior = prior;
            DensePopulation truth = DensePopulation.draw(prior, random);
            population = truth.writeTo(new SplitPopulation(workspace, prior));
            double[] gains = noisy ? new double[] {2.5, 0.6, 1.5} : new double[] {1, 1, 1};
            sums = new CurveSums(workspace, LEADING, gains, noisy, RESIDUALS);
            RealVector mean = truth.coefficientMean();
            RealMatrix root = Dense.root(truth.coefficientCovariance());
            double sd = noisy ? Math.sqrt(truth.noise()) : 0;
            for (int i = 0; i < prior.curves(); i++) {
                RealVector x = mean.add(root.operate(Dense.vector(Design.RANK, j -> random.normal())));
                curves.add(Dense.vector(
                        Design.RANK,
                        j -> j < LEADING ? x.getEntry(j) : gains[j - LEADING] * x.getEntry(j) + sd * random.normal()));
            }
            Design.addUp(curves, sums);
            workspace.upload(sums.products, sums.productBatch);
            double noiseSquares = truth.noise() * Dense.gamma(RESIDUALS / 2.0, 0.5, random);
            sums.noiseSquares = () -> noiseSquares;
            spectrum = new LeadingSpectrum(workspace, LEADING, prior.regressed());
            spectrum.decompose(sums, population.mean);
            covariance = new CovarianceStep(workspace, new Normals(workspace, random), prior, population);
            details = new DetailStep(random, prior, population);
            details.centre(sums, spectrum);
        }

        void moveWeightAndScale() {
            for (int step = 0; step < 3; step++) {
                covariance.drawWeightAndScale(spectrum, false);
            }
        }

        void moveVariances() {
            for (int step = 0; step < 3; step++) {
                details.drawSlopeVariance(sums, spectrum, false);
                details.drawVariances(sums, spectrum, false);
            }
        }

        private Map<String, Double> statistics(String... beginnings) {
            Map<String, Double> all = DensePopulation.of(prior, population).statistics();
            all.keySet().removeIf(name -> Arrays.stream(beginnings).noneMatch(name::startsWith));
            return all;
        }

        Map<String, Double> scaleStatistics() {
            Map<String, Double> values = statistics("delta", "scale");
            double size = Math.log(Arrays.stream(spectrum.values).sum() / LEADING / prior.curves());
            values.put("scale against the curves", Math.pow(population.logScale - size, 2));
            values.put("delta with scale", population.logExcess * (population.logScale - size));
            return values;
        }

        Map<String, Double> leadingStatistics() {
            Map<String, Double> values = statistics("covariance", "mean");
            DensePopulation now = DensePopulation.of(prior, population);
            RealMatrix precision = Dense.inverse(now.covariance());
            values.put(
                    "curves",
                    curves.stream()
                            .map(curve -> curve.getSubVector(0, LEADING).subtract(now.mean()))
                            .mapToDouble(deviation -> deviation.dotProduct(precision.operate(deviation)))
                            .sum());
            return values;
        }

        Map<String, Double> varianceStatistics() {
            Map<String, Double> values = statistics("noise", "detail", "slope variance");
            values.put("residuals", sums.noiseSquares.getAsDouble() / population.noiseVariance());
            RealMatrix leading = Dense.matrix(
                    prior.curves(), LEADING, (i, a) -> curves.get(i).getEntry(a));
            for (int j = 0; j < DETAILS; j++) {
                int detail = j;
                double slopes = j < prior.regressed() ? population.slopeVariance() * Math.pow(sums.gains[j], 2) : 0;
                RealMatrix marginal = leading.multiply(leading.transpose())
                        .scalarMultiply(slopes)
                        .add(Dense.identity(prior.curves(), variance(j)));
                RealVector residuals = Dense.vector(
                        prior.curves(),
                        i -> curves.get(i).getEntry(LEADING + detail)
                                - sums.gains[detail] * population.intercepts[detail]);
                values.put(
                        "measurements " + j,
                        residuals.dotProduct(Dense.inverse(marginal).operate(residuals)));
            }
            return values;
        }

        private double variance(int detail) {
            return population.detailVariance() * Math.pow(sums.gains[detail], 2)
                    + (sums.noisy ? population.noiseVariance() : 0);
        }

        Map<String, Double> regressionStatistics() {
            Map<String, Double> values = statistics("regression");
            DensePopulation now = DensePopulation.of(prior, population);
            for (RealVector curve : curves) {
                RealVector fit = now.intercepts().add(now.slopes().operate(curve.getSubVector(0, LEADING)));
                for (int j = 0; j < DETAILS; j++) {
                    double residual = curve.getEntry(LEADING + j) - sums.gains[j] * fit.getEntry(j);
                    values.merge("measurements " + j, residual * residual / variance(j), Double::sum);
                }
            }
            return values;
        }
    }
}
