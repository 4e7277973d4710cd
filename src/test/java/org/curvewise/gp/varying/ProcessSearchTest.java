package org.curvewise.gp.varying;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.Quadratic;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The prior of a varying process, the choice of its profiles and its Laplace approximation: equations 3, 5 and 6. */
class ProcessSearchTest {
    private static final double[] TIMES = Grids.even(0, 1, 25);
    private static final double[] KNOTS = Grids.even(0, 1, 6);
    private static final int CURVES = 60;

    private final Randoms random = Randoms.stream(61, 0);

    private static ProcessFamily family(boolean circle, double... roughness) {
        ProcessFamily one = ProcessFamily.stationary(
                new Splines(circle ? Domain.circle(1.2) : Domain.LINE, KNOTS), Correlation.matern(2.5), 1, 0.05);
        return new ProcessFamily(one.splines(), one.structure().plus(one.secondComponent()), 1, 0.05, roughness, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thePriorIsThatOfTheMethodsPage(boolean circle) {
        ProcessFamily family = family(circle, 0.1, 0.4, 0.8);
        int count = family.splines().size();
        double[] point = Dense.vector(family.size(), i -> random.normal()).toArray();
        double squares = Math.pow((point[0] + 1) / 5, 2)
                + Math.pow((point[4] - point[0] + 2) / 3, 2)
                + Math.pow((point[2] - point[0] + 2) / 3, 2)
                + Math.pow((point[1] + 1) / 1.5, 2)
                + Math.pow((point[3] + 2.5) / 1.5, 2);
        for (int profile = 0; profile < ProcessFamily.PROFILES; profile++) {
            double[] c = Arrays.copyOfRange(point, family.first(profile), family.first(profile + 1));
            double mean = Arrays.stream(c).average().orElseThrow();
            for (int i = 0; i < count; i++) {
                point[family.first(profile) + i] -= mean;
                double first = circle || i + 1 < count ? c[(i + 1) % count] - c[i] : 0;
                double second = circle || i + 2 < count ? c[(i + 2) % count] - 2 * c[(i + 1) % count] + c[i] : 0;
                squares += (first * first / 4 + second * second) / Math.pow(family.roughness()[profile], 2);
            }
        }
        assertEquals(-squares / 2, family.logPrior(point).height, 1e-5);
    }

    /** Without data, no roughness has more evidence than another. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thePriorHasTheSameMassAtEveryRoughness(boolean circle) {
        DoubleUnaryOperator logMass = roughness -> {
            ProcessFamily family = family(circle, roughness, 0.1, 0);
            Quadratic prior = family.logPrior(new double[family.size()]);
            Quadratic.Top top = prior.top(prior.all(), 0);
            return prior.height + top.rise() - top.logDeterminant() / 2 + family.logNormaliser();
        };
        for (double roughness : new double[] {0.0125, 0.2, 0.8}) {
            assertEquals(logMass.applyAsDouble(0), logMass.applyAsDouble(roughness), 1e-5);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 2})
    void onlyAProfileThatVariesIsChosen(double growth) {
        ProcessFamily stationary =
                ProcessFamily.stationary(new Splines(Domain.LINE, KNOTS), Correlation.matern(2.5), 1, 0.05);
        try (Workers workers = new Workers(1);
                ProcessLikelihood likelihood = new ProcessLikelihood(
                        CpuBackend.best(workers),
                        workers,
                        TIMES,
                        List.of(withGrowingNoise(growth)),
                        stationary.splines().size())) {
            ProcessEstimate estimate =
                    new ProcessSearch(likelihood, stationary).chooseProfiles().result();
            double[] varies = Arrays.stream(estimate.family().roughness())
                    .map(Math::signum)
                    .toArray();
            assertArrayEquals(new double[] {0, 0, Math.signum(growth)}, varies);
            double[] noise = estimate.process().noiseSds(new double[] {0.2, 0.8});
            assertEquals(0.6 * growth, Math.log(noise[1] / noise[0]), 0.2);
            assertEquals(0.3, estimate.process().kernel().first().range().value(), 0.04);
            assertRootInvertsTheCurvature(likelihood, estimate);
        }
    }

    private static void assertRootInvertsTheCurvature(ProcessLikelihood likelihood, ProcessEstimate estimate) {
        ProcessFamily family = estimate.family();
        double[] curvature =
                likelihood.about(family, estimate.mode(), true).add(family.logPrior(estimate.mode())).information;
        int[] shape = estimate.uncertain();
        int size = shape.length;
        RealMatrix root = Dense.matrix(size, size, (i, j) -> j < i ? 0 : estimate.root()[i * size + j]);
        RealMatrix whitened = root.transpose()
                .multiply(Dense.matrix(size, size, (i, j) -> curvature[shape[i] * family.size() + shape[j]]))
                .multiply(root);
        assertEquals(
                0,
                whitened.subtract(Dense.matrix(size, size, (i, j) -> i == j ? 1 : 0))
                        .getNorm(),
                1e-6);
    }

    /** A Matérn process of order 2.5 and range 0.3, whose noise has a logarithm that grows so much in all. */
    private Realisations withGrowingNoise(double growth) {
        int length = TIMES.length;
        RealMatrix root = new CholeskyDecomposition(Dense.matrix(length, length, (i, j) -> {
                    double x = Math.sqrt(5) * Math.abs(TIMES[i] - TIMES[j]) / 0.3;
                    double noise = 0.2 * Math.exp(growth * (TIMES[i] - 0.5));
                    return (1 + x + x * x / 3) * Math.exp(-x) + (i == j ? noise * noise : 0);
                }))
                .getL();
        double[] values = new double[CURVES * length];
        for (int i = 0; i < CURVES; i++) {
            RealVector curve = root.operate(Dense.vector(length, j -> random.normal()));
            System.arraycopy(curve.toArray(), 0, values, i * length, length);
        }
        return new Realisations(CURVES, 1, length, IntStream.range(0, length).toArray(), values);
    }
}
