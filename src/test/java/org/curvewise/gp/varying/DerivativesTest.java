package org.curvewise.gp.varying;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.numeric.Quadratic;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The likelihood of every kind of covariance, its gradient and its average information, against dense algebra and
 * differences. A new correlation function needs only a line in {@link #cases}.
 */
class DerivativesTest {
    private static final double PERIOD = 10;
    private static final double STEP = 1e-5;
    /** On the circle, the last two lie in a second turn, and one of them falls on the first time. */
    private static final double[] TIMES = {0.5, 0.9, 2, 2.6, 3.9, 5, 6.5, 7.1, 8.4, 9.6, 10.5, 11.7};

    private final Randoms random = Randoms.stream(59, 0);

    private static Splines splines(boolean circle) {
        return new Splines(circle ? Domain.circle(PERIOD) : Domain.LINE, new double[] {0.5, 2.6, 6, 9.6});
    }

    static Stream<Arguments> cases() {
        return Stream.of(
                arguments(false, true, Correlation.matern(2.5), 1),
                arguments(false, false, Correlation.matern(2.5), 2),
                arguments(true, true, Correlation.matern(3.5), 2),
                arguments(true, false, Correlation.matern(9.5), 1),
                arguments(false, false, Correlation.matern(0.5), 2),
                arguments(true, true, Correlation.matern(1), 2),
                arguments(true, false, Correlation.matern(0.8), 1),
                arguments(false, true, Correlation.matern(1.02), 1),
                arguments(false, true, Correlation.matern(1.5), 2),
                arguments(false, false, Correlation.matern(1.5), 3),
                arguments(false, true, Correlation.squaredExponential(), 2),
                arguments(true, false, Correlation.of(u -> Math.pow(1 + u * u / 4, -2), Double.POSITIVE_INFINITY), 2));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreesWithDenseAlgebra(boolean circle, boolean shared, Correlation shape, int components) {
        assertAgreement(circle, realisations(shared), shape, components, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soDoesPersistentNoise(boolean circle) {
        assertAgreement(circle, realisations(true), Correlation.matern(2.5), 1, 1.3);
        Realisations own = realisations(false);
        // Persistent noise admits no repeated time.
        Arrays.setAll(own.points(), at -> own.points()[at] - (at % own.length() == 0 ? 1 : 0));
        assertAgreement(circle, own, Correlation.matern(2.5), 2, 0.6);
    }

    @Test
    void soDoValuesWithFurtherNoise() {
        Realisations own = realisations(false);
        double[] further = Dense.vector(own.values().length, at -> at % 3 * random.uniform())
                .toArray();
        assertAgreement(
                false,
                new Realisations(own.count(), own.patterns(), own.length(), own.points(), own.values(), further),
                Correlation.matern(2.5),
                2,
                0);
    }

    private void assertAgreement(
            boolean circle, Realisations data, Correlation shape, int components, double noiseRange) {
        ProcessFamily one = ProcessFamily.stationary(splines(circle), shape, 8, 0.1);
        Covariance structure = one.structure();
        for (int k = 1; k < components; k++) {
            structure = structure.plus(one.secondComponent());
        }
        ProcessFamily family = new ProcessFamily(one.splines(), structure, 8, 0.1, new double[] {1, 1, 1}, noiseRange);
        double[] point = Dense.vector(family.size(), i -> 0.4 * random.normal()).toArray();
        System.arraycopy(new double[] {0.4, -0.7, -0.5, -1.8, -1, 0.2}, 0, point, 0, 2 * components);
        point[2 * components] = -1.5;
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open();
                ProcessLikelihood likelihood = new ProcessLikelihood(
                        CpuBackend.best(workers),
                        workers,
                        TIMES,
                        List.of(data),
                        family.splines().size())) {
            Quadratic expected = new Quadratic(point.length);
            for (int i = 0; i < data.count(); i++) {
                addDense(workspace, family, point, data, i, expected);
            }
            Quadratic found = likelihood.about(family, point, true);
            assertEquals(expected.height, found.height, 1e-7);
            assertArrayEquals(expected.gradient, found.gradient, 1e-4);
            assertArrayEquals(expected.information, found.information, 1e-3);
            assertArrayEquals(
                    Arrays.copyOf(found.gradient, family.scalars()),
                    Arrays.copyOf(likelihood.about(family, point, false).gradient, family.scalars()),
                    1e-10);
        }
    }

    /** Realisations at all the times, or at some of them, with one repeated and with padding. */
    private Realisations realisations(boolean shared) {
        int count = 4;
        int length = TIMES.length;
        int[] points = new int[(shared ? 1 : count) * length];
        Arrays.setAll(
                points,
                at -> shared
                        ? at
                        : at % length < length - 3 * (at / length) ? Math.max(1, at % length) + at / length : -1);
        double[] values = new double[count * length];
        Arrays.setAll(values, at -> points[at % points.length] < 0 ? 0 : random.normal());
        return new Realisations(count, shared ? 1 : count, length, points, values);
    }

    private static void addDense(
            Workspace workspace, ProcessFamily family, double[] point, Realisations data, int index, Quadratic sum) {
        double[] times = IntStream.range(0, data.length())
                .map(j -> data.point(index, j))
                .filter(at -> at >= 0)
                .mapToDouble(at -> TIMES[at])
                .toArray();
        RealVector values = new ArrayRealVector(data.values(), index * data.length(), times.length);
        RealMatrix further = Dense.matrix(
                times.length,
                times.length,
                (i, j) -> i == j && data.further().length > 0 ? data.further()[index * data.length() + i] : 0);
        RealMatrix covariance =
                covariance(workspace, family.process(point), times).add(further);
        RealMatrix precision = Dense.inverse(covariance);
        sum.height += Dense.logNormal(values, covariance);
        RealVector[] directions = new RealVector[point.length];
        for (int a = 0; a < point.length; a++) {
            double[] moved = point.clone();
            moved[a] += STEP;
            RealMatrix above =
                    covariance(workspace, family.process(moved), times).add(further);
            moved[a] -= 2 * STEP;
            RealMatrix below =
                    covariance(workspace, family.process(moved), times).add(further);
            sum.gradient[a] += (Dense.logNormal(values, above) - Dense.logNormal(values, below)) / (2 * STEP);
            directions[a] =
                    above.subtract(below).operate(precision.operate(values)).mapDivide(2 * STEP);
        }
        for (int at = 0; at < sum.information.length; at++) {
            sum.information[at] +=
                    directions[at / point.length].dotProduct(precision.operate(directions[at % point.length])) / 2;
        }
    }

    private static RealMatrix covariance(Workspace workspace, VaryingProcess process, double[] times) {
        double[] signal = workspace.download(process.covariance(workspace, times));
        double[] noise = process.noiseSds(times);
        // The floor under the noise does not persist.
        double[] shared = Arrays.stream(process.profiles().noiseAt(times))
                .map(size -> size * Math.sqrt(process.noiseVariance()))
                .toArray();
        return Dense.matrix(
                times.length,
                times.length,
                (i, j) -> signal[i * times.length + j]
                        + (i == j
                                ? noise[i] * noise[i]
                                : shared[i] * shared[j] * process.noiseCorrelation(Math.abs(times[i] - times[j]))));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void warpedTimeRunsAtTheSpeedAndATurnStaysATurn(boolean circle) {
        Splines splines = splines(circle);
        double[] speed = Dense.vector(splines.size(), i -> random.normal()).toArray();
        Profiles profiles = new Profiles(splines, speed, speed, speed);
        double turn = IntStream.range(0, 4000)
                .mapToDouble(i -> profiles.speedAt(PERIOD * i / 4000)[0] / 4000)
                .sum();
        for (double time : new double[] {-3, 0.4, 0.5, 2.6, 4, 9.6, 9.8, 10, 14}) {
            Points ends = profiles.warped(new double[] {time - STEP, time + STEP});
            double expected = profiles.speedAt(time)[0] / (circle ? turn : 1);
            assertEquals(expected, ends.distance(0, ends, 1) / (2 * STEP), 1e-5 * expected, "at " + time);
        }
    }
}
