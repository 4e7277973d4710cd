package org.curvewise.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Programs in processes of their own, with the tests' class path. */
final class Jvm {
    static final String CLASS_PATH = System.getProperty("java.class.path");
    static final List<String> CURVEWISE = List.of("--add-modules=jdk.incubator.vector", "org.curvewise.cli.Main");
    static final List<String> SUBMIT = List.of(
            "--add-modules=jdk.incubator.vector",
            "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
            "--add-opens=java.base/sun.util.calendar=ALL-UNNAMED",
            "-Dspark.driver.host=127.0.0.1",
            "org.apache.spark.deploy.SparkSubmit",
            "--master",
            "local[2]",
            "--conf",
            "spark.ui.enabled=false",
            "--class",
            Submit.class.getName(),
            "spark-internal");

    private Jvm() {}

    /** Requires an exit status, and returns all that was printed. */
    @SafeVarargs
    static String run(int status, List<String>... words) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java", "-cp", CLASS_PATH));
        Stream.of(words).forEach(command::addAll);
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(status, process.waitFor(), output);
        return output;
    }
}
