package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The command in a process of its own. */
final class Child {
    private Child() {}

    static ProcessBuilder of(String heap, String words, Object... paths) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heap,
                "--add-modules",
                "jdk.incubator.vector",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(List.of(Outcome.arguments(words, paths)));
        return new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD);
    }

    static Outcome finish(Process process) throws IOException, InterruptedException {
        String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Outcome(process.waitFor(), "", err);
    }

    /** Starts a fit, and kills it once it has saved some progress. */
    static void killAfterProgress(ProcessBuilder builder, Path out, boolean forcibly)
            throws IOException, InterruptedException {
        Process process = builder.redirectError(ProcessBuilder.Redirect.DISCARD).start();
        File progress = out.resolve(".curvewise-resume/progress").toFile();
        while (progress.length() == 0 && process.isAlive()) {
            Thread.sleep(2);
        }
        Thread.sleep(30);
        if (forcibly) {
            process.destroyForcibly();
        } else {
            process.destroy();
        }
        assertNotEquals(0, process.waitFor());
        assertTrue(progress.exists());
        assertFalse(Files.exists(out.resolve("summary.json")));
    }
}
