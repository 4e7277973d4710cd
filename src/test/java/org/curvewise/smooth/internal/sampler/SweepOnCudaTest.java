package org.curvewise.smooth.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cuda.CudaBackend;
import org.curvewise.linalg.cuda.OnDouble;
import org.curvewise.linalg.cuda.Traffic;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What each step of the default sampler asks of a card. */
@OnDouble
@Tag("slow")
class SweepOnCudaTest {
    @ParameterizedTest
    @ValueSource(strings = {"a grid", "a grid with gaps", "times of their own"})
    void moreCurvesCostNoMoreWaitsAndSendNoMoreBytes(String layout) {
        List<Traffic> few = traffic(layout, 64, 10);
        List<Traffic> many = traffic(layout, 8192, 30);
        for (int step = 0; step < few.size(); step++) {
            assertTrue(many.get(step).bytesUp() <= 1.1 * few.get(step).bytesUp());
        }
    }

    private static List<Traffic> traffic(String layout, int curves, int mostSubmissions) {
        Design design = layout.contains("grid")
                ? Design.grid(curves, layout.contains("gaps") ? 4 : 1)
                : Design.ownTimes(curves, 2, 3, 5, 8);
        Randoms random = Randoms.stream(61, 0);
        DensePopulation truth = DensePopulation.draw(design.prior(), random);
        try (CudaBackend backend = CudaBackend.open(0);
                Workspace workspace = backend.open()) {
            CurveSteps.Data data = design.layOut(workspace, design.simulate(truth, random));
            Sweep sweep = new Sweep(workspace, random, design.prior(), data);
            SplitPopulation population = truth.writeTo(sweep.population());
            CurveSteps steps = data.bind(workspace, Normals.counted(workspace, random), population);
            String name = curves + " curves on " + layout;
            List<Traffic> counts = new ArrayList<>();
            if (data instanceof OwnTimeCurves own) {
                PopulationDensity density = new PopulationDensity(
                        workspace, design.prior(), population, new MarginalLikelihood(workspace, own, population));
                density.readPopulation();
                counts.add(Traffic.of("a gradient of " + name, 1, density::evaluate)
                        .within(mostSubmissions, 1));
            }
            Runnable step = () -> {
                if (data instanceof GridCurves) {
                    steps.startIteration(false);
                }
                sweep.drawPopulation(steps.drawCurves(false), false);
            };
            counts.add(Traffic.of("a sweep of " + name, 1, step).within(mostSubmissions, 2));
            return counts;
        }
    }
}
