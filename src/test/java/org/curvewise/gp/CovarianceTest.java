package org.curvewise.gp;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.Quadratic;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CovarianceTest {
    private static final Correlation EXPONENTIAL = Correlation.matern(0.5);
    private static final Correlation CAUCHY = Correlation.of(u -> 1 / (1 + u * u), Double.POSITIVE_INFINITY);
    private static final Anisotropy PLANE = Anisotropy.of(Domain.PLANE, new Points(2, new double[2]));

    private static final Covariance SUM = Covariance.NONE
            .plus(Component.of(EXPONENTIAL, 3, 0.5))
            .plus(Component.of(CAUCHY, 1, 2))
            .withNugget(Hyperparameter.given(Hyperparameter.NUGGET, 0.25));

    @Test
    void componentsOfAnyShapeAddUpOnTheBackendAndInABasis() {
        double[] times = {0, 0.3, 1, 40};
        Points points = Domain.LINE.points(times);
        double[] due = Dense.flat(Dense.matrix(4, 4, (i, j) -> {
            double apart = Math.abs(times[i] - times[j]);
            return 0.75 * Math.exp(-2 * apart) + 0.25 / (1 + apart * apart / 4);
        }));
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            assertArrayEquals(due, workspace.download(SUM.correlation().between(workspace, points, points)), 1e-9);
            Batch basis = LowRankBasis.of(SUM.correlation(), points, 0, 4).at(workspace, points);
            Batch products = workspace.matrix(4, 4);
            workspace.product(basis, basis.t(), products);
            assertArrayEquals(due, workspace.download(products), 1e-9);
            assertThrows(
                    IllegalStateException.class,
                    () -> SUM.map(each -> each.with(PLANE)).between(workspace, points, points));
        }
    }

    @Test
    void aPointListsTheNamedHyperparametersInOrder() {
        Covariance stretched = SUM.map(each -> each.with(PLANE));
        assertEquals(
                List.of("variance", "range", "stretch", "stretch", "variance", "range", "stretch", "stretch", "nugget"),
                stretched.hyperparameters().stream().map(Hyperparameter::name).toList());
        double[] point = {0, Math.log(10), Math.log(3) / 2, 0, Math.log(2), 0, 0, 0, Math.log(4)};
        Covariance moved = stretched.at(point);
        assertArrayEquals(point, moved.point());
        assertEquals(3 + 2 + 1, moved.totalVariance(), 1e-12);
        assertEquals(
                List.of(EXPONENTIAL, CAUCHY),
                List.of(moved.longest().shape(), moved.finest().shape()));
        assertEquals(CAUCHY, SUM.longest().shape());
        assertEquals(3, moved.first().anisotropy().ratio(), 1e-12);
        assertArrayEquals(
                new double[] {Math.sqrt(3) / 5, 0, 0, 1 / Math.sqrt(3) / 5},
                moved.first().metric(2),
                1e-12);
    }

    static List<Prior> priors() {
        return List.of(
                new Prior.Normal(0.7),
                new Prior.LogNormal(3, -1, 1.5),
                new Prior.HalfT(0),
                new Prior.LogLogistic(),
                new Prior.Uniform(0, 4));
    }

    @ParameterizedTest
    @MethodSource("priors")
    void aPriorDrawsFromItsDensity(Prior prior) {
        Randoms random = Randoms.stream(3, 0);
        double[] draws =
                DoubleStream.generate(() -> prior.draw(random)).limit(40_000).toArray();
        double[] grid = Grids.even(-40, 40, 16_001);
        double total =
                Arrays.stream(grid).map(x -> Math.exp(prior.logDensity(x))).sum();
        for (double end : new double[] {-3, -1, 0, 2}) {
            assertEquals(
                    Arrays.stream(grid)
                                    .filter(x -> x < end)
                                    .map(x -> Math.exp(prior.logDensity(x)))
                                    .sum()
                            / total,
                    Arrays.stream(draws).filter(x -> x < end).count() / (double) draws.length,
                    0.01);
        }
    }

    @Test
    void thePriorsQuadraticHasItsGradientWhereOneVarianceIsRelativeToAnother() {
        Covariance own = new Covariance(
                List.of(new Component(
                        EXPONENTIAL,
                        new Hyperparameter("variance", new Prior.HalfT(0), 0.8),
                        new Hyperparameter("range", new Prior.Uniform(0, 4), -0.6))),
                new Hyperparameter("nugget", Prior.LogNormal.ofRatio(-2, 1.5), 0.3));
        Quadratic about = new Quadratic(3);
        own.addLogPrior(about, 0);
        assertEquals(own.logPrior(), about.height, 1e-12);
        for (int i = 0; i < 3; i++) {
            double[] moved = own.point();
            moved[i] += 1e-6;
            assertEquals((own.at(moved).logPrior() - own.logPrior()) / 1e-6, about.gradient[i], 1e-4);
        }
        assertEquals(-1 / 2.25, about.information[2], 1e-8);
    }
}
