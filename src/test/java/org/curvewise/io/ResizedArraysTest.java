package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.SamplerBuilder;
import org.curvewise.Table;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.AnovaPath;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregFit;
import org.curvewise.covreg.CovregSimulation;
import org.curvewise.data.Curves;
import org.curvewise.data.Surfaces;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.SurfaceSimulation;
import org.curvewise.testing.Tables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A saved fit with an array of the wrong size is refused as it opens, unless that changes none of its results. */
class ResizedArraysTest {
    private static final Curves CURVES = new SmoothSimulation(1, 5, 7, 0.1, 1).data();
    private static final Surfaces IMAGES = new SurfaceSimulation(12, 2, 3, 3, 0.2, 1).data();

    @ParameterizedTest
    @CsvSource({"DEFAULT, 3", "PAPER, 3", "DEFAULT, 6"})
    void ofCovreg(Preset preset, int series) {
        check(Covreg.builder()
                .preset(preset)
                .dictionary(2)
                .threads(1)
                .chains(1)
                .warmup(0)
                .draws(4)
                .build()
                .fit(new CovregSimulation(1, series, 12, 0.2, 1).data()));
    }

    @Test
    void ofSurfaces() {
        SurfaceModels models = SurfaceModels.builder().threads(1).components(2).build();
        check(models.compressor().fit(IMAGES));
        check(models.clusterer().fit(IMAGES));
        check(models.classifier().fit(IMAGES));
    }

    @ParameterizedTest
    @EnumSource
    void ofSmooth(Preset preset) {
        Curves.Builder curves = Curves.builder();
        for (int i = 0; i < CURVES.size(); i++) {
            curves.add("c" + i, CURVES.times(i), CURVES.values(i));
        }
        check(brief(Smoother.builder().preset(preset))
                .build()
                .fit(curves.add("c0", 0.5, -9999).build()));
    }

    @ParameterizedTest
    @EnumSource(names = {"DENSE", "VECCHIA"})
    void ofAnova(AnovaPath path) {
        check(brief(Anova.builder().model("rcm+(1|gcm)").path(path))
                .build()
                .fit(new AnovaSimulation(3, 3, 3, 0.1, 1).data()));
    }

    /** Each store of draws is thinned when it is full, so after a long run they hold different numbers. */
    @ParameterizedTest
    @EnumSource
    void aLongRunIsNotTakenForDamage(Preset preset) {
        for (Fit fit : List.of(
                lengthy(Smoother.builder().preset(preset)).build().fit(CURVES),
                lengthy(Anova.builder().preset(preset).model("rcm"))
                        .build()
                        .fit(new AnovaSimulation(3, 3, 3, 0.1, 1).data()),
                lengthy(Covreg.builder().preset(preset).dictionary(2))
                        .build()
                        .fit(new CovregSimulation(1, 3, 12, 0.2, 1).data()))) {
            Fit opened = new SavedFit(fit.summary(), fit.state()).restore(Execution.defaults());
            assertEquals(
                    fit.tables().stream().map(ResizedArraysTest::csv).toList(),
                    opened.tables().stream().map(ResizedArraysTest::csv).toList());
        }
    }

    private static String csv(Table table) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        assertDoesNotThrow(() -> CsvOutput.write(table, out));
        return out.toString(StandardCharsets.UTF_8);
    }

    private static <B extends SamplerBuilder<B>> B lengthy(B builder) {
        return builder.threads(1).chains(1).warmup(2).draws(4500);
    }

    private static <B extends SamplerBuilder<B>> B brief(B builder) {
        return builder.threads(1).chains(1).warmup(2).draws(6);
    }

    private static void check(Fit fit) {
        checkSizes(fit);
        checkEntries(fit);
    }

    /** An array that is lost, or has a wrong count, position or name in it, may be refused but must cause no fault. */
    private static void checkEntries(Fit fit) {
        fit.state().entries().forEach((name, array) -> {
            List<Object> odd = array instanceof int[]
                    ? List.of(-1, 0, 1000, Integer.MAX_VALUE)
                    : array instanceof String[] ? List.of("odd") : List.of();
            List<FitState> states = new ArrayList<>(List.of(replaced(fit, name, null)));
            int length = Array.getLength(array);
            for (int at : IntStream.of(0, length - 1)
                    .filter(i -> length > 0)
                    .distinct()
                    .toArray()) {
                for (Object value : odd) {
                    Object changed = resized(array, length);
                    Array.set(changed, at, value);
                    states.add(replaced(fit, name, changed));
                }
            }
            assertAll(name, states.stream().map(state -> () -> {
                Fit opened;
                try {
                    opened = new SavedFit(fit.summary(), state).restore(Execution.defaults());
                } catch (InputException e) {
                    assertTrue(e.getMessage().contains("damaged"), name + ": " + e.getMessage());
                    return;
                }
                for (Table table : results(opened)) {
                    CsvOutput.write(table, OutputStream.nullOutputStream());
                }
            }));
        });
    }

    private static FitState replaced(Fit fit, String name, Object array) {
        FitState state = new FitState();
        fit.state().entries().forEach((key, own) -> {
            if (array != null || !key.equals(name)) {
                state.put(key, key.equals(name) ? array : own);
            }
        });
        return state;
    }

    private static void checkSizes(Fit fit) {
        List<Table> expected = results(fit);
        fit.state().entries().forEach((name, array) -> {
            int length = Array.getLength(array);
            IntStream.of(0, length / 2, length - 1, length + 1, 2 * length)
                    .filter(size -> size >= 0 && size != length && length > 0)
                    .forEach(size -> {
                        FitState state = replaced(fit, name, resized(array, size));
                        Fit opened;
                        try {
                            opened = new SavedFit(fit.summary(), state).restore(Execution.defaults());
                        } catch (InputException e) {
                            assertTrue(e.getMessage().contains("damaged"), name + ": " + e.getMessage());
                            return;
                        }
                        assertAll(name + " of length " + size, () -> Tables.assertAlike(expected, results(opened), 0));
                    });
        });
    }

    /** The array cut short, or made longer by repeating it. */
    private static Object resized(Object array, int size) {
        Object resized = Array.newInstance(array.getClass().getComponentType(), size);
        IntStream.range(0, size).forEach(i -> Array.set(resized, i, Array.get(array, i % Array.getLength(array))));
        return resized;
    }

    private static List<Table> results(Fit fit) {
        List<Table> more;
        if (fit instanceof SmoothFit smooth) {
            more = smooth.predict(CURVES, 0.3).tables();
        } else if (fit instanceof AnovaFit anova) {
            more = anova.predict(1.5, 2.5).tables();
        } else if (fit instanceof CovregFit covreg) {
            more = Stream.concat(covreg.predict(2.5).tables().stream(), covreg.moments(2.5).tables().stream())
                    .toList();
        } else if (fit instanceof MixtureFit mixture) {
            more = mixture.predict(IMAGES).tables();
        } else {
            more = ((Compression) fit).predict(IMAGES).tables();
        }
        return Stream.concat(
                        fit.tables().stream(),
                        more.stream()
                                .map(table -> new Table("predicted " + table.name(), table.rows(), table.columns())))
                .toList();
    }
}
