package org.curvewise.smooth.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.random.Randoms;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The target of the Hamiltonian step, on curves shorter and longer than the rank, with repeated times. */
class PopulationDensityTest {
    private final Randoms random = Randoms.stream(37, 0);

    @ParameterizedTest
    @CsvSource({"false,false", "true,false", "false,true"})
    void hasTheDenseValueAndItsGradient(boolean turned, boolean fixedDelta) {
        Design free = Design.ownTimes(8, 1, 2, 3, 5, 6, 7, 11);
        Design design = fixedDelta ? free.withDelta(6) : free;
        List<ObservedCurve> curves = design.simulate(DensePopulation.draw(design.prior(), random), random);
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            SplitPopulation population = new SplitPopulation(workspace, design.prior());
            if (turned) {
                double[] turn = {2, -1, 2, 2, 2, -1, -1, 2, 2};
                Arrays.setAll(population.turn, i -> turn[i] / 3);
            }
            OwnTimeCurves data = (OwnTimeCurves) design.layOut(workspace, curves);
            PopulationDensity density = new PopulationDensity(
                    workspace, design.prior(), population, new MarginalLikelihood(workspace, data, population));
            double[] constants = {};
            for (int point = 0; point < 8; point++) {
                DensePopulation dense = DensePopulation.draw(design.prior(), random);
                dense.writeTo(population);
                density.readPopulation();
                double[] gradient = workspace.download(density.evaluate());
                double[] offsets = {
                    density.logLikelihood() - design.logLikelihood(dense, curves),
                    density.logPrior() - logPrior(dense, population.precisionRoot)
                };
                constants = point == 0 ? offsets : constants;
                assertArrayEquals(constants, offsets, 1e-5);
                assertArrayEquals(differences(workspace, density), gradient, 1e-4);
            }
        }
    }

    /** The prior with the Jacobians from Σ to its inverse, to T, and to the coordinates of equation 22. */
    private static double logPrior(DensePopulation dense, double[] triangle) {
        int k = Design.LEADING;
        double logRoot = (dense.logExcess() + dense.logScale()) / 2;
        double sum = dense.logLeadingPrior()
                + SplitPrior.NOISE.logDensity(dense.logNoise())
                + SplitPrior.DETAIL.logDensity(dense.logDetail())
                + SplitPrior.SLOPES.logDensity(dense.logSlopes())
                + SplitPrior.SCALE.logDensity(dense.logScale())
                + dense.prior().logDeltaDensity(dense.logExcess())
                - dense.slopeSquares() / 2
                - SplitPrior.MEAN_WEIGHT * dense.intercepts().dotProduct(dense.intercepts()) / 2
                - k * (k + 1) / 2.0 * logRoot;
        for (int a = 0; a < k; a++) {
            double logEntry = Math.log(triangle[a * (k + 1)]);
            sum += (a + 1 - 2 * (k + 1)) * logEntry;
            sum += logRoot + logEntry - Math.log(2 + Math.exp(dense.logExcess()) + a) / 2;
        }
        return sum;
    }

    private static double[] differences(Workspace workspace, PopulationDensity density) {
        double step = 1e-5;
        double[] point = workspace.download(density.position());
        double[] slopes = new double[point.length];
        for (int i = 0; i < point.length; i++) {
            for (int sign : new int[] {-1, 1}) {
                double[] moved = point.clone();
                moved[i] += sign * step;
                workspace.upload(moved, density.position());
                density.evaluate();
                slopes[i] += sign * (density.logPrior() + density.logLikelihood()) / (2 * step);
            }
        }
        return slopes;
    }
}
