package org.curvewise.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.Reader;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * One command from the R or Python package, as bindings/README.md describes it. Its words come on standard input, where
 * no locale can change them, and the end of that input shows that the caller has gone.
 */
final class PackageCall {
    /** The system property that asks for such a call. */
    static final String PROPERTY = "curvewise.package";

    /** The name of the copy of a package's table that a fit keeps beside its results. */
    static final String KEPT_TABLE = "input.table";

    private static final String TABLE_START = "#curvewise-table-";

    private PackageCall() {}

    /** Whether a package wrote a file. It never wrote a pipe or a device, whose bytes a look would use up. */
    static boolean wrote(Path file) {
        if (!Files.isRegularFile(file) || file.toAbsolutePath().startsWith("/dev/")) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(TABLE_START.length()), StandardCharsets.ISO_8859_1).equals(TABLE_START);
        } catch (IOException e) {
            // Whoever reads the file next says what is wrong with it.
            return false;
        }
    }

    /** Runs the command and returns its exit status. The last argument is run if the input ends first. */
    static int run(InputStream in, PrintWriter err, Runnable whenAbandoned) {
        PackageEvents events = new PackageEvents(err);
        StringWriter output = new StringWriter();
        PrintWriter out = new PrintWriter(output);
        BufferedReader request = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
        AtomicBoolean finished = new AtomicBoolean();
        int status = 0;
        try {
            String[] words = words(Objects.requireNonNullElse(request.readLine(), ""));
            if (words.length == 0) {
                String[] all = Main.commandLine(words, out, events)
                        .getSubcommands()
                        .keySet()
                        .toArray(String[]::new);
                describe(Main.commandLine(all, out, events), events);
            } else {
                watch(request, finished, whenAbandoned);
                status = Main.run(words, out, events);
                events.message("output", output.toString());
            }
        } catch (IOException e) {
            events.println("the request is not a JSON array of strings on one line");
            status = Main.BAD_INPUT;
        }
        finished.set(true);
        events.finish(status);
        return status;
    }

    private static String[] words(String line) throws IOException {
        try (JsonParser json = new JsonFactory().createParser(line)) {
            List<String> words = new ArrayList<>();
            boolean opened = json.nextToken() == JsonToken.START_ARRAY;
            while (json.nextToken() == JsonToken.VALUE_STRING) {
                words.add(json.getText());
            }
            if (!opened || json.currentToken() != JsonToken.END_ARRAY) {
                throw new IOException("not an array of strings");
            }
            return words.toArray(String[]::new);
        }
    }

    private static void describe(CommandLine command, PackageEvents events) {
        if (command.getSubcommands().isEmpty()) {
            events.command(
                    command.getCommandSpec().qualifiedName().replaceFirst("^curvewise ", ""),
                    command.getCommandSpec().options().stream()
                            .filter(option -> !option.usageHelp() && !option.versionHelp())
                            .map(OptionSpec::longestName)
                            .toList());
        }
        command.getSubcommands().values().forEach(each -> describe(each, events));
    }

    private static void watch(Reader request, AtomicBoolean finished, Runnable whenAbandoned) {
        Thread watcher = new Thread(() -> {
            try {
                request.transferTo(Writer.nullWriter());
            } catch (IOException e) {
                // A broken pipe means what a closed one does.
            }
            if (!finished.get()) {
                whenAbandoned.run();
            }
        });
        watcher.setDaemon(true);
        watcher.start();
    }
}
