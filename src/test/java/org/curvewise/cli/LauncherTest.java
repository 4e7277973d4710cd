package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the launcher does on its first run, with scripts in the place of Maven and Java. */
class LauncherTest {
    private static final String BUILDING = "building Curvewise, which may take a minute\n";

    @TempDir
    Path root;

    @Test
    void aBuildSaysOnlyThatItIsWorking() throws IOException, InterruptedException {
        Outcome outcome = launch("printf '\\033[0m'; printf 'WARNING: Unsafe\\n\\033[0m' >&2");
        assertEquals(new Outcome(0, "ran\n", BUILDING), outcome);
    }

    @Test
    void aFailedBuildSaysWhy() throws IOException, InterruptedException {
        Outcome outcome = launch("printf '\\033[0m[\\033[1;31mERROR\\033[m] no compiler\\033[0m'; exit 1");
        assertEquals(new Outcome(1, "", BUILDING + "[ERROR] no compiler\nerror: the build failed\n"), outcome);
    }

    /** Java refuses to start with an option that only another system has. */
    @Test
    void systemsThatShareAFolderKeepTheirOwnOptions() throws IOException, InterruptedException {
        Files.createFile(root.resolve("curvewise.jar"));
        String java = "if [ $1 = -cp ]; then echo $OSTYPE > \"$5\"; else cat \"${3#@}\"; fi";
        for (String system : List.of("linux-gnu", "darwin24", "linux-gnu")) {
            assertEquals(new Outcome(0, system + "\n", ""), run(java, Map.of("OSTYPE", system), "devices"));
        }
    }

    /** Java answers an interrupt with an ordinary exit, after which a shell carries on. */
    @Test
    void anInterruptWhileTheOptionsAreMadeStopsTheCommand() throws IOException, InterruptedException {
        Files.createFile(root.resolve("curvewise.jar"));
        String java = "if [ $1 = -cp ]; then exit 130; else echo ran; fi";
        assertEquals(new Outcome(130, "", ""), run(java, Map.of(), "devices"));
        assertEquals(new Outcome(0, "ran\n", ""), run(java.replace("130", "1"), Map.of(), "devices"));
    }

    @Test
    void theCLocaleGivesWayToOneThatHasAccents() throws IOException, InterruptedException {
        Files.createFile(root.resolve("curvewise.jar"));
        for (String locale : List.of("C", "POSIX")) {
            assertEquals(
                    "C.UTF-8\n",
                    run("echo $LC_ALL", Map.of("LC_ALL", locale, "OSTYPE", "linux-gnu"), "--version")
                            .out());
        }
    }

    private Outcome launch(String maven) throws IOException, InterruptedException {
        script(Files.createDirectory(root.resolve("bin")).resolve("mvn"), maven);
        Files.createFile(root.resolve("pom.xml"));
        return run("echo ran", Map.of(), "--version");
    }

    private Outcome run(String java, Map<String, String> variables, String word)
            throws IOException, InterruptedException {
        Path bash = Tools.require("bash");
        Path bin = Files.createDirectories(root.resolve("bin"));
        script(bin.resolve("java"), java);
        Path launcher =
                Files.copy(Path.of("curvewise"), root.resolve("curvewise"), StandardCopyOption.REPLACE_EXISTING);
        Path out = root.resolve("out.txt");
        ProcessBuilder builder =
                new ProcessBuilder(bash.toString(), launcher.toString(), word).redirectOutput(out.toFile());
        builder.environment().remove("JAVA_OPTS");
        builder.environment().putAll(variables);
        builder.environment().put("JAVA_HOME", root.toString());
        builder.environment().put("PATH", bin + File.pathSeparator + System.getenv("PATH"));
        Outcome outcome = Child.finish(builder.start());
        return new Outcome(outcome.status(), Files.readString(out), outcome.err());
    }

    private static void script(Path file, String commands) throws IOException {
        assertTrue(Files.writeString(file, "#!/bin/sh\n" + commands + "\n")
                .toFile()
                .setExecutable(true));
    }
}
