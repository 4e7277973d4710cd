package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a command printed, and its exit status. */
public record Outcome(int status, String out, String err) {
    /** Runs a command in this JVM. Each {@code %} among the words stands for the next path. */
    public static Outcome of(String words, Object... paths) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(arguments(words, paths), new PrintWriter(out), new PrintWriter(err));
        return new Outcome(status, out.toString(), err.toString());
    }

    static String[] arguments(String words, Object... paths) {
        Iterator<Object> next = List.of(paths).iterator();
        return Stream.of(words.split(" "))
                .map(word -> word.equals("%") ? next.next().toString() : word)
                .toArray(String[]::new);
    }

    /** Requires success. */
    public Outcome succeeded() {
        assertEquals(0, status, err);
        return this;
    }

    /** Requires status 2, a message with all these parts, and no stack trace. */
    public void refused(String... parts) {
        assertEquals(2, status, err);
        assertFalse(err.contains("\tat "), err);
        for (String part : parts) {
            assertTrue(err.contains(part), err);
        }
    }

    /** Requires each named table in a folder to start with the given columns. */
    public static void assertHeaders(Path folder, Map<String, String> headers) throws IOException {
        for (Map.Entry<String, String> table : headers.entrySet()) {
            String header =
                    Files.readAllLines(folder.resolve(table.getKey() + ".csv")).get(0);
            assertTrue((header + ",").startsWith(table.getValue() + ","), header);
        }
    }
}
