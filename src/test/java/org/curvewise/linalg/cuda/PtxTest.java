package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The PTX that the jar ships. */
class PtxTest {
    static final Path KERNELS = Path.of("cuda-kernels");

    static List<Path> sources() {
        try (Stream<Path> files = Files.list(KERNELS)) {
            return files.filter(file -> file.toString().matches(".*\\.cuh?"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String text(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void isMadeFromTheSourcesAsTheyAre() throws NoSuchAlgorithmException {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        sources().forEach(file -> digest.update(text(file).getBytes(StandardCharsets.UTF_8)));
        assertTrue(
                KernelModule.fingerprint().endsWith(HexFormat.of().formatHex(digest.digest())),
                "the PTX is stale: run cuda-kernels/make-ptx");
    }

    @Test
    void isOfTheVersionThatDriver525Loads() {
        assertTrue(KernelModule.PTX.contains("\n.version 8.0\n.target sm_50\n"));
    }

    /** ptxas is the compiler that a driver has inside it. */
    @Test
    @Tag("slow")
    void assemblesForEveryGenerationWithoutSpills(@TempDir Path folder) throws IOException {
        Path ptxas = Tools.require("ptxas");
        String known = Tools.run(ptxas, "--help");
        List<String> targets = List.of("sm_75", "sm_80", "sm_86", "sm_89", "sm_90", "sm_100", "sm_120");
        Tools.assume(targets.stream().allMatch(known::contains), "ptxas is too old for " + targets);
        Path ptx = Files.writeString(folder.resolve("curvewise.ptx"), KernelModule.PTX);
        targets.parallelStream().forEach(target -> {
            String log = Tools.run(ptxas, "-v", "-Werror", "-arch=" + target, "-o", folder.resolve(target), ptx);
            assertEquals(
                    KernelModule.NAMES.size(),
                    log.lines()
                            .filter(line -> line.endsWith(" 0 bytes spill stores, 0 bytes spill loads"))
                            .count(),
                    log);
        });
    }
}
