package org.curvewise.fitting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.curvewise.Checks;
import org.curvewise.TimeScale;
import org.curvewise.Transform;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A check fails when its coverage is off by more than chance, and by enough to matter. */
class CheckWarningsTest {
    private static final CheckWarnings WARNINGS = new CheckWarnings(0.95, true, "", Transform.NONE, TimeScale.NUMBER);
    private static final Checks.Coverage GOOD = range(1000, 0.95);

    private static Checks.Coverage range(long values, double modelCoverage) {
        return new Checks.Coverage(2, 7, values, 0.95, modelCoverage, 1);
    }

    private static Checks checks(Checks.Coverage overall, Checks.Coverage atTimes, Checks.Coverage atLevels) {
        return new Checks(overall, List.of(GOOD, atTimes), List.of(atLevels, GOOD), List.of());
    }

    private static void assertSays(List<String> warnings, String... phrases) {
        assertEquals(1, warnings.size(), warnings.toString());
        for (String phrase : phrases) {
            assertTrue(warnings.get(0).contains(phrase), warnings.get(0));
        }
    }

    @ParameterizedTest
    @CsvSource({"1000, 0.95", "30, 0.85", "1000000, 0.94"})
    void chanceAndTriflesPass(long values, double coverage) {
        Checks.Coverage range = range(values, coverage);
        assertEquals(List.of(), WARNINGS.of(checks(range, range, range)));
    }

    @Test
    void intervalsCanBeTooNarrowOrTooWide() {
        assertSays(WARNINGS.of(checks(range(1000, 0.88), GOOD, GOOD)), "hold 88%", "adjusted");
        assertSays(WARNINGS.of(checks(range(1000, 0.99), GOOD, GOOD)), "hold 99%");
    }

    @Test
    void aRangeThatFailsIsNamed() {
        assertSays(WARNINGS.of(checks(GOOD, range(200, 0.8), GOOD)), "from time 2 to 7", "hold 80%");
        assertSays(WARNINGS.of(checks(GOOD, GOOD, range(200, 0.8))), "levels from 2 to 7", "transform(LOG)");
    }

    @Test
    void theTransformInUseIsNotSuggested() {
        List<String> warnings = new CheckWarnings(0.95, true, "", Transform.LOG, TimeScale.NUMBER)
                .of(checks(GOOD, GOOD, range(200, 0.8)));
        assertSays(warnings, "another transform()");
    }
}
