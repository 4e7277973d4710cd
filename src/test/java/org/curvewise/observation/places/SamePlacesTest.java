package org.curvewise.observation.places;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.junit.jupiter.api.Test;

class SamePlacesTest {
    private final List<String> notes = new ArrayList<>();

    /** Three maps of the same scattered places, of which the last is spelt otherwise. */
    private static Experiment maps(DoubleUnaryOperator x, DoubleUnaryOperator y) {
        Surfaces.Builder maps = Surfaces.builder();
        Random random = new Random(1);
        for (int i = 0; i < 3000; i++) {
            double east = (340_000 + random.nextInt(19_000)) / 1000.0;
            double north = (40_000 + random.nextInt(10_000)) / 1000.0;
            maps.add("a", east, north, i).add("b", east, north, i);
            maps.add("c", x.applyAsDouble(east), y.applyAsDouble(north), i);
        }
        return Experiment.of(maps.build(), Traits.builder().build());
    }

    private void assertMerged(Experiment given, String cause) {
        Experiment merged = SamePlaces.merged(given, true, notes::add);
        assertArrayEquals(given.points(0), merged.points(2));
        assertArrayEquals(given.values(0), merged.values(2));
        assertTrue(notes.get(notes.size() - 1).contains(cause), notes.toString());
    }

    @Test
    void longitudesATurnApartAndSinglePrecisionAreMerged() {
        assertMerged(maps(x -> x - 360, y -> y), "360 degrees");
        assertMerged(maps(x -> (float) x, y -> (float) y), "single precision");
        assertMerged(maps(x -> (float) x - 360.0, y -> (float) y), "or by rounding");
    }

    @Test
    void onAPlaneATurnIsADistance() {
        Experiment given = maps(x -> x - 360, y -> y);
        assertSame(given, SamePlaces.merged(given, false, notes::add));
    }

    @Test
    void aGridThatRepeatsItsFirstMeridianKeepsIt() {
        Surfaces.Builder map = Surfaces.builder();
        IntStream.rangeClosed(0, 12).forEach(i -> map.add("a", 30 * i, 10, i % 12));
        Experiment given = Experiment.of(map.build(), Traits.builder().build());
        assertSame(given, SamePlaces.merged(given, true, notes::add));
    }

    private static Curves curves(DoubleUnaryOperator first, DoubleUnaryOperator second) {
        Curves.Builder curves = Curves.builder();
        IntStream.range(0, 50)
                .forEach(i -> curves.add("a", first.applyAsDouble(i), i).add("b", second.applyAsDouble(i), i));
        return curves.build();
    }

    @Test
    void timesInSinglePrecisionAreMerged() {
        Curves given = curves(i -> i / 10, i -> (float) (i / 10));
        assertArrayEquals(given.times(0), SamePlaces.merged(given, notes::add).times(1));
    }

    @Test
    void timesThatAreCloseByDesignStay() {
        for (Curves given : List.of(
                curves(i -> 1.7e9 + 86_400 * i, i -> 1.7e9 + 86_400 * i + 30),
                curves(i -> 1.7e9 + i / 4, i -> 1.7e9 + i / 4 + 0.1),
                curves(i -> 1000 + Math.floor(i / 2) + i % 2 * 1e-4, i -> 1000 + i))) {
            assertSame(given, SamePlaces.merged(given, notes::add));
        }
        assertEquals(List.of(), notes);
    }
}
