package org.curvewise.anova.internal.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DesignMatrixTest {
    private final Designs designs = Designs.repeated()
            .factor("person", i -> "p" + (20 - i / 4))
            .factor("site", i -> "only")
            .factor("mean", i -> i % 3)
            .factor("left", i -> i % 2 == 0 ? "a:b" : "a")
            .factor("right", i -> i % 2 == 0 ? "c" : "b:c")
            .covariate("age", i -> Math.sin(i / 4))
            .covariate("code", i -> i / 16)
            .covariate("dose", i -> 10 + 6 * (i % 2))
            .covariate("constant", i -> 3);

    @Test
    void termsComeInTheirOrderWithTheirSizes() {
        DesignMatrix design = designs.of("(1|subject/pace) + slope(dose) + group*pace", "age");
        assertEquals(
                List.of(
                        "mean 1",
                        "group 2",
                        "pace 1",
                        "group:pace 2",
                        "slope(dose) 1",
                        "subject 12",
                        "subject:pace 24",
                        "covariates 1"),
                design.terms().stream()
                        .map(term -> term.name() + " " + term.size())
                        .toList());
        assertArrayEquals(new int[] {5, 6}, design.randomTerms());
        assertArrayEquals(
                IntStream.range(0, 48).map(i -> i / 2).toArray(),
                design.units(6).codes());
        assertEquals(48, design.units(8).size());
        assertEquals(2, design.largestFixedTerm());
    }

    @Test
    void aSlopesEffectIsForOneUnitOfItsCovariate() {
        DesignMatrix design = designs.of("slope(dose)");
        double[] function = {1.5};
        double[] fit = new double[48];
        design.weights(1).addTo(1, function, 1, fit);
        assertEquals((fit[1] - fit[0]) / 6, design.terms().get(1).effect(0, function, 0), 1e-12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            quoteCharacter = '"',
            value = {
                "mean; a term 'mean' of their own",
                "site; 'site' has only one level, 'only'",
                "(1|site); 'site' has only one level",
                "left:right; give two cells the same name",
                "group + subject; 'subject' is confounded with the terms before it, [mean, group]",
                "subject:pace:trial; 'subject:pace:trial' cannot be told from the error",
                "(1|subject:pace:trial); '(1|subject:pace:trial)' cannot be told from the error",
                "subject + (1|subject); already give every level of '(1|subject)'",
                "group*pace + (1|group:pace); already give every level of '(1|group:pace)'",
                "(1|subject) + (1|person); '(1|person)' groups the curves just as the term 'subject' does",
                "(1|subject) + (1|group:subject); groups the curves just as",
                "group + slope(code); 'slope(code)' is confounded",
                "slope(constant); 'constant' is the same for every curve"
            })
    void refusesWhatTheDataCannotTellApart(String formula, String complaint) {
        assertRefused(() -> designs.of(formula), complaint);
    }

    @Test
    void refusesACovariateThatHasBothKindsOfSlope() {
        assertRefused(() -> designs.of("slope(age)", "age"), "'age' is confounded");
    }

    @Test
    void curvesWithoutValuesAreNoReplicates() {
        assertRefused(() -> designs.observing(i -> i % 4 == 0).of("(1|subject)"), "cannot be told from the error");
    }

    @Test
    void onlyARandomTermMayHaveThousandsOfLevels() {
        Designs many = new Designs(4000).factor("subject", i -> i / 2);
        assertRefused(() -> many.of("subject"), "write it as '(1|subject)'");
        assertEquals(2000, many.of("(1|subject)").terms().get(1).size());
    }

    private static void assertRefused(Executable build, String complaint) {
        String message = assertThrows(InputException.class, build).getMessage();
        assertTrue(message.contains(complaint), message);
    }
}
