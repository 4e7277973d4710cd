package org.curvewise.cli;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * Standard error as the R and Python packages read it: a JSON object on each line. Text that is simply printed to it,
 * as errors are, is sent at the end.
 */
final class PackageEvents extends PrintWriter {
    private static final long PROGRESS_INTERVAL = TimeUnit.MILLISECONDS.toNanos(100);

    private final PrintWriter sink;
    private String stage = "";
    private long reported;

    PackageEvents(PrintWriter sink) {
        super(new StringWriter());
        this.sink = sink;
    }

    void note(String text) {
        boolean warning = text.startsWith(Console.WARNING);
        message(warning ? "warning" : "note", text.replaceFirst("^(warning|note): ", ""));
    }

    synchronized void progress(String newStage, long done, long total) {
        if (!newStage.equals(stage) || System.nanoTime() - reported > PROGRESS_INTERVAL) {
            stage = newStage;
            reported = System.nanoTime();
            send("progress", "\"stage\":" + quoted(stage) + ",\"done\":" + done + ",\"total\":" + total);
        }
    }

    void measure(String name, double value) {
        send("measure", "\"name\":" + quoted(name) + ",\"value\":" + (Double.isFinite(value) ? value : "null"));
    }

    void command(String name, List<String> options) {
        String list = options.stream().map(PackageEvents::quoted).collect(Collectors.joining(",", "[", "]"));
        send("command", "\"name\":" + quoted(name) + ",\"options\":" + list);
    }

    /**
     * Sends what was printed, without the advice to ask for --help. It then tells the caller to close standard input,
     * since a JVM waits 0.3 s before it exits if a thread is still reading.
     */
    void finish(int status) {
        String text = out.toString().strip().replaceFirst("^error: ", "").replaceFirst("\\RSee '.*--help'\\.$", "");
        if (!text.isEmpty()) {
            message(status == 0 ? "note" : "error", text);
        }
        send("done", "\"status\":" + status);
    }

    void message(String event, String text) {
        send(event, "\"text\":" + quoted(text));
    }

    private void send(String event, String fields) {
        sink.println("{\"event\":\"" + event + "\"," + fields + "}");
    }

    /** A JSON string in ASCII, which no locale can misread. */
    private static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char letter : JsonStringEncoder.getInstance().quoteAsString(text)) {
            if (letter < 0x80) {
                quoted.append(letter);
            } else {
                quoted.append("\\u").append(Integer.toHexString(0x10000 | letter), 1, 5);
            }
        }
        return quoted.append('"').toString();
    }
}
