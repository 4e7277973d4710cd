package org.curvewise.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import org.curvewise.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class DiagnosticsTest {
    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "diagnostics.csv", maxCharsPerColumn = 100_000)
    void matchesPosterior(String name, int chains, double rhat, double bulk, double tail, String text) {
        double[] values =
                Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
        int length = values.length / chains;
        double[][] draws = new double[chains][];
        Arrays.setAll(draws, chain -> Arrays.copyOfRange(values, chain * length, (chain + 1) * length));
        Diagnostics actual = Diagnostics.of(draws);
        // Where no chain moves, R divides by its own rounding error instead of by 0.
        assertEquals(rhat > 1e14 ? Double.POSITIVE_INFINITY : rhat, actual.rhat(), 1e-8, name);
        assertEquals(bulk, actual.bulkEss(), 1e-8, name);
        assertEquals(tail, actual.tailEss(), 1e-8, name);
    }

    @Test
    void tooFewDrawsGiveNaN() {
        assertEquals(new Diagnostics(Double.NaN, Double.NaN, Double.NaN), Diagnostics.of(new double[][] {
            {1, 2, 3}, {3, 1, 5}
        }));
    }

    @Test
    void essIsTheSmallerOfThoseDefined() {
        assertEquals(300, new Diagnostics(1, 500, 300).ess());
        assertEquals(500, new Diagnostics(1, 500, Double.NaN).ess());
    }

    @Test
    void refusesBadDraws() {
        assertThrows(InputException.class, () -> Diagnostics.of(new double[0][]));
        assertThrows(InputException.class, () -> Diagnostics.of(new double[][] {{1, 2}, {1}}));
        assertThrows(InputException.class, () -> Diagnostics.of(new double[][] {{1, Double.NaN}}));
    }
}
