package org.curvewise.benchmarks.models;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordingFile;

/**
 * Where a run spent its time, from the samples of Java's flight recorder. They leave out the compiler's own threads.
 *
 * @param methods for each sample, the innermost method of Curvewise's that was running
 */
record Profile(List<String> methods) {
    private static final String OURS = "org.curvewise.";
    private static final String BACKEND = OURS + "linalg.";
    private static final String KERNELS = BACKEND + "cpu.Vector";
    private static final int NAMED = 3;

    /** The options with which Java records a profile. */
    static String options(Path file) {
        return "-XX:+UnlockDiagnosticVMOptions -XX:+DebugNonSafepoints"
                + " -XX:StartFlightRecording=settings=profile,filename=" + file;
    }

    static Profile read(Path file) throws IOException {
        return new Profile(RecordingFile.readAllEvents(file).stream()
                .filter(event -> event.getEventType().getName().equals("jdk.ExecutionSample"))
                .flatMap(event -> event.getStackTrace().getFrames().stream()
                        .map(Profile::name)
                        .filter(name -> name.startsWith(OURS))
                        .limit(1))
                .toList());
    }

    private static String name(RecordedFrame frame) {
        return frame.getMethod().getType().getName() + "." + frame.getMethod().getName();
    }

    /** The share of the time that went to arithmetic in the vector kernels. */
    double inKernels() {
        return share(method -> method.startsWith(KERNELS));
    }

    /** The share that went to the rest of the backend, which moves entries and builds covariances. */
    double inRestOfBackend() {
        return share(method -> method.startsWith(BACKEND)) - inKernels();
    }

    /** The few methods outside the kernels that took longest, with their shares. */
    String slowestElsewhere() {
        return methods.stream()
                .filter(method -> !method.startsWith(KERNELS))
                .collect(Collectors.groupingBy(method -> method, Collectors.counting()))
                .entrySet()
                .stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(NAMED)
                .map(entry -> "%s %.0f%%"
                        .formatted(
                                entry.getKey().replaceFirst("^([a-z]+\\.)+", ""),
                                100.0 * entry.getValue() / methods.size()))
                .collect(Collectors.joining(", "));
    }

    private double share(Predicate<String> wanted) {
        return (double) methods.stream().filter(wanted).count() / methods.size();
    }
}
