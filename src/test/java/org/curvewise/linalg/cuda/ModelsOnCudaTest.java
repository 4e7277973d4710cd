package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.curvewise.BackendChoice;
import org.curvewise.Fit;
import org.curvewise.Preset;
import org.curvewise.SamplerBuilder;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregSimulation;
import org.curvewise.data.Surfaces;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.SurfaceSimulation;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every model, through the real backend, JCuda's natives and the kernels' source. */
@OnDouble
class ModelsOnCudaTest {
    private static final List<String> COUNTERS =
            List.of("launches", "synchronisations", "bytes up", "bytes down", "allocations");
    private static final int POINTS = 20;
    private static final int ITERATIONS = 8;

    /** A short fit of a model to so many simulated curves. */
    interface Model {
        Fit fit(BackendChoice backend, int curves, int warmup);
    }

    private static <B extends SamplerBuilder<B>> B brief(B builder, BackendChoice backend, int warmup) {
        return builder.backend(backend).chains(1).warmup(warmup).draws(6);
    }

    /** The preset of the paper has no tuning, which would take long on the double. */
    private static Model smooth(Preset preset, double missing) {
        return (backend, curves, warmup) -> brief(Smoother.builder().preset(preset), backend, warmup)
                .build()
                .fit(new SmoothSimulation(1, curves, POINTS, missing, 1).data());
    }

    private static Model anova(double missing) {
        return (backend, curves, warmup) -> brief(
                        Anova.builder().model("rcm*gcm").covariate("year"), backend, warmup)
                .build()
                .fit(new AnovaSimulation(curves / 4, 3, 3, missing, 1).data());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.2, 0.8})
    void anovaWithGapsMatchesTheCpu(double missing) {
        matchesTheCpu("anova", anova(missing));
    }

    private static Model covreg() {
        return (backend, rows, warmup) -> brief(
                        Covreg.builder().kappa(2).dictionary(2).factors(3), backend, warmup)
                .build()
                .fit(new CovregSimulation(1, 4, rows, 0.1, 1).data());
    }

    static List<Arguments> samplers() {
        return List.of(
                Arguments.of("smooth", smooth(Preset.PAPER, 0)),
                Arguments.of("smooth with gaps", smooth(Preset.PAPER, 0.4)),
                Arguments.of("anova", anova(0)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("samplers")
    void matchesTheCpu(String name, Model model) {
        Fit fit = model.fit(BackendChoice.CUDA, 12, 5);
        assertEquals("cuda", fit.summary().backend());
        Tables.assertAlike(model.fit(BackendChoice.CPU, 12, 5).tables(), fit.tables(), 1e-6);
    }

    @Test
    void aTunedFitMatchesTheCpu() {
        matchesTheCpu("smooth", smooth(Preset.DEFAULT, 0.2));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("samplers")
    void moreCurvesCostNoMoreCallsAndMoveOnlyVectors(String name, Model model) {
        Map<String, Long> fewer = perIteration(name, model, 256);
        Map<String, Long> more = perIteration(name, model, 512);
        // A Metropolis step takes a few more calls when it is accepted, so the counts are not exactly equal.
        assertTrue(more.get("launches") <= 1.05 * fewer.get("launches"));
        assertTrue(more.get("synchronisations") <= 1.05 * fewer.get("synchronisations"));
        assertEquals(0, more.get("allocations"));
        long extraBytes =
                more.get("bytes up") + more.get("bytes down") - fewer.get("bytes up") - fewer.get("bytes down");
        assertTrue(extraBytes <= 256 * 3 * POINTS * Double.BYTES, "each further curve may move three vectors");
    }

    /** From two fits that differ only in the length of their warm-up. */
    private static Map<String, Long> perIteration(String name, Model model, int curves) {
        Map<String, Long> counts = new LinkedHashMap<>();
        COUNTERS.forEach(counter -> counts.put(counter, HostDouble.get(counter)));
        model.fit(BackendChoice.CUDA, curves, 2);
        counts.replaceAll((counter, start) -> start - 2 * HostDouble.get(counter));
        model.fit(BackendChoice.CUDA, curves, 2 + ITERATIONS);
        counts.replaceAll((counter, offset) -> (HostDouble.get(counter) + offset) / ITERATIONS);
        System.out.println("an iteration of " + name + " on " + curves + " curves: " + counts);
        return counts;
    }

    @Test
    void covregMatchesTheCpu() {
        matchesTheCpu("covreg", covreg());
    }

    @ParameterizedTest
    @CsvSource({"DEFAULT,0.3", "DEFAULT,0.7", "PAPER,0.3"})
    void surfacesMatchTheCpu(Preset preset, double missing) {
        Surfaces data = new SurfaceSimulation(12, 2, 3, 4, missing, 1).data();
        Function<BackendChoice, Fit> fit = backend -> SurfaceModels.builder()
                .preset(preset)
                .basis(3, 3)
                .components(2)
                .backend(backend)
                .build()
                .classifier()
                .fit(data);
        Tables.assertAlike(
                fit.apply(BackendChoice.CPU).tables(),
                fit.apply(BackendChoice.CUDA).tables(),
                1e-5);
    }
}
