package org.curvewise.linalg;

import static org.junit.jupiter.api.Assertions.assertAll;

import java.util.List;
import org.curvewise.linalg.check.Check;
import org.curvewise.linalg.check.Conformance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ConformanceTest {
    @ParameterizedTest
    @MethodSource(Backends.ALL)
    void passesEveryCheck(Backend backend) {
        passes(Conformance.checks(), backend);
    }

    @ParameterizedTest
    @MethodSource(Backends.ALL)
    void passesTheQuickChecks(Backend backend) {
        passes(Conformance.quick(), backend);
    }

    private static void passes(List<Check> checks, Backend backend) {
        assertAll(checks.stream().map(check -> () -> check.run(backend)));
    }
}
