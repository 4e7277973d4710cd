package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the launcher prints when it has to build, with scripts in the place of Maven and Java. */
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

    private Outcome launch(String maven) throws IOException, InterruptedException {
        Path bash = Tools.require("bash");
        Path bin = Files.createDirectory(root.resolve("bin"));
        script(bin.resolve("mvn"), maven);
        script(bin.resolve("java"), "echo ran");
        Files.createFile(root.resolve("pom.xml"));
        Path launcher = Files.copy(Path.of("curvewise"), root.resolve("curvewise"));
        Path out = root.resolve("out.txt");
        ProcessBuilder builder = new ProcessBuilder(bash.toString(), launcher.toString()).redirectOutput(out.toFile());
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
