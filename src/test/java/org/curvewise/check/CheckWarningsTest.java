package org.curvewise.check;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.curvewise.Checks;
import org.curvewise.TimeScale;
import org.curvewise.Transform;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.observation.Transformed;
import org.curvewise.text.Phrase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A check fails when the reported intervals hold too few values, by more than chance and by enough to matter. */
class CheckWarningsTest {
    private static final CheckWarnings WARNINGS = warnings(Transform.NONE, 1);
    private static final Checks.Coverage GOOD = range(1000, 0.95);
    private static final Checks.Coverage BAD = range(200, 0.8);

    private static CheckWarnings warnings(Transform transform, double least) {
        return new CheckWarnings(
                0.95, "the effects", Phrase.PAPER, new Transformed(transform), least, TimeScale.NUMBER);
    }

    /** The model's own intervals are far too narrow throughout, but those are not reported. */
    private static Checks.Coverage range(long values, double coverage) {
        return new Checks.Coverage(2, 7, values, coverage, 0.5, 1);
    }

    private static Checks checks(Checks.Coverage overall, Checks.Coverage atTimes, Checks.Coverage atHighLevels) {
        return new Checks(overall, List.of(GOOD, atTimes), List.of(GOOD, atHighLevels), List.of());
    }

    private static Warning only(WarningCode code, List<Warning> warnings) {
        assertEquals(List.of(code), warnings.stream().map(Warning::code).toList());
        return warnings.get(0);
    }

    @ParameterizedTest
    @CsvSource({"1000, 0.95", "30, 0.85", "1000000, 0.94", "1000, 0.99"})
    void chanceTriflesAndCautionPass(long values, double coverage) {
        Checks.Coverage range = range(values, coverage);
        assertEquals(List.of(), WARNINGS.of(checks(range, range, range)));
    }

    @Test
    void aFailureNamesTheResultsInDoubt() {
        String text = only(WarningCode.COVERAGE, WARNINGS.of(checks(range(1000, 0.88), GOOD, GOOD)))
                .text();
        assertTrue(text.contains("the effects") && text.contains("88%"), text);
    }

    @Test
    void aStretchThatFailsIsNamed() {
        Warning warning = only(WarningCode.COVERAGE_BY_TIME, WARNINGS.of(checks(GOOD, BAD, GOOD)));
        assertTrue(warning.text().contains("2 to 7") && warning.text().endsWith("preset(PAPER)"), warning::text);
        assertTrue(warning.textWithFlags().endsWith("--preset paper"), warning::textWithFlags);
    }

    @ParameterizedTest
    @CsvSource({"NONE, 1, true, true", "NONE, 0, true, false", "NONE, -1, false, false", "LOG, 1, false, false"})
    void onlyATransformThatTheValuesAllowIsAdvised(Transform used, double least, boolean root, boolean log) {
        String text = only(WarningCode.COVERAGE_BY_LEVEL, warnings(used, least).of(checks(GOOD, GOOD, BAD)))
                .textWithFlags();
        assertEquals(List.of(root, log), List.of(text.contains("--transform sqrt"), text.contains("--transform log")));
    }

    @Test
    void noTransformIsAdvisedForErrorsThatShrinkWithTheLevel() {
        Checks checks = new Checks(GOOD, List.of(), List.of(BAD, GOOD), List.of());
        assertEquals(
                -1,
                only(WarningCode.COVERAGE_BY_LEVEL, WARNINGS.of(checks)).text().indexOf("transform"));
    }
}
