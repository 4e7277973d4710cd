package org.curvewise.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TruncatedNormalTest {
    /** The values are from SciPy's quad. */
    @ParameterizedTest
    @CsvSource({
        "-Infinity,0,-0.6931471806,-0.7978845608,0.3633802276",
        "1,Infinity,-1.841021645,1.525135276,0.1990976656",
        "-1,2,-0.2001662943,0.2296371791,0.5197625392",
        "-Infinity,-8,-35.01343716,-8.121368112,0.01432488344",
        "3,3.5,-6.796868007,3.185594398,0.01822872191",
        "0.7,0.705,-6.464009552,0.7024985365,2.083330312e-06",
        "-Infinity,-40,-804.608442,-40.02496885,0.0006226683786",
        "-Infinity,6,-9.865874784e-10,-6.075882856e-09,0.9999999635"
    })
    void hasTheMomentsOfItsIntegrals(double lower, double upper, double logChance, double mean, double variance) {
        TruncatedNormal found = TruncatedNormal.between(lower, upper);
        assertEquals(logChance, found.logChance(), 1e-6);
        assertEquals(mean, found.mean(), 1e-6);
        assertEquals(variance, found.variance(), (upper < -30 ? 5e-3 : 1e-5) * variance);
    }
}
