package org.curvewise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.curvewise.cli.Outcome;
import org.curvewise.io.FitFile;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs what the docs show. Their folder {@code out} becomes a temporary one. */
@Tag("slow")
class DocsTest {
    private static final Pattern BLOCK = Pattern.compile("```(\\w+)\n(.*?)```", Pattern.DOTALL);

    @TempDir
    Path folder;

    private List<String> blocks(String page, String language) throws IOException {
        return BLOCK.matcher(Files.readString(Path.of(page)))
                .results()
                .filter(block -> block.group(1).equals(language))
                .map(block -> block.group(2))
                .toList();
    }

    private String moved(String text) {
        return text.replaceFirst("^out/", Matcher.quoteReplacement(folder + "/"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "README.md",
                "docs/tutorial.md",
                "docs/smooth.md",
                "docs/anova.md",
                "docs/large-maps.md",
                "docs/covreg.md",
                "docs/surfaces.md",
                "docs/clusters.md",
                "docs/gpu.md"
            })
    void commandsSucceed(String page) throws IOException {
        List<String> commands = blocks(page, "sh").stream()
                .flatMap(String::lines)
                .filter(line -> line.startsWith("./curvewise "))
                .toList();
        assertFalse(commands.isEmpty());
        for (String command : commands) {
            Object[] words = Stream.of(command.replaceFirst(" +#.*", "").split(" "))
                    .skip(1)
                    .map(this::moved)
                    .toArray();
            Outcome outcome = Outcome.of("% ".repeat(words.length), words).succeeded();
            assertFalse(outcome.out().contains("NOT converged"), command);
        }
    }

    /** Nothing is added to the program, and a Java of its own compiles and runs it, as the README says. */
    @Test
    void theReadmesProgramRunsAsShown() throws IOException {
        List<String> programs = blocks("README.md", "java");
        assertEquals(1, programs.size());
        String output = Tools.run(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "--add-modules",
                "jdk.incubator.vector",
                "-cp",
                System.getProperty("java.class.path"),
                Files.writeString(folder.resolve("Example.java"), programs.get(0)));
        assertTrue(output.contains("Converged: true"), output);
        Matcher estimate = Pattern.compile("(\\d+) \\(\\d+ to \\d+\\)").matcher(output);
        assertTrue(estimate.find(), output);
        assertEquals(84, Integer.parseInt(estimate.group(1)), 10, "the weight that the example leaves out was 84 g");
    }

    @Test
    void theJavaPagesSnippetsRun() throws IOException, ReflectiveOperationException {
        String imports = Stream.concat(
                        Stream.of("", ".anova", ".covreg", ".data", ".io", ".report", ".smooth", ".surfaces")
                                .map("org.curvewise"::concat),
                        Stream.of("java.nio.file", "java.util", "java.util.stream"))
                .map(name -> "import " + name + ".*;")
                .collect(Collectors.joining());
        String body = blocks("docs/java.md", "java").stream()
                .collect(Collectors.joining("}{", "{", "}"))
                .replace("\"out/", "\"" + folder.toString().replace('\\', '/') + "/");
        Path source = Files.writeString(
                folder.resolve("Snippet.java"),
                imports + "public class Snippet { public static void run() throws Exception {" + body + "}}");
        assertEquals(
                0,
                ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                source.toString()));
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            loader.loadClass("Snippet").getMethod("run").invoke(null);
        }
    }

    @Test
    void rLoadsTheDrawsAndAgreesOnRhat() throws IOException {
        Path rscript = Tools.require("Rscript");
        Tools.assume(
                Tools.run(rscript, "-e", "cat(requireNamespace('posterior', quietly = TRUE))")
                        .endsWith("TRUE"),
                "R lacks the package posterior");
        Outcome.of("smooth examples/nottingham.csv --out %", folder.resolve("fit"))
                .succeeded();
        Path script = Files.writeString(
                folder.resolve("check.R"),
                "setwd(commandArgs(TRUE))\nresult <- {"
                        + blocks("docs/convergence.md", "r").get(0)
                        + "}\ncat(sprintf('%.9f', max(as.numeric(unclass(result$rhat)))))");
        assertEquals(
                FitFile.read(folder.resolve("fit")).summary().convergence().maxRhat(),
                Double.parseDouble(Tools.run(rscript, script, folder.resolve("fit"))),
                1e-7);
    }
}
