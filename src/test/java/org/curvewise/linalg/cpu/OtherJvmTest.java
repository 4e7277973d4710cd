package org.curvewise.linalg.cpu;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.check.Conformance;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The choice of kernels, and the kernels themselves, under JVM options that this JVM does not have. */
@Tag("slow")
class OtherJvmTest {
    private static final String VECTORS = "--add-modules=jdk.incubator.vector";

    @Test
    void withoutTheVectorModuleTheFallbackSaysWhy() throws Exception {
        assertReports("cpu-scalar: the JVM was started without --add-modules jdk.incubator.vector", "quick");
    }

    @Test
    void withoutTheOptimisingCompilerTheFallbackSaysWhy() throws Exception {
        assertReports("cpu-scalar: the JVM's optimising compiler is off", "quick", VECTORS, "-XX:TieredStopAtLevel=1");
    }

    @Test
    @EnabledIfSystemProperty(named = "os.arch", matches = "amd64|x86_64")
    void conformsOnAvx2() throws Exception {
        assumeVectors();
        assertReports("cpu-vector: 256-bit vectors", "all", VECTORS, "-XX:UseAVX=2");
    }

    @Test
    void conformsAtTheWidthOfNeon() throws Exception {
        assumeVectors();
        assertReports("cpu-vector: 128-bit vectors", "all", VECTORS, "-XX:MaxVectorSize=16");
    }

    private static void assumeVectors() {
        KernelChoice choice = KernelChoice.best();
        assumeTrue(choice.name().equals("cpu-vector"), choice.reason());
    }

    private static void assertReports(String expected, String suite, String... options)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(options));
        command.addAll(List.of("-XX:+UseSerialGC", "-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(Child.class.getName(), suite));
        Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, child.waitFor(), output);
        assertTrue(output.contains(expected), output);
    }

    /** Runs a suite on the best backend, and names that backend. */
    static final class Child {
        public static void main(String[] arguments) {
            try (Workers workers = new Workers(1);
                    Backend backend = CpuBackend.best(workers)) {
                (arguments[0].equals("all") ? Conformance.checks() : Conformance.quick())
                        .forEach(check -> check.run(backend));
                System.out.println(backend.name() + ": " + backend.description());
            }
        }
    }
}
