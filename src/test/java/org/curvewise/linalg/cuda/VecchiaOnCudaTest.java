package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.BackendChoice;
import org.curvewise.Fit;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaPath;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.PointColumns;
import org.curvewise.linalg.Workspace;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Vecchia's approximation on the CUDA backend. */
@OnDouble
@Tag("slow")
class VecchiaOnCudaTest {
    private static final int LENGTH = 4;

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.2})
    void anovaMatchesTheCpu(double missing) {
        Function<BackendChoice, Fit> fit = backend -> Anova.builder()
                .model("rcm+gcm")
                .path(AnovaPath.VECCHIA)
                .neighbours(5)
                .backend(backend)
                .chains(1)
                .warmup(3)
                .draws(4)
                .build()
                .fit(new AnovaSimulation(2, 4, 4, missing, 1).data());
        Fit onCuda = fit.apply(BackendChoice.CUDA);
        assertEquals("cuda", onCuda.summary().backend());
        assertEquals("vecchia", onCuda.summary().settings().get("path"));
        Tables.assertAlike(fit.apply(BackendChoice.CPU).tables(), onCuda.tables(), 1e-6);
    }

    @Test
    void morePointsTakeNoMoreLaunches() {
        List<Long> few = launches(20);
        System.out.println("launches of condition, and of sparseSolve each way: " + few);
        assertEquals(List.of(1L, 1L), few.subList(1, 3));
        assertEquals(few, launches(2000));
    }

    /** Each of three levels has 300 points, each of which depends on one of the level before. */
    @Test
    void aWideLevelTakesALaunch() {
        try (CudaBackend backend = CudaBackend.open(0);
                Workspace workspace = backend.unrecorded().open()) {
            int[] lists = IntStream.range(0, 1800)
                    .map(at -> at % 2 == 1 ? at / 2 : Math.max(-1, at / 2 - 300))
                    .toArray();
            Neighbourhoods pattern = workspace.neighbourhoods(900, 2, lists);
            Batch weights = workspace.constant(900, 2, 0.5);
            Batch values = workspace.constant(900, 1, 1);
            assertEquals(3, HostDouble.count("launches", () -> workspace.sparseSolve(weights, pattern, values)));
            assertArrayEquals(
                    IntStream.range(0, 900)
                            .mapToDouble(point -> point / 300 == 1 ? 0 : 2)
                            .toArray(),
                    workspace.download(values));
        }
    }

    /** On a line, where each point depends on those just before it, so that there are as many levels as points. */
    private static List<Long> launches(int points) {
        try (CudaBackend backend = CudaBackend.open(0);
                Workspace workspace = backend.unrecorded().open()) {
            int[] lists = IntStream.range(0, points * LENGTH)
                    .map(at -> Math.max(-1, at / LENGTH + at % LENGTH - (LENGTH - 1)))
                    .toArray();
            Neighbourhoods pattern = workspace.neighbourhoods(points, LENGTH, lists);
            double[] rows = IntStream.range(0, 3 * points)
                    .mapToDouble(at -> at % 3 == 2 ? at : 1)
                    .toArray();
            Batch places = workspace.matrix(points, 3, rows);
            Batch weights = workspace.matrix(points, LENGTH);
            Batch values = workspace.constant(points, 2, 1);
            PointColumns columns = new PointColumns(0, 1, 1);
            Runnable conditioning = () -> assertEquals(
                    0, workspace.condition(Correlation.matern(1.5), columns, places, pattern.lists(), weights));
            return List.of(
                    HostDouble.count("launches", conditioning),
                    HostDouble.count("launches", () -> workspace.sparseSolve(weights, pattern, values)),
                    HostDouble.count("launches", () -> workspace.sparseSolve(weights.t(), pattern, values)));
        }
    }
}
