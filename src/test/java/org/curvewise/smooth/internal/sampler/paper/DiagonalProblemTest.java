package org.curvewise.smooth.internal.sampler.paper;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.mcmc.StepSize;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.PopulationPrior;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;

/** Each move of the diagonal problem, alone, must keep the joint distribution of its parameters and data. */
class DiagonalProblemTest {
    private static final int REPLICATES = 8000;
    private static final int STEPS = 12;
    private static final int CURVES = 3;
    private static final double[] INFORMATION = {3, 0.4};
    private static final int RANK = INFORMATION.length;
    /** Each combination has one value that measures each coefficient, and one more that is pure noise. */
    private static final int CELLS = CURVES * (RANK + 1);

    private static final PopulationPrior PRIOR = new PopulationPrior(
            0.7, 5, 4, new PopulationPrior.GammaPrior(6, 1.5), new PopulationPrior.GammaPrior(4, 2));

    private final Randoms random = Randoms.stream(17, 0);

    @Test
    void varianceStepKeepsItsTarget() {
        assertInvariant(Replicate::moveVariances, Replicate::varianceStatistics);
    }

    @Test
    void noiseStepKeepsItsTarget() {
        assertInvariant(Replicate::moveNoise, Replicate::noiseStatistics);
    }

    @Test
    void coefficientDrawKeepsItsTarget() {
        assertInvariant(Replicate::moveCoefficients, Replicate::coefficientStatistics);
    }

    private void assertInvariant(Consumer<Replicate> move, Function<Replicate, Map<String, Double>> statistics) {
        JointDistribution test = new JointDistribution();
        for (int i = 0; i < REPLICATES; i++) {
            Replicate replicate = new Replicate();
            Map<String, Double> before = statistics.apply(replicate);
            move.accept(replicate);
            test.add(before, statistics.apply(replicate));
        }
        assertEquals(Map.of(), test.failures());
    }

    /** Parameters from the prior, data from them, and a problem that starts there. */
    private final class Replicate {
        private final DiagonalProblem problem = new DiagonalProblem(random, INFORMATION, CURVES, CELLS);
        private final double[] coefficients = new double[CURVES * RANK];
        private final double[] values = new double[CURVES * RANK];
        private double noise = 1
                / Dense.gamma(
                        PRIOR.noisePrecision().shape(), PRIOR.noisePrecision().rate(), random);
        private double squares;

        Replicate() {
            RealMatrix scale =
                    Dense.matrix(CURVES, CURVES, (i, j) -> PRIOR.scale() * ((i == j ? 1 : 0) + 1 / PRIOR.meanWeight()));
            RealMatrix between = Dense.inverseWishart(PRIOR.delta(), scale, random);
            EigenDecomposition eigen =
                    new EigenDecomposition(between.add(between.transpose()).scalarMultiply(0.5));
            for (int k = 0; k < CURVES; k++) {
                problem.variances()[k] = eigen.getRealEigenvalue(k);
                problem.sums()[k] =
                        Arrays.stream(eigen.getEigenvector(k).toArray()).sum();
                squares += noise * Math.pow(random.normal(), 2);
            }
            for (int at = 0; at < values.length; at++) {
                double residual = Math.sqrt(noise) * random.normal();
                coefficients[at] = Math.sqrt(problem.variances()[at / RANK]) * random.normal();
                values[at] = loading(at) * coefficients[at] + residual;
                problem.entries()[at] = coefficients[at];
                problem.entries()[values.length + at] = loading(at) * residual;
                squares += residual * residual;
            }
            problem.prepare(noise, PRIOR, PRIOR.scale());
        }

        void moveVariances() {
            for (int step = 0; step < STEPS * CURVES; step++) {
                problem.updateVariance(step % CURVES, noise, PRIOR.delta());
            }
        }

        void moveNoise() {
            for (int step = 0; step < STEPS; step++) {
                noise = problem.updateNoise(noise, squares, PRIOR.noisePrecision(), new StepSize(0.7, 0.44), false);
            }
        }

        void moveCoefficients() {
            problem.drawChanges(noise);
            Arrays.setAll(coefficients, at -> coefficients[at] + problem.entries()[at]);
        }

        Map<String, Double> varianceStatistics() {
            double[] variances = problem.variances();
            Map<String, Double> statistics = new HashMap<>(Map.of("misfit", misfit()));
            for (int k = 0; k < CURVES; k++) {
                statistics.put("variance " + k, Math.log(variances[k]));
                if (k > 0) {
                    statistics.put("gap " + k, Math.log(1 - variances[k] / variances[k - 1]));
                }
            }
            return statistics;
        }

        Map<String, Double> noiseStatistics() {
            return Map.of("noise", Math.log(noise), "spread", Math.pow(Math.log(2 * noise), 2), "misfit", misfit());
        }

        Map<String, Double> coefficientStatistics() {
            Map<String, Double> statistics = new HashMap<>();
            for (int at = 0; at < values.length; at++) {
                statistics.put("size " + at, Math.pow(coefficients[at], 2) / problem.variances()[at / RANK]);
                statistics.put("residual " + at, Math.pow(values[at] - loading(at) * coefficients[at], 2) / noise);
            }
            return statistics;
        }

        /** The values' sum of squares, each over its variance with the coefficient integrated out. */
        private double misfit() {
            double sum = 0;
            for (int at = 0; at < values.length; at++) {
                sum += values[at] * values[at] / (INFORMATION[at % RANK] * problem.variances()[at / RANK] + noise);
            }
            return sum;
        }

        private double loading(int at) {
            return Math.sqrt(INFORMATION[at % RANK]);
        }
    }
}
