package org.curvewise.smooth.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The joint-distribution test of the whole sweep, and of the two moves that integrate every curve out. */
class SweepTest {
    private final Randoms random = Randoms.stream(43, 0);

    /** Moves a chain from the population that generated its data, and returns the chain's population. */
    private interface Move {
        SplitPopulation from(Workspace workspace, DensePopulation truth, CurveSteps.Data data);
    }

    @ParameterizedTest
    @CsvSource({"4,5,2000", "21,4,600"})
    void theSweepOnAGridWithGaps(int curves, int gaps, int replicates) {
        assertEquals(Map.of(), failures(Design.grid(curves, gaps), replicates, "", this::sweep));
    }

    @Test
    void theSweepWithShearsOnPreciseCurves() {
        Design design = Design.grid(4, 5);
        design.basis().setColumnVector(0, design.basis().getColumnVector(0).mapMultiply(30));
        assertEquals(Map.of(), failures(design, 1500, "", this::sweep));
    }

    @Test
    void theSweepOnTimesOfTheirOwn() {
        assertEquals(Map.of(), failures(Design.ownTimes(4, 1, 2, 4, 8), 800, "", this::sweep));
    }

    private SplitPopulation sweep(Workspace workspace, DensePopulation truth, CurveSteps.Data data) {
        Sweep sweep = new Sweep(workspace, random, truth.prior(), data);
        truth.writeTo(sweep.population());
        for (int pass = 0; pass < (data instanceof GridCurves ? 4 : 2); pass++) {
            sweep.advance(false);
        }
        return sweep.population();
    }

    @ParameterizedTest
    @CsvSource({"2,2000", "21,600"})
    void theMetropolisStepOfTheNoise(int curves, int replicates) {
        assertEquals(Map.of(), failures(Design.grid(curves, 1), replicates, "noise", (workspace, truth, data) -> {
            SplitPopulation population = truth.writeTo(new SplitPopulation(workspace, truth.prior()));
            CurveSteps steps = data.bind(workspace, new Normals(workspace, random), population);
            // As if warm-up had chosen the step, with proposals of SD 0.6 along a ridge.
            Snapshot.restore(new double[] {1, -0.5, 0, 0.7}, steps::transfer);
            for (int step = 0; step < 8; step++) {
                steps.drawCurves(false);
            }
            return population;
        }));
    }

    @Test
    void theHamiltonianStep() {
        assertEquals(Map.of(), failures(Design.ownTimes(3, 1, 2, 3), 1000, "", (workspace, truth, data) -> {
            SplitPopulation population = truth.writeTo(new SplitPopulation(workspace, truth.prior()));
            data.bind(workspace, new Normals(workspace, random), population).startIteration(false);
            return population;
        }));
    }

    /** The failures among the likelihood and the statistics whose names begin as given. */
    private Map<String, Double> failures(Design design, int replicates, String beginning, Move move) {
        JointDistribution test = new JointDistribution();
        try (Workers workers = new Workers(1)) {
            for (int replicate = 0; replicate < replicates; replicate++) {
                DensePopulation truth = DensePopulation.draw(design.prior(), random);
                List<ObservedCurve> curves = design.simulate(truth, random);
                Function<DensePopulation, Map<String, Double>> statistics = population -> {
                    Map<String, Double> values = population.statistics();
                    values.keySet().removeIf(name -> !name.startsWith(beginning));
                    values.put("likelihood", design.logLikelihood(population, curves));
                    return values;
                };
                try (Workspace workspace = CpuBackend.best(workers).open()) {
                    SplitPopulation moved = move.from(workspace, truth, design.layOut(workspace, curves));
                    test.add(statistics.apply(truth), statistics.apply(DensePopulation.of(design.prior(), moved)));
                }
            }
        }
        return test.failures();
    }
}
