package org.curvewise.benchmarks.models;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordingFile;

/**
 * Where a run spent its time, from the samples of Java's flight recorder. They leave out the compiler's own threads.
 *
 * @param stacks for each sample, the methods of Curvewise's that were running, innermost first
 */
record Profile(List<List<String>> stacks) {
    private static final String OURS = "org.curvewise.";
    private static final String BACKEND = OURS + "linalg.";
    private static final String KERNELS = BACKEND + "cpu.Vector";
    private static final int NAMED = 3;

    /** Loops with too few items, and items too long, to count as shared among many threads. */
    private static final Pattern FEW_ITEMS = Pattern.compile("\\.(Workers\\.all|Stage\\.run)$");

    private static final Pattern LONG_ITEM = Pattern.compile("\\.NeighbourSearch\\.(order|sweeping)$");

    /** The options with which Java records a profile. */
    static String options(Path file) {
        return "-XX:+UnlockDiagnosticVMOptions -XX:+DebugNonSafepoints -XX:FlightRecorderOptions=stackdepth=256"
                + " -XX:StartFlightRecording=settings=profile,filename=" + file;
    }

    static Profile read(Path file) throws IOException {
        return new Profile(RecordingFile.readAllEvents(file).stream()
                .filter(event -> event.getEventType().getName().equals("jdk.ExecutionSample"))
                .map(event -> event.getStackTrace().getFrames().stream()
                        .map(Profile::name)
                        .filter(name -> name.startsWith(OURS))
                        .toList())
                .filter(stack -> !stack.isEmpty())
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
        return methods()
                .filter(method -> !method.startsWith(KERNELS))
                .collect(Collectors.groupingBy(method -> method, Collectors.counting()))
                .entrySet()
                .stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(NAMED)
                .map(entry -> "%s %.0f%%"
                        .formatted(
                                entry.getKey().replaceFirst("^([a-z]+\\.)+", ""),
                                100.0 * entry.getValue() / stacks.size()))
                .collect(Collectors.joining(", "));
    }

    /**
     * In a run on one thread, the share that neither a card nor more threads could take over. It is all that is neither
     * an operation of the backend nor an item of a loop that threads share.
     */
    double onOneHostThread() {
        return (double) stacks.stream().filter(Profile::staysOnOneThread).count() / stacks.size();
    }

    private static boolean staysOnOneThread(List<String> stack) {
        for (int i = 0; i < stack.size() && !LONG_ITEM.matcher(stack.get(i)).find(); i++) {
            boolean shared = stack.get(i).endsWith(".Workers.forEach")
                    && !FEW_ITEMS.matcher(stack.get(i + 1)).find();
            if (shared || stack.get(i).startsWith(BACKEND + "cpu.CpuWorkspace.run")) {
                return false;
            }
        }
        return true;
    }

    private Stream<String> methods() {
        return stacks.stream().map(stack -> stack.get(0));
    }

    private double share(Predicate<String> wanted) {
        return (double) methods().filter(wanted).count() / stacks.size();
    }
}
