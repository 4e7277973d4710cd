package org.curvewise;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregSimulation;
import org.curvewise.data.Surfaces;
import org.curvewise.numeric.Grids;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.SurfaceSimulation;
import org.curvewise.testing.Tables;
import org.curvewise.testing.Trials;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What all models promise a Java program. */
@Tag("slow")
class EveryModelTest {
    /** A small fit, with the given shared settings. */
    interface Fitting {
        Fit fit(Checkpoints checkpoints, Progress progress, int scale);
    }

    private static <B extends FitBuilder<B>> B with(B builder, Checkpoints checkpoints, Progress progress) {
        return builder.checkpoints(checkpoints).progress(progress).threads(2);
    }

    static List<Arguments> models() {
        return List.of(
                Arguments.of("smooth", (Fitting) (saved, progress, scale) -> with(Smoother.builder(), saved, progress)
                        .warmup(300 * scale)
                        .build()
                        .fit(new SmoothSimulation(2, 12, 15, 0.2, 1).data())),
                Arguments.of("smooth, paper", (Fitting)
                        (saved, progress, scale) -> with(Smoother.builder(), saved, progress)
                                .preset(Preset.PAPER)
                                .warmup(900 * scale)
                                .draws(900)
                                .build()
                                .fit(new SmoothSimulation(1, 12, 15, 0, 1).data())),
                Arguments.of("anova", (Fitting) (saved, progress, scale) -> with(Anova.builder(), saved, progress)
                        .model("rcm*gcm")
                        .covariate("year")
                        .warmup(300 * scale)
                        .draws(300)
                        .build()
                        .fit(new AnovaSimulation(3, 3, 3, 0.2, 1).data())),
                Arguments.of("anova, sparse", (Fitting)
                        (saved, progress, scale) -> with(Anova.builder(), saved, progress)
                                .model("rcm")
                                .warmup(300 * scale)
                                .draws(300)
                                .build()
                                .fit(new AnovaSimulation(3, 3, 3, 0.7, 1).data())),
                Arguments.of("anova, random slopes at own times", (Fitting)
                        (saved, progress, scale) -> with(Anova.builder(), saved, progress)
                                .model("slope(speed) + (1+speed|subject)")
                                .chains(2)
                                .warmup(100 * scale)
                                .draws(200)
                                .build()
                                .fit(Trials.of(4, 4, Trials.Layout.OWN_TIMES, (trial, time, error) -> error)
                                        .experiment())),
                Arguments.of("anova, random terms", (Fitting)
                        (saved, progress, scale) -> with(Anova.builder(), saved, progress)
                                .model("condition + slope(speed) + (1|subject) + (1|subject:condition)")
                                .chains(2)
                                .warmup(100 * scale)
                                .draws(200)
                                .build()
                                .fit(Trials.of(5, 4, Trials.Layout.GAPS, (trial, time, error) -> error)
                                        .experiment())),
                Arguments.of("covreg", (Fitting) (saved, progress, scale) -> with(Covreg.builder(), saved, progress)
                        .warmup(60 * scale)
                        .draws(60)
                        .build()
                        .fit(new CovregSimulation(1, 4, 20, 0.1, 1).data())),
                Arguments.of("surfaces", (Fitting) (saved, progress, scale) -> with(
                                SurfaceModels.builder(), saved, progress)
                        .build()
                        .classifier()
                        .fit(new SurfaceSimulation(
                                        Math.min(3000, 120 * scale),
                                        2,
                                        Math.min(16, 4 * scale),
                                        Math.min(16, 4 * scale),
                                        0.3,
                                        1)
                                .data())));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("models")
    void aFitGoesOnFromAnyCheckpointToTheSameEnd(String name, Fitting fitting) {
        List<FitState> saved = new ArrayList<>();
        List<Table> whole =
                fitting.fit(checkpoints(null, saved), Progress.NONE, 1).tables();
        assertTrue(saved.size() >= 3);
        for (int index : Grids.spread(saved.size(), 5)) {
            Tables.assertAlike(
                    whole,
                    fitting.fit(checkpoints(saved.get(index), null), Progress.NONE, 1)
                            .tables(),
                    0);
        }
    }

    private static Checkpoints checkpoints(FitState start, List<FitState> saved) {
        return new Checkpoints() {
            @Override
            public Optional<FitState> load() {
                return Optional.ofNullable(start);
            }

            @Override
            public boolean isDue() {
                return saved != null;
            }

            @Override
            public void save(FitState state) {
                saved.add(state);
            }
        };
    }

    /** Each of these fits would take minutes if it were left to run. */
    @ParameterizedTest(name = "{0}")
    @MethodSource("models")
    @Timeout(60)
    void interruptionCancels(String name, Fitting fitting) {
        Thread caller = Thread.currentThread();
        Progress interrupter = (stage, done, total) -> {
            if (done > 0 && !stage.equals("tuning")) {
                caller.interrupt();
            }
        };
        assertThrows(CancellationException.class, () -> fitting.fit(Checkpoints.NONE, interrupter, 100_000));
        assertTrue(Thread.interrupted());
    }

    @Test
    @Timeout(60)
    void aStreamOfGroupsIsReadOnlyAsFitsEnd() {
        AtomicInteger inFlight = new AtomicInteger();
        AtomicInteger ended = new AtomicInteger();
        Stream<Group<Surfaces>> endless = Stream.iterate(1, i -> i + 1).map(i -> {
            assertTrue(inFlight.incrementAndGet() <= 2);
            return Group.of("g" + i, new SurfaceSimulation(3, 1, 4, 4, 0, i).data());
        });
        assertThrows(
                UncheckedIOException.class,
                () -> SurfaceModels.builder().threads(2).build().compressor().fitEach(endless, outcome -> {
                    inFlight.decrementAndGet();
                    if (ended.incrementAndGet() == 50) {
                        throw new UncheckedIOException(new IOException("the disk is full"));
                    }
                }));
    }
}
