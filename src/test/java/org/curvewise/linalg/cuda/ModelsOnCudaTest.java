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
import org.curvewise.data.Curves;
import org.curvewise.data.Surfaces;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.SurfaceSimulation;
import org.curvewise.testing.Tables;
import org.curvewise.testing.Trials;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every model, through the real backend, JCuda's natives and the kernels' source. */
@OnDouble
@Tag("slow")
class ModelsOnCudaTest {
    private static final List<String> COUNTERS =
            List.of("submissions", "synchronisations", "bytes up", "bytes down", "allocations");
    private static final int POINTS = 20;
    private static final int ITERATIONS = 8;

    /** A short fit of a model to so many simulated curves. */
    interface Model {
        Fit fit(BackendChoice backend, int curves, int warmup);
    }

    private static <B extends SamplerBuilder<B>> B brief(B builder, BackendChoice backend, int warmup) {
        return builder.backend(backend).chains(1).warmup(warmup).draws(6);
    }

    /** The paper's model. SweepOnCudaTest counts the calls of the default one, step by step. */
    private static Model smooth(double missing) {
        return (backend, curves, warmup) -> brief(Smoother.builder().preset(Preset.PAPER), backend, warmup)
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

    @ParameterizedTest
    @EnumSource(names = {"GRID", "GAPS"})
    void anovaWithRandomTermsAndASlopeMatchesTheCpu(Trials.Layout layout) {
        Trials trials = Trials.of(
                        5, 4, layout, (trial, time, error) -> Trials.wave("subject", trial.subject(), time) + error)
                .without(id -> id == 3);
        String model = "condition + slope(speed) + (1|subject) + (1|subject:condition)";
        matchesTheCpu(
                "anova",
                (backend, curves, warmup) -> brief(Anova.builder().model(model), backend, warmup)
                        .build()
                        .fit(trials.experiment()));
    }

    @Test
    void anovaWithRandomSlopesAtTimesOfTheirOwnMatchesTheCpu() {
        Trials trials = Trials.of(
                3, 4, Trials.Layout.OWN_TIMES, (trial, time, error) -> trial.subject() * trial.speed() + error);
        matchesTheCpu(
                "anova",
                (backend, curves, warmup) -> brief(
                                Anova.builder().model("slope(speed) + (1+speed|subject)"), backend, warmup)
                        .build()
                        .fit(trials.experiment()));
    }

    private static Model covreg() {
        return (backend, rows, warmup) -> brief(
                        Covreg.builder().kappa(2).dictionary(2).factors(3), backend, warmup)
                .build()
                .fit(new CovregSimulation(1, 4, rows, 0.1, 1).data());
    }

    static List<Arguments> samplers() {
        return List.of(
                Arguments.of("smooth", smooth(0)),
                Arguments.of("smooth with gaps", smooth(0.4)),
                Arguments.of("anova", anova(0)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("samplers")
    void matchesTheCpu(String name, Model model) {
        Fit fit = model.fit(BackendChoice.CUDA, 12, 5);
        assertEquals("cuda", fit.summary().backend());
        Tables.assertAlike(model.fit(BackendChoice.CPU, 12, 5).tables(), fit.tables(), 1e-6);
    }

    /** A grid with gaps takes Gibbs steps. Times of their own, here on a circle, take trajectories. */
    @ParameterizedTest
    @CsvSource({"0,gibbs", "0.3,hamiltonian"})
    void theDefaultSmootherMatchesTheCpu(double jitter, String sampler) {
        Curves data = waves(jitter);
        Function<BackendChoice, Fit> fit = backend -> {
            Smoother.Builder builder =
                    brief(Smoother.builder(), backend, 2).nu(2.5).grid(4);
            return (jitter > 0 ? builder.period(8) : builder.derivatives(true).features(true))
                    .build()
                    .fit(data);
        };
        Fit onCuda = fit.apply(BackendChoice.CUDA);
        assertEquals("cuda", onCuda.summary().backend());
        assertEquals(sampler, onCuda.summary().settings().get("sampler"));
        Tables.assertAlike(fit.apply(BackendChoice.CPU).tables(), onCuda.tables(), 1e-5);
    }

    /** Six waves of eight values, each with one gap, whose noise grows along the curve. */
    private static Curves waves(double jitter) {
        Randoms random = Randoms.stream(7, 0);
        Curves.Builder curves = Curves.builder();
        for (int i = 0; i < 6; i++) {
            double size = 2 + random.normal();
            for (int j = 0; j < 8; j++) {
                double time = j + jitter * random.uniform();
                double value = size * Math.sin(Math.PI * time / 4) + 0.03 * Math.exp(j / 2.5) * random.normal();
                curves.add("wave " + i, time, i == j ? Double.NaN : value);
            }
        }
        return curves.build();
    }

    static List<Arguments> budgets() {
        return List.of(
                Arguments.of("smooth", smooth(0), 10, 2),
                Arguments.of("smooth with gaps", smooth(0.4), 10, 2),
                Arguments.of("anova", anova(0), 40, 6));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("budgets")
    void anIterationKeepsToItsBudgetAndMoreCurvesSendNoMore(String name, Model model, int submissions, int waits) {
        Map<String, Double> fewer = perIteration(name, model, 256);
        Map<String, Double> more = perIteration(name, model, 512);
        assertTrue(fewer.get("submissions") <= submissions, fewer::toString);
        assertTrue(Math.max(fewer.get("synchronisations"), more.get("synchronisations")) <= waits, more::toString);
        assertEquals(0.0, more.get("allocations"));
        // The number of densities in an iteration is random. Each sends its tasks up and a few numbers down.
        double densities = more.get("bytes down") / fewer.get("bytes down");
        assertTrue(densities < 1.5, more::toString);
        assertTrue(more.get("bytes up") <= 1.05 * Math.max(1, densities) * fewer.get("bytes up"), more::toString);
    }

    /** From two fits that differ only in the length of their warm-up. */
    private static Map<String, Double> perIteration(String name, Model model, int curves) {
        Map<String, Double> counts = new LinkedHashMap<>();
        COUNTERS.forEach(counter -> counts.put(counter, (double) HostDouble.get(counter)));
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
