package org.curvewise.anova.internal.data;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.curvewise.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormulaTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a*b | a b a:b",
                "a + b + b:a | a b a:b",
                "site/plot | site site:plot",
                "(a+b)/c | a b a:b:c",
                "(a+b+c)^2 - a:c | a b c a:b b:c",
                "y ~ `x+1` | x+1",
                "a*b*c - a:b:c | a b c a:b a:c b:c"
            })
    void expandsAsRDoes(String text, String terms) {
        assertEquals(
                terms,
                Formula.parse(text).terms().stream()
                        .map(term -> String.join(":", term))
                        .collect(Collectors.joining(" ")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a +", "(a", "a)", "a - a", "a^0", "`a", "a**b"})
    void saysWhereAFormulaGoesWrong(String text) {
        assertTrue(assertThrows(InputException.class, () -> Formula.parse(text))
                .getMessage()
                .contains("at character"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "1; ''",
                "y ~ 1 + a; a",
                "(1|s); (1|s)",
                "( 1 | s : p ) + a; a + (1|s:p)",
                "(1|a/b/c); (1|a) + (1|a:b) + (1|a:b:c)",
                "(1|a:b/c); (1|a:b) + (1|a:b:c)",
                "(1|a:b) + (1|b:a) + (1|a:a); (1|a:b) + (1|a)",
                "slope (x) + slope(x) + slope(`x+1`); slope(x) + slope(`x+1`)",
                "a*b + (1|`s|t`) + slope(x) - a:b; a + b + slope(x) + (1|`s|t`)",
                "a*slope(x); a + slope(x) + a:slope(x)",
                "slope(x):(a + b) - b:slope(x); a:slope(x)",
                "slope(x) + (x|s); slope(x) + (1+x|s)",
                "slope(x) + (1 + x || s) + (1|t); slope(x) + (1|t) + (1+x|s)",
                "slope(x) + (0 + x|s/t); slope(x) + (0+x|s) + (0+x|s:t)",
                "slope(x) + (x + 1|s); slope(x) + (1+x|s)",
                "slope(x) + (x - 1|s); slope(x) + (0+x|s)",
                "slope + slopes + 12 + 1:a; slope + slopes + 12 + 1:a"
            })
    void readsRandomTermsSlopesAndTheMean(String text, String expected) {
        Formula formula = Formula.parse(text);
        assertEquals(expected, formula.rewritten(formula.terms(), formula.random()));
    }

    @Test
    void theFactorsOfRandomTermsComeLastAndCovariatesAreNone() {
        Formula formula = Formula.parse("(1|s:b) + slope(x) + a*b");
        assertEquals(List.of("a", "b", "s"), formula.factors());
        assertEquals(List.of("x"), formula.slopes());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "a*(1|s); can only be added",
                "(1|s):a; can only be added",
                "a - (1|s); can only be added",
                "(a + (1|s)); can only be added",
                "slope(x):slope(z); cannot be crossed",
                "(1 + x*z|s); a bar is due",
                "(0|s); neither an intercept nor a slope",
                "(1|a + b); only names joined by",
                "(1|a*b); only names joined by",
                "(1|a; a closing bracket is due",
                "(1|); the name of a factor is due",
                "slope(); the name of a factor is due",
                "slope(x + z); a closing bracket is due"
            })
    void refusesOtherUsesOfRandomTermsAndSlopes(String text, String complaint) {
        String message =
                assertThrows(InputException.class, () -> Formula.parse(text)).getMessage();
        assertTrue(message.contains(complaint) && message.contains("at character"), message);
    }

    @Property(seed = "1", tries = 3000)
    void anyTextWithRandomTermsGivesNamedFactorsOrAClearError(
            @ForAll @StringLength(max = 7) @Chars({'a', '1', 'R', 'S', '+', '-', '/', ':', '(', ')', '|'})
                    String text) {
        try {
            Formula formula = Formula.parse(text.replace("R", "(1|").replace("S", "slope("));
            assertTrue(formula.random().stream()
                    .allMatch(term -> !term.isEmpty() && formula.factors().containsAll(term)));
        } catch (InputException e) {
            assertTrue(e.getMessage().startsWith("in the model"));
        }
    }

    @Property(seed = "1", tries = 3000)
    void anyTextGivesTermsOrAClearError(
            @ForAll
                    @StringLength(max = 12)
                    @Chars({'a', 'b', '2', ' ', '+', '-', '*', '/', ':', '^', '(', ')', '~', '`', '\0'})
                    String text) {
        try {
            Formula formula = Formula.parse(text);
            assertTrue(!formula.terms().isEmpty() && formula.terms().stream().allMatch(formula.factors()::containsAll));
        } catch (InputException e) {
            assertTrue(e.getMessage().startsWith("in the model"));
        }
    }
}
