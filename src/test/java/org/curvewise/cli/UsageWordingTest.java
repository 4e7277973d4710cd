package org.curvewise.cli;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageWordingTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            --draws 1.5         | '--draws': '1.5' is not a whole number in digits
            --seed 1e9          | '--seed': '1e9' is not a whole number in digits
            --draws 99999999999 | '--draws': '99999999999' is too large
            --level high        | '--level': 'high' is not a number
            --preset best       | '--preset': 'best' is not one of default, paper
            --draws             | option '--draws' needs a value
            """)
    void aBadValueIsRefusedInPlainWords(String option, String message) {
        Outcome.of("smooth examples/chick-weight.csv --out unused " + option).refused(message);
    }
}
