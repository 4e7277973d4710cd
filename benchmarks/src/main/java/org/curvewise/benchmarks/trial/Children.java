package org.curvewise.benchmarks.trial;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs each part of a trial in a JVM of its own, so that a driver that crashes or hangs costs only that part. */
final class Children {
    /** The command line's class. */
    static final String CURVEWISE = "org.curvewise.cli.Main";

    /** No part starts with less time than this. */
    private static final double LEAST_SECONDS = 5;

    private final Path work;
    private final long deadline;

    /**
     * How a part ended.
     *
     * @param fault why it gave no result, or nothing if it did
     */
    record Ending(double seconds, String fault, List<String> lines) {
        boolean succeeded() {
            return fault.isEmpty();
        }

        /** Whether it ran and went wrong, which a part that merely ran out of the trial's time has not. */
        boolean failed() {
            return fault.startsWith("FAILED");
        }
    }

    /** Children that keep their files in a folder, and all end within so many seconds from now. */
    Children(Path work, int seconds) {
        this.work = work;
        deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
    }

    double secondsLeft() {
        return (deadline - System.nanoTime()) / 1e9;
    }

    /** Runs a class with this JVM's options, for at most so long. */
    Ending run(int mostSeconds, String mainClass, List<String> arguments) throws IOException, InterruptedException {
        double allowed = Math.min(mostSeconds, secondsLeft());
        if (allowed < LEAST_SECONDS) {
            return new Ending(0, "left out, for lack of time", List.of());
        }
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-Dcurvewise.cache=" + work.resolve("cache"), "-XX:ErrorFile=" + work.resolve("crash")));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
        command.addAll(arguments);
        Path log = work.resolve("log");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        // Without a home, the driver would have no cache, and would compile the kernels for every part.
        builder.environment().put("CUDA_CACHE_PATH", work.resolve("compiled").toString());
        long began = System.nanoTime();
        Process child = builder.start();
        boolean ended = child.waitFor((long) (1000 * allowed), TimeUnit.MILLISECONDS);
        double seconds = (System.nanoTime() - began) / 1e9;
        child.destroyForcibly();
        List<String> lines = new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
                .lines()
                .filter(line -> !line.startsWith("WARNING: Using incubator"))
                .toList();
        if (!ended) {
            return new Ending(seconds, "stopped after " + Math.round(seconds) + " s", lines);
        }
        return new Ending(seconds, child.exitValue() == 0 ? "" : "FAILED with status " + child.exitValue(), lines);
    }
}
