package org.curvewise.linalg.cpu;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Proxy;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Operations;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.check.Conformance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The conformance suite must itself be able to fail. */
class FaultyBackendTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "upload",
                "download",
                "covariance",
                "combine",
                "multiplyEntries",
                "product",
                "cholesky",
                "solveLeft",
                "solveRight",
                "solveColumns",
                "scoreColumns",
                "gather",
                "addScattered",
                "dotSelected",
                "sumSelected",
                "logDeterminants",
                "squaredNorms"
            })
    void theQuickChecksCatchASkippedOperation(String operation) {
        try (Workers workers = new Workers(1)) {
            Backend faulty = new Skipping(operation, workers);
            String message = assertThrows(
                            IllegalStateException.class,
                            () -> Conformance.quick().forEach(check -> check.run(faulty)))
                    .getMessage();
            assertTrue(message.startsWith("faulty failed the check of "), message);
        }
    }

    private record Skipping(String description, Workers workers) implements Backend {
        @Override
        public String name() {
            return "faulty";
        }

        @Override
        public Workspace open() {
            Operations real = new CpuOperations(new ScalarKernels(), workers);
            return new Workspace((Operations) Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Operations.class},
                    (proxy, method, arguments) ->
                            method.getName().equals(description) ? (Object) 0 : method.invoke(real, arguments)));
        }

        @Override
        public void close() {}
    }
}
