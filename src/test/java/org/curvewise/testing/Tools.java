package org.curvewise.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Programs that some tests need. A test without its program is skipped, but never where CI has promised them all. */
public final class Tools {
    private Tools() {}

    /** The program's path. */
    public static Path require(String name) {
        Optional<Path> found = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        assume(found.isPresent(), name + " is not installed");
        return found.orElseThrow();
    }

    public static void assume(boolean holds, String otherwise) {
        if (!holds) {
            assertFalse(Boolean.getBoolean("curvewise.allTools"), otherwise);
            System.err.println("skipping a test: " + otherwise);
        }
        assumeTrue(holds, otherwise);
    }

    /** Runs a command that must succeed, and returns all that it printed. */
    public static String run(Object... command) {
        try {
            Process process = new ProcessBuilder(
                            Stream.of(command).map(Object::toString).toList())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertEquals(0, process.waitFor(), output);
            return output;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * A public data set from the folder that {@code CURVEWISE_DATA} names. Without it the test is skipped, even in CI.
     */
    public static Path data(String name) {
        Path file = Path.of(System.getenv().getOrDefault("CURVEWISE_DATA", "../shared/data"), name);
        if (!Files.exists(file)) {
            System.err.println("skipping a test: there is no " + file);
        }
        assumeTrue(Files.exists(file));
        return file;
    }
}
