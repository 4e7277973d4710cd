package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.Preset;
import org.curvewise.Progress;
import org.curvewise.SamplerBuilder;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaPath;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.cli.Outcome;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregSimulation;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.SurfaceSimulation;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@OnDouble
@Tag("slow")
class ChoiceTest {
    private static final Workload LARGE = new Workload(64, 100);

    static Progress listener(List<String> notes) {
        return new Progress() {
            @Override
            public void update(String stage, long done, long total) {}

            @Override
            public void note(String text) {
                notes.add(text);
            }
        };
    }

    /** The choice for a step that takes one second on the CPU, and so many on the GPU. */
    private static String choose(Workload workload, double seconds) {
        return choose(
                engine -> engine.backend(workload, backend -> backend.name().equals("cuda") ? seconds : 1));
    }

    private static String choose(Function<Engine, Backend> request) {
        List<String> notes = new ArrayList<>();
        try (Engine engine = new Engine(new Execution(BackendChoice.AUTO, 0, 1, listener(notes)))) {
            String name = request.apply(engine).name();
            assertTrue(notes.get(0).startsWith("computing on " + name));
            return notes.get(0);
        }
    }

    @Test
    void autoSaysWhyItChose(@TempDir Path cache) {
        // A failed check withdraws the card's pass, which other tests rely on.
        HostDouble.withCache(cache, ChoiceTest::checkEachReason);
    }

    private static void checkEachReason() {
        assertTrue(choose(new Workload(10, 50), 0.5).contains("cpu-vector: these matrices are too few"));
        assertTrue(choose(LARGE, 0.5).contains("cuda: the GPU measured 2.0 times"));
        assertTrue(choose(LARGE, 2).contains("cpu-vector: the GPU measured 0.50 times"));
        HostDouble.set("wrong products", 1);
        assertTrue(choose(LARGE, 0.5).contains("cpu-vector: cuda failed the check"));
        HostDouble.set("devices", 0);
        assertTrue(choose(LARGE, 0.5).contains("cpu-vector: the NVIDIA driver finds no GPU"));
    }

    @Test
    void workWithNoStepToTimeGoesToAGpuOnlyIfItIsHuge() {
        assertTrue(choose(engine -> engine.backend(new Workload(4000, 1))).contains("cuda: these matrices are many"));
        try (Engine engine = new Engine(new Execution(BackendChoice.AUTO, 0, 1, Progress.NONE))) {
            assertEquals("cpu-vector", engine.backend(new Workload(3000, 1)).name());
        }
    }

    /** The double is far slower than the CPU, so the fit stays there, and must be the one that was never timed. */
    @ParameterizedTest
    @ValueSource(strings = {"smooth", "paper", "anova", "vecchia", "covreg", "surfaces"})
    void autoTimesTheFitsOwnStepAndLeavesTheFitAsItWas(String model) {
        List<String> notes = new ArrayList<>();
        System.setProperty("curvewise.leastGpuWork", "0");
        try {
            Fit timed = fit(model, BackendChoice.AUTO, listener(notes));
            assertTrue(notes.stream().anyMatch(note -> note.contains("cpu-vector: the GPU measured")), notes::toString);
            Tables.assertAlike(fit(model, BackendChoice.CPU, Progress.NONE).tables(), timed.tables(), 0);
        } finally {
            System.clearProperty("curvewise.leastGpuWork");
        }
    }

    private static Fit fit(String model, BackendChoice backend, Progress progress) {
        return switch (model) {
            case "smooth", "paper" ->
                brief(Smoother.builder(), backend, progress)
                        .preset(model.equals("paper") ? Preset.PAPER : Preset.DEFAULT)
                        .build()
                        .fit(new SmoothSimulation(1, 8, 10, 0.2, 1).data());
            case "anova", "vecchia" ->
                brief(Anova.builder(), backend, progress)
                        .model("rcm+gcm")
                        .path(model.equals("anova") ? AnovaPath.DENSE : AnovaPath.VECCHIA)
                        .build()
                        .fit(new AnovaSimulation(2, 3, 3, 0.1, 1).data());
            case "covreg" ->
                brief(Covreg.builder(), backend, progress)
                        .kappa(2)
                        .dictionary(2)
                        .factors(3)
                        .build()
                        .fit(new CovregSimulation(1, 4, 12, 0.1, 1).data());
            default ->
                SurfaceModels.builder()
                        .basis(3, 3)
                        .components(2)
                        .backend(backend)
                        .progress(progress)
                        .build()
                        .classifier()
                        .fit(new SurfaceSimulation(12, 2, 3, 4, 0.3, 1).data());
        };
    }

    private static <B extends SamplerBuilder<B>> B brief(B builder, BackendChoice backend, Progress progress) {
        return builder.backend(backend).progress(progress).chains(1).warmup(3).draws(6);
    }

    @Test
    void anUnusableGpuIsRefusedByName(@TempDir Path out) {
        String command = "smooth examples/nottingham.csv --backend cuda --out % --device %";
        Outcome.of(command, out, 2).refused("no GPU 2");
        HostDouble.set("driver", 11_080);
        Outcome.of(command, out, 0).refused("525");
    }

    @Test
    void aFailedLaunchEndsAFitWithAMessage(@TempDir Path out) {
        HostDouble.set("failing launch", 200);
        Outcome outcome = Outcome.of("smooth examples/nottingham.csv --backend cuda --out %", out);
        assertEquals(1, outcome.status());
        assertTrue(outcome.err().contains("error: CUDA could not"), outcome.err());
    }

    @Test
    void devicesListsEachCard() {
        assertTrue(Outcome.of("devices").succeeded().out().contains("cuda 1: usable (Host test double, sm_120"));
    }
}
