package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import jcuda.JCudaVersion;
import org.curvewise.linalg.DeviceException;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loading, in new JVMs that have the double's driver and must find the rest of it. */
@OnDouble
class LoadingTest {
    @TempDir
    Path folder;

    private Path own;
    private Path temporary;

    @BeforeEach
    void install() throws IOException {
        temporary = Files.createDirectory(folder.resolve("tmp"));
        own = Files.createDirectories(folder.resolve("cuda/nvidia/all/lib"));
        for (CudaLibrary library : CudaLibrary.values()) {
            String name = library.fileName(false);
            Files.copy(HostDouble.FOLDER.resolve(name), own.resolve(name));
        }
    }

    private String load(String option) {
        return Tools.run(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + temporary,
                "-Dcurvewise.cache=" + folder,
                option,
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName(),
                HostDouble.FOLDER.resolve("libcuda.so.1"));
    }

    /** A machine's own CUDA 12 would be found in place of a faulty one. */
    private String loadUndirected() {
        String output = load("-Dcurvewise.cuda=");
        assumeFalse(output.contains("loaded from") && !output.contains(own.toString()), output);
        return output;
    }

    private static void assertSays(String output, String... parts) {
        Stream.of(parts).forEach(part -> assertTrue(output.contains(part), output));
    }

    @Test
    void loadsWhatPipInstalledAndIgnoresTheSharedTemporaryFolder() throws IOException {
        Path stale = temporary.resolve("libJCudaDriver-" + JCudaVersion.get() + "-linux-x86_64.so");
        Files.writeString(stale, "not a library");
        assertSays(loadUndirected(), "loaded from '" + own, "temporary folder " + temporary + " holds [rwx------]");
        try (Stream<Path> left = Files.list(temporary)) {
            assertEquals(List.of(stale), left.toList());
        }
    }

    @Test
    void namesWhatIsMissingAndTheCommandThatGetsIt() throws IOException {
        Files.delete(own.resolve("libcusolverMg.so.11"));
        assertSays(
                loadUndirected(),
                "cannot open shared object file",
                "lacks libcusolverMg.so.11",
                "pip install --upgrade --target \"" + folder.resolve("cuda") + "\" nvidia-");
    }

    @Test
    void keepsTheLinkersWordsAboutADamagedLibrary() throws IOException {
        Files.writeString(own.resolve("libcusparse.so.12"), "cut short");
        assertSays(load("-Dcurvewise.cuda=" + own), "libcusparse.so.12: file too short", "unset CURVEWISE_CUDA");
    }

    /** Loads the driver that it is given, and then all else. */
    static final class Child {
        public static void main(String[] arguments) throws IOException {
            System.load(arguments[0]);
            try {
                System.out.println("loaded from " + NativeLibraries.requireToolkit());
            } catch (DeviceException e) {
                System.out.println(e.getMessage());
            }
            Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
            try (Stream<Path> entries = Files.list(temporary)) {
                for (Path entry : entries.filter(Files::isDirectory).toList()) {
                    System.out.println("temporary folder " + temporary + " holds ["
                            + PosixFilePermissions.toString(Files.getPosixFilePermissions(entry)) + "]");
                }
            }
        }
    }
}
